"""Joints that run on as long lines, as those between planks, courses and slabs do."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore.imageops.blurs import gaussian_blur
from texcore.runtime.types import Array

_STRIPS = 24  # along a line
_LEAST_STRENGTH = 0.3  # the share of a line that is joint, beyond the share of its surroundings
_LEAST_GAP = 5  # pixels


class Lines(NamedTuple):
    """In order. At t from -1 to 1 along the picture, a line lies at a + b t + c t^2 across it."""

    shapes: Array  # (N, 3): a, b and c, in pixels
    strengths: Array

    @property
    def middles(self) -> Array:
        return self.shapes[:, 0] + self.shapes[:, 2] / 3

    def at(self, along: Array) -> Array:
        """(N, ...) positions across."""
        return np.polynomial.polynomial.polyval(along, self.shapes.T)


def long_lines(joints: Array, weights: Array, axis: int, steepest: float) -> Lines:
    """The lines that cross an axis, with slopes of up to `steepest`, by a Radon transform.

    `joints` are probabilities, and count where `weights` are 1.
    """
    joints, weights = (np.moveaxis(plane, axis, 0) for plane in (joints, weights))
    count, length = joints.shape
    starts = np.unique(np.arange(_STRIPS) * length // _STRIPS)
    along = (starts + np.diff(starts, append=length) / 2) / length * 2 - 1
    seen = np.add.reduceat(weights, starts, axis=1).T / (length / len(starts))
    strips = np.add.reduceat(joints * weights, starts, axis=1).T / (length / len(starts))
    strips -= seen * np.float32(strips.sum() / (seen.sum() + 1e-6))
    strips = gaussian_blur(strips, 0.7, axes=1)

    reach = round(steepest * length / 2)
    drifts = np.arange(-reach, reach + 1, 1 + reach // 24)
    offsets = np.rint(drifts[:, None] * along).astype(int) + reach
    padded = np.pad([strips, seen], ((0, 0), (0, 0), (reach, reach)))
    windows = np.lib.stride_tricks.sliding_window_view(padded, count, axis=2)
    sums, shown = windows[:, np.arange(len(along)), offsets].mean(axis=2)
    scores = sums / np.maximum(shown, 0.7)
    best, steepness = scores.max(axis=0), drifts[scores.argmax(axis=0)]

    found: list[tuple[Array, float]] = []
    is_peak = (best >= np.roll(best, 1)) & (best >= np.roll(best, -1))
    peaks = np.flatnonzero(is_peak & (best > 0.7 * _LEAST_STRENGTH))
    powers = np.vander(along, 3, increasing=True)
    for peak in peaks[np.argsort(-best[peaks], kind="stable")]:
        shape, strength = _fitted(strips, seen, powers, np.array([peak + 0.5, steepness[peak], 0]))
        gaps = [powers @ (shape - other) for other, _ in found]
        if strength > _LEAST_STRENGTH and all(max(g.min(), -g.max()) > _LEAST_GAP for g in gaps):
            found.append((shape, strength))
    found.sort(key=lambda line: line[0][0])
    return Lines(np.reshape([s for s, _ in found], (-1, 3)), np.array([s for _, s in found]))


def _fitted(strips: Array, seen: Array, powers: Array, shape: Array) -> tuple[Array, float]:
    """The parabola through the middle of the joint in each strip, and how much of it is joint."""
    rows = np.arange(len(strips))[:, None]
    for _ in range(3):
        near = np.floor(powers @ shape).astype(int)[:, None] + np.arange(-3, 4)
        inside = near.clip(0, strips.shape[1] - 1)
        values = np.where(near == inside, strips[rows, inside], 0)
        masses = np.maximum(values, 0) ** 2
        errors = (masses * (near + 0.5 - (powers @ shape)[:, None])).sum(axis=1)
        normal = powers.T * masses.sum(axis=1) @ powers + np.diag([1e-3, 1e-2, 0.1])
        shape = shape + np.linalg.solve(normal, powers.T @ errors)
    shown = np.where(near == inside, seen[rows, inside], 0)[:, 2:5].max(axis=1).mean()
    return shape, float(values[:, 2:5].max(axis=1).mean() / max(shown, 0.7))
