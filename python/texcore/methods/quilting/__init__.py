"""Image quilting, and the jobs built on its search and cut."""

from texcore.methods.quilting.inpaint import inpaint
from texcore.methods.quilting.synthesis import quilt
from texcore.methods.quilting.tileable import make_tileable
from texcore.methods.quilting.transfer import transfer

__all__ = ["inpaint", "make_tileable", "quilt", "transfer"]
