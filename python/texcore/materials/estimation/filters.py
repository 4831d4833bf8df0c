"""Filters of (H, W) planes that wrap along the axes of a tile."""

from __future__ import annotations

import numpy as np

from texcore.pixels.axes import Axes
from texcore.runtime.types import Array

_BLACK = 0.06


def logarithm(values: Array) -> Array:
    """Of a little more than each value, or the noise of shadows would become relief."""
    return np.log(np.maximum(values, 0) + np.float32(_BLACK))


def bordered(plane: Array, axes: Axes, margin: int = 1) -> Array:
    """The plane with a margin all round, which repeats the edges that do not wrap."""
    wrapped, _ = axes.wrapped(plane, margin)
    if all(axes):
        return wrapped
    return np.pad(wrapped, [(0, 0) if wraps else (margin, margin) for wraps in axes], "edge")


def slopes(with_border: Array) -> tuple[Array, Array]:
    """The central differences, down and across, inside a border of one pixel."""
    values = with_border.astype(np.float32, copy=False)
    return (values[2:, 1:-1] - values[:-2, 1:-1]) / 2, (values[1:-1, 2:] - values[1:-1, :-2]) / 2
