"""What a picture's edges show: a seamless scan, or a plain frame that was added round a photo."""

from __future__ import annotations

import numpy as np

from texcore.imageops.blurs import gaussian_blur
from texcore.pixels.axes import Axes
from texcore.runtime.types import Array

_LEAST_SIDE, _SAMPLES = 8, 512
# The step across a seamless edge, over the largest step near it and over that between lines
# further apart. Of the training scans 9 in 10 pass, and of crops of them 1 in 25.
_SEAM_RATIO, _APART_RATIO = 1.4, 0.85
_SLIP_RATIO = 1.3
_PLAIN = 0.25  # the variety along a line of a frame, over that of the plainer lines inside
_WIDEST_FRAME = 0.2  # of the side


def edges_meet(colours: Array, usable: Array | None) -> Axes:
    """The axes along which opposite edges of an (H, W, C) picture continue each other.

    The step across an edge is only compared with steps close to it, which lie in the same light.
    A vignette therefore proves nothing, although it makes all the edges equally dark.
    """
    if min(colours.shape[:2]) < 2 * _LEAST_SIDE:
        return Axes()

    def meet(axis: int) -> bool:
        if usable is not None and usable.take([0, -1], axis).mean() <= 0.5:
            return False  # clear corners and frames meet in any picture
        near = _LEAST_SIDE
        lines = np.moveaxis(_lines(colours, axis)[np.arange(-near - 1, near + 1)], 2, 0) * 1.0
        lines = lines.clip(*np.quantile(lines, (0.002, 0.998)))
        for values in (lines, gaussian_blur(lines, 3, axes=1)):  # detail can hide a step in tone
            steps = np.abs(np.diff(values, axis=1)).mean(axis=(0, 2))
            across, beside = steps[near], np.delete(steps, near).max()
            if across > _SEAM_RATIO * beside:
                return False
        # In pure noise every pair of lines differs alike, and the edges prove nothing.
        apart = np.abs(values[:, [0, -1]] - values[:, [near, near + 1]]).mean()
        return bool(across < _APART_RATIO * max(apart, beside))

    return Axes(meet(0), meet(1))


def keeps_step(grey: Array, vectors: Array) -> bool:
    """Whether a pattern matches itself across the edges as well as across the worst line inside.

    Edges that fall between two joints look alike, even if the cell that they make is too narrow.
    """
    band = gaussian_blur(grey, 1, True) - gaussian_blur(grey, 5, True)
    for axis in (0, 1):
        shift = np.rint(vectors[np.abs(vectors[:, axis]).argmax()]).astype(int)
        shift *= np.sign(shift[axis])
        ends = np.square(band - np.roll(band, shift, (0, 1))).mean(axis=1 - axis)
        if 4 <= (length := shift[axis]) <= len(ends) / 2:
            straddling = np.convolve(ends, np.ones(length), "valid")
            if straddling[0] > _SLIP_RATIO * straddling[length:].max() + 0.1 * length * band.var():
                return False
    return True


def frame_widths(colours: Array, axes: Axes) -> list[tuple[int, int]]:
    """Those of a plain frame at the top and bottom, and at the left and right, along `axes`."""
    is_large = min(colours.shape[:2]) >= 8 * _LEAST_SIDE
    return [
        _plain_ends(_lines(colours, axis)) if is_asked and is_large else (0, 0)
        for axis, is_asked in enumerate(axes)
    ]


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
