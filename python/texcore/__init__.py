"""Grow a texture of any size from one example."""

from texcore._version import __version__
from texcore.files import imread, imwrite
from texcore.methods.quilting import quilt
from texcore.synthesis import Synthesis

__all__ = ["Synthesis", "__version__", "imread", "imwrite", "quilt"]
