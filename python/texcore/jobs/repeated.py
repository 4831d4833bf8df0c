"""A tile repeated, to check by eye."""

from __future__ import annotations

import numpy as np

from texcore.imageops.resampling import shrunk
from texcore.pixels.axes import Axes
from texcore.pixels.storage import Stored
from texcore.runtime.types import Array

LARGEST_SIDE = 2048  # a larger tile is shrunk first


def shrinkage(tile: Array) -> int:
    return -(-max(tile.shape[:2]) // LARGEST_SIDE)


def repeated(tile: Array, axes: str = "both") -> Array:
    """Three times along each axis that wraps."""
    if (factor := shrinkage(tile)) > 1:
        stored = Stored.of(tile)
        tile = stored.restored(shrunk(stored.values, factor))
    counts = [3 if wraps else 1 for wraps in Axes.checked(axes)]
    return np.tile(tile, (*counts, 1)[: tile.ndim])
