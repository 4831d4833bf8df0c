"""Image quilting."""

from texcore.methods.quilting.quilt import quilt

__all__ = ["quilt"]
