"""Finding the plane waves of a regular texture: its rows of bricks, or its weave."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore.imaging.pixels import Array, Shape

_MOST_WAVES = 6
_PADDING = 2  # samples of the spectrum for each of its bins
_LEAST_CYCLES = 2.5  # across the exemplar
_LEAST_PROMINENCE = 12  # over the spectrum nearby, in every direction
_LEAST_SHARE, _LEAST_TOTAL_SHARE = 0.004, 0.08  # of the variance
_LATTICE_TOLERANCE = 0.5  # in bins


class Waves(NamedTuple):
    basis: Array  # (B, 2): up to two frequencies, in cycles a pixel down and across
    multiples: Array  # (K, B): each wave's frequency is this whole combination of them
    shares: Array  # (K,): of the variance

    def frequencies(self, period: Array | Shape | None = None) -> Array:
        """(K, 2). With a period, the nearest that repeat after it, and still form one lattice."""
        basis = self.basis if period is None else np.rint(self.basis * period) / period
        return self.multiples @ basis


def find_waves(plane: Array) -> Waves | None:
    """None unless sharp peaks of the spectrum hold a fair share of the variance."""
    peaks, shares = _peaks(plane)
    if shares.sum() < _LEAST_TOTAL_SHARE:
        return None
    # The lattice that explains most of the variance; of equals, the one with the shortest cell.
    bases = [peaks[[i]] for i in range(len(peaks))] + [
        peaks[[i, j]]
        for i in range(len(peaks))
        for j in range(i)
        if abs(np.linalg.det(peaks[[i, j]])) > 0.5 * np.hypot(*peaks[[i, j]].T).prod()
    ]
    fits = []
    for basis in bases:
        multiples = np.rint(peaks @ np.linalg.pinv(basis))
        fit = np.hypot(*(multiples @ basis - peaks).T) < _LATTICE_TOLERANCE
        score = shares[fit].sum() * (1 - 1e-3 * np.abs(multiples[fit]).mean() - 1e-2 * len(basis))
        fits.append((score, multiples[fit][:_MOST_WAVES], np.flatnonzero(fit)[:_MOST_WAVES]))
    _, multiples, kept = max(fits, key=lambda fit: fit[0])
    weights = np.sqrt(shares[kept])[:, None]
    basis = np.linalg.lstsq(multiples * weights, peaks[kept] * weights)[0]
    return Waves(basis / plane.shape, multiples, shares[kept])


def _peaks(plane: Array) -> tuple[Array, Array]:
    """Frequencies in cycles across the plane, and shares of its variance, strongest first."""
    if min(plane.shape) < 16 or plane.min() == plane.max():
        return np.empty((0, 2)), np.empty(0)
    taper = np.outer(*(np.hanning(side + 2)[1:-1] for side in plane.shape)).astype(np.float32)
    size = np.multiply(plane.shape, _PADDING)
    centred = (plane - np.average(plane, weights=taper)) * taper
    power = np.abs(np.fft.rfft2(centred, size.tolist())) ** 2
    power /= 2 * power.sum()

    def at(points: Array) -> Array:
        points = points % size
        points = np.where(points[..., 1:] > size[1] // 2, -points % size, points)
        return power[points[..., 0], points[..., 1]] + 1e-20

    lobe = 1.5**2 * _PADDING**2  # the taper spreads a wave over this many samples
    points = np.argwhere(2 * lobe * power > _LEAST_SHARE)
    points[:, 0] = (points[:, 0] + size[0] // 2) % size[0] - size[0] // 2
    points = points[(points[:, 1] > 0) | (points[:, 0] > 0)]
    points = points[np.hypot(*points.T) >= _LEAST_CYCLES * _PADDING]
    directions = np.array([(1, 0), (0, 1), (1, 1), (1, -1)])
    before, centre, after = (at(points[:, None] + i * directions) for i in (-1, 0, 1))
    steps = np.outer([-1, 1], np.arange(2 * _PADDING, 5 * _PADDING)).reshape(-1, 1, 1)
    nearby = np.median(at(points[:, None, None] + steps * directions), axis=1)
    is_peak = (centre >= np.maximum(before, after)) & (centre > _LEAST_PROMINENCE * nearby)
    kept = np.flatnonzero(is_peak.all(axis=1))
    kept = kept[np.argsort(-centre[kept, 0], kind="stable")[: 2 * _MOST_WAVES]]
    a, b, c = (np.log(values[kept, :2]) for values in (before, centre, after))
    vertex = (a - c) / np.minimum(2 * (a - 2 * b + c), -1e-9)
    return (points[kept] + vertex) / _PADDING, 2 * lobe * centre[kept, 0]
