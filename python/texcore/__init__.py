"""Grow a texture of any size from one example."""

from texcore._version import __version__
from texcore.files import imread, imwrite
from texcore.methods.quilting import inpaint, make_tileable, quilt, transfer
from texcore.patches.exemplars import Map
from texcore.synthesis import Synthesis

__all__ = [
    "Map",
    "Synthesis",
    "__version__",
    "imread",
    "imwrite",
    "inpaint",
    "make_tileable",
    "quilt",
    "transfer",
]
