"""An endless quilt, of which any window can be computed alone."""

from texcore.methods.endless.canvas import Canvas

__all__ = ["Canvas"]
