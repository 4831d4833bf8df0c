"""The pixels that one of the user's strokes covers."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from texcore.options.photos import Stroke
from texcore.pixels.axes import Axes
from texcore.runtime.types import Array, Shape


def under(stroke: Stroke, shape: Shape, tileable: Axes, margin: float = 0) -> Array:
    """The pixels that a stroke covers, or comes within `margin` pixels of."""
    points = np.multiply(stroke, (*shape, max(shape)))
    points[:, 2] = np.maximum(points[:, 2], 1) + margin
    covered = np.zeros(shape, bool)
    for start, end in pairwise([points[0], *points]):
        steps = int(3 * np.hypot(*(end - start)[:2]) / min(start[2], end[2])) + 1
        for *centre, radius in np.linspace(end, start, steps, endpoint=False):
            lines = [np.arange(round(at - radius), round(at + radius) + 1) for at in centre]
            rows, cols = np.meshgrid(*lines, indexing="ij")
            inside = np.hypot(rows + 0.5 - centre[0], cols + 0.5 - centre[1]) <= radius
            for line, side, wraps in zip((rows, cols), shape, tileable, strict=True):
                inside &= wraps | ((line >= 0) & (line < side))
            covered[rows[inside] % shape[0], cols[inside] % shape[1]] = True
    return covered
