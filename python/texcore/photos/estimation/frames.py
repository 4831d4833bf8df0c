"""A plain frame that was added round a photo, or a thin line that a resize left along its edges."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from texcore.pixels.axes import Axes
from texcore.runtime.types import Array

_LEAST_SIDE, _SAMPLES = 8, 512
_LINE_WIDTH = 0.012  # of the shorter side
_PLAIN = 0.25  # the variety along a line of a frame, over that of the plainer lines inside
_WIDEST_FRAME = 0.2  # of the side


def frame_widths(colours: Array, axes: Axes, has_lines: Sequence[bool]) -> list[tuple[int, int]]:
    """Those of a frame or a line at the top and bottom, and at the left and right, along `axes`."""
    widths = [(0, 0), (0, 0)]
    if min(colours.shape[:2]) < 8 * _LEAST_SIDE:
        return widths
    line = int(np.ceil(_LINE_WIDTH * min(colours.shape[:2])))
    for axis in np.flatnonzero(axes).tolist():
        widths[axis] = _plain_ends(_lines(colours, axis))
        if not any(widths[axis]) and has_lines[axis]:
            widths[axis] = line, line
    return widths


def _plain_ends(lines: Array) -> tuple[int, int]:
    widest = int(_WIDEST_FRAME * len(lines))
    inside = lines[np.linspace(widest, len(lines) - widest, 32).astype(int)]
    limit = _PLAIN * np.quantile(_variety(inside), 0.1)

    def plain_lines(outer: Array) -> int:
        return next((i for i in range(widest) if _variety(outer[i : i + 1])[0] >= limit), widest)

    return plain_lines(lines), plain_lines(lines[::-1])


def _variety(lines: Array) -> Array:
    """How far each line strays from its own colour. A frame's other two sides do not count."""
    lines = lines.astype(np.float32)
    return np.median(np.abs(lines - np.median(lines, axis=1, keepdims=True)).mean(axis=2), axis=1)


def _lines(colours: Array, axis: int) -> Array:
    """The rows or the columns, each thinned to a few hundred pixels."""
    lines = colours.swapaxes(0, axis)
    return lines[:, :: max(lines.shape[1] // _SAMPLES, 1)]
