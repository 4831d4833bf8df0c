"""The pixels that one of the user's strokes covers."""

from __future__ import annotations

from collections.abc import Iterator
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
        for *centre, radius in _discs(start, end):
            rows, cols = (np.arange(round(at - radius), round(at + radius) + 1) for at in centre)
            if not tileable.vertical:
                rows = rows[(rows >= 0) & (rows < shape[0])]
            if not tileable.horizontal:
                cols = cols[(cols >= 0) & (cols < shape[1])]
            distances = np.hypot(rows[:, None] + 0.5 - centre[0], cols + 0.5 - centre[1])
            down, across = np.nonzero(distances <= radius)
            covered[rows[down] % shape[0], cols[across] % shape[1]] = True
    return covered


def _discs(start: Array, end: Array) -> Iterator[Array]:
    """From one (row, column, radius) to another, each a third of its own radius from the last."""
    length, done = float(np.hypot(*(end - start)[:2])), 0.0
    while done < length:
        yield (disc := start + (end - start) * done / length)
        done += disc[2] / 3
    yield end
