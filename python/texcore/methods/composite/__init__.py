"""Composite textures: subtextures, and the layout that arranges them."""

from texcore.methods.composite.model import CompositeModel
from texcore.methods.composite.synthesis import composite

__all__ = ["CompositeModel", "composite"]
