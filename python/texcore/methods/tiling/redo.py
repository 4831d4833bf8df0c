"""Strokes of a brush over a finished tile, each of which has its spot filled with other patches."""

from __future__ import annotations

from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from texcore.pixels.axes import Axes
from texcore.runtime.types import Array, Shape

Stroke: TypeAlias = tuple[tuple[float, ...], ...]  # of (down, across, radius), as in `tile`

MOST_STROKES, _MOST_POINTS = 200, 500


def checked_strokes(redo: Any) -> tuple[Stroke, ...]:
    try:
        strokes = [np.atleast_2d(np.array(stroke, float)) for stroke in redo]
    except (TypeError, ValueError):
        strokes = [np.empty(0)]
    if any(stroke.shape[1:] != (3,) or not len(stroke) for stroke in strokes):
        raise ValueError(f"redo must be a list of (down, across, radius), got {redo!r}")
    if len(strokes) > MOST_STROKES or any(len(stroke) > _MOST_POINTS for stroke in strokes):
        raise ValueError(f"redo may have {MOST_STROKES} strokes of {_MOST_POINTS} points at most")
    for *place, radius in (point for stroke in strokes for point in stroke):
        if not (np.all(np.abs(place) <= 8) and 0 < radius <= 0.5):
            raise ValueError(
                "redo takes shares of the tile, not pixels, and a radius above 0 and up to 0.5, "
                f"got {place[1]:g} across, {place[0]:g} down and a radius of {radius:g}"
            )
    return tuple(tuple(map(tuple, stroke.tolist())) for stroke in strokes)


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
