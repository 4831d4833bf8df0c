"""An even grid of joints, for tiles whose own designs hide the joints or look like more."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore.imageops.blurs import gaussian_blur
from texcore.pixels.axes import Axes
from texcore.runtime.types import Array

_LEAST_PERIOD = 16  # pixels
_LEAST_STRENGTH, _HINT = 0.33, 0.09  # shares of a line that are joint, beyond the usual share
_LEAST_CONTRAST = 4  # over the usual difference between one line and another
_MOST_OBLONG = 0.1  # such tiles are square
_WIDTH = 2.5  # pixels


class Comb(NamedTuple):
    """Evenly spaced lines."""

    first: float
    period: float
    strength: float
    contrast: float


def as_even_grid(joints: Array, wraps: Axes) -> Array | None:
    """The probabilities of a level square grid, if these weaker ones lie on such a grid."""
    profiles = joints.mean(axis=1), joints.mean(axis=0)
    combs = [_best_comb(profiles[axis], wraps[axis]) for axis in (0, 1)]
    weaker = int(combs[1].strength < combs[0].strength)
    combs[weaker] = _best_comb(profiles[weaker], wraps[weaker], near=combs[1 - weaker].period)
    strength = max(each.strength for each in combs)
    if strength < _LEAST_STRENGTH or min(each.contrast for each in combs) < _LEAST_CONTRAST:
        return None
    lines = []
    for comb, length in zip(combs, joints.shape, strict=True):
        offsets = (np.arange(length) - comb.first + comb.period / 2) % comb.period - comb.period / 2
        lines.append(np.clip(_WIDTH / 2 + 0.5 - np.abs(offsets), 0, 1))
    return np.maximum.outer(*lines).astype(np.float32)


def _best_comb(profile: Array, wraps: bool, near: float | None = None) -> Comb:
    length = len(profile)
    heights = np.max([np.roll(profile, step) for step in (-1, 0, 1)], axis=0) - np.median(profile)
    # A line must be more than a hint, since a design has faint ones along its own axes.
    ridges = gaussian_blur(heights[None], 0.7, wraps, axes=1)[0] - _HINT
    periods = np.arange(_LEAST_PERIOD, length / 2.2, 0.5)
    if wraps:
        periods = length / np.arange(2, length // _LEAST_PERIOD + 1)
    if near:
        periods = periods[np.abs(np.log(periods / near)) < _MOST_OBLONG]
    best, best_score = Comb(0, length, 0, 0), 0.0
    for period in periods:
        teeth = np.add.outer(np.arange(int(period) + 1), np.arange(length / period) * period)
        teeth = np.rint(teeth).astype(int)
        is_inside = wraps | (teeth < length)
        counts = is_inside.sum(axis=1)
        scores = (ridges[teeth % length] * is_inside).sum(axis=1) / np.sqrt(counts)
        if scores[first := int(scores.argmax())] > best_score:
            at, best_score = teeth[first, is_inside[first]] % length, scores[first]
            contrast = np.median(heights[at]) / (np.median(np.abs(heights)) + 0.01)
            best = Comb(first, period, float(heights[at].mean()), float(contrast))
    return best
