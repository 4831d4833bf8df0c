"""The part of a regular texture that repeats exactly, which is the mean of all its cells.

A method that makes new pixels lays this out first and grows only the rest, so that its courses stay
straight however far they run.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore.imageops.blurs import gaussian_blur, weighted_blur
from texcore.imageops.periodicity.lattice import find_lattice, lattice_signals
from texcore.imageops.periodicity.pattern import (
    Autocorrelation,
    exact_lattice,
    find_cell,
    pattern_planes,
)
from texcore.imageops.resampling import resized, shrunk_planes
from texcore.pixels.conversion import luminance
from texcore.runtime.types import Array, Shape

_SIDE = 256  # a larger exemplar's lattice is measured at about this size
_ALIGNING_ROUNDS = 10
_LEAST_SHARE = 0.04  # of the variance
_MOST_STRETCH = 0.2  # of a cell, to fit a tile
_TELLING_WAVES, _TURN_COST = 24, 8  # a tilted course shows more than a stretched one


class MeanCell(NamedTuple):
    basis: Array  # (2, 2): the lattice's frequencies, in cycles a pixel. Rows have a second of 0.
    slips: Array  # (2, h, w): how far the exemplar strays from that lattice, in cycles
    cycles: Array | None  # (2, 2): how many whole cells a tileable output holds
    phase: Array  # (2,): of the output's corner

    @classmethod
    def of(cls, exemplar: Array, tile: Shape | None, rng: np.random.Generator) -> MeanCell | None:
        """None if the planes have no regular pattern, or it cannot fit the shape of the `tile`."""
        grey = luminance(exemplar)
        factor = max(min(round(np.sqrt(grey.size) / _SIDE), min(grey.shape) // 16), 1)
        grey = shrunk_planes(grey[None], factor)[0]
        if (found := _frequencies(grey)) is None:
            return None
        basis, cycles = np.pad(found, [(0, 2 - len(found)), (0, 0)]) / factor, None
        slips = _slips(grey, basis * factor)
        cell = _folded(grey[None], _phases(basis * factor, grey.shape) + slips, basis * factor)
        if cell.var() < _LEAST_SHARE * grey.var():  # the lattice of a harmonic, or of chance
            return None
        if tile:
            cycles = _whole_cycles(cell[0], basis, tile)
            if (np.hypot(*(cycles / tile - basis).T) > _MOST_STRETCH * np.hypot(*basis.T)).any():
                return None
        return cls(basis, slips, cycles, rng.random(2))

    def starting_at(self, corner: Shape) -> MeanCell:
        """In step, at the output's corner, with this place in the exemplar."""
        return self._replace(phase=self.basis @ corner)

    def laid_out(self, example: Array, shape: Shape, scale: int) -> Repeating:
        """`example` and `shape` are the exemplar and the output after halving `scale` times."""
        basis = self.basis * 2**scale
        here = _phases(basis, example.shape[1:]) + resized(self.slips, example.shape[1:])
        cell = _folded(example, here, basis)
        cell -= cell.mean(axis=(1, 2), keepdims=True)
        there = _phases(basis if self.cycles is None else self.cycles / shape, shape)
        bins = _bins(there + self.phase[:, None, None], cell.shape[1:])
        in_output = cell.reshape(len(cell), -1).take(bins, axis=1)
        return Repeating(_unfolded(cell, here), in_output, cell)


class Repeating(NamedTuple):
    """The repeating part of a texture at one scale, less its mean."""

    in_exemplar: Array
    in_output: Array
    cell: Array


def _whole_cycles(cell: Array, basis: Array, tile: Shape) -> Array:
    """Of the nearest lattices that fit a tile, the one that turns the strongest lines least."""
    waves = np.stack(np.meshgrid(*(np.fft.fftfreq(n, 1 / n) for n in cell.shape), indexing="ij"), 2)
    power = np.abs(np.fft.fft2(cell - cell.mean())).ravel() ** 2
    strongest = np.argsort(-power, kind="stable")[:_TELLING_WAVES]
    waves, power = waves.reshape(-1, 2)[strongest], power[strongest]
    fits = np.floor(basis * tile) + np.indices((2,) * 4).T.reshape(-1, 2, 2) * (basis != 0)
    wanted = waves @ basis
    wanted[np.abs(wanted * tile) < 1] = 0  # a course that is nearly level should be level
    changes = (waves @ (fits / tile) @ [1, 1j] + 1e-9) / (wanted @ [1, 1j] + 1e-9) - 1
    return np.array(fits[np.argmin((changes.real**2 + _TURN_COST * changes.imag**2) @ power)])


def _frequencies(grey: Array) -> Array | None:
    if min(grey.shape) < 16:
        return None
    if lattice := find_lattice(lattice_signals(grey), exact_lattice(grey).vectors):
        return lattice.basis
    everywhere = np.ones_like(grey)  # slabs of many shades repeat only in their joints
    cell = find_cell(Autocorrelation(pattern_planes(grey, everywhere), everywhere))
    return None if cell is None else np.linalg.inv(cell.vectors).T


def _phases(basis: Array, shape: tuple[int, ...]) -> Array:
    rows, cols = (np.arange(side, dtype=np.float32) + 0.5 for side in shape)
    return np.array([down * rows[:, None] + across * cols for down, across in basis], np.float32)


def _bins(phases: Array, shape: tuple[int, ...]) -> Array:
    rows, cols = (
        np.rint(p * side).astype(np.int32) % side for p, side in zip(phases, shape, strict=True)
    )
    return rows * shape[1] + cols


def _folded(planes: Array, phases: Array, basis: Array, weights: Array | float = 1) -> Array:
    """The mean cell, with two samples to a pixel."""
    shape = tuple(round(2 / length) if length else 1 for length in np.hypot(*basis.T))
    return _bin_means(planes, _bins(phases, shape), shape, weights)


def _bin_means(planes: Array, bins: Array, shape: tuple[int, ...], weights: Array | float) -> Array:
    planes = np.concatenate([planes, np.ones_like(planes[:1])]) * weights
    sums = [np.bincount(bins.ravel(), plane.ravel(), np.prod(shape)) for plane in planes]
    smooth = gaussian_blur(np.reshape(sums, (-1, *shape)), 0.6, True)
    return smooth[:-1] / (smooth[-1] + 1e-9)


def _unfolded(cell: Array, phases: Array) -> Array:
    return cell.reshape(len(cell), -1).take(_bins(phases, cell.shape[1:]), axis=1)


def _slips(grey: Array, basis: Array) -> Array:
    """Follow the pattern where a lens or a loom has bent it, by Lucas and Kanade's method."""
    phases, everywhere = _phases(basis, grey.shape), np.ones_like(grey)
    lengths = np.hypot(*basis.T)
    reach = max(0.5 / lengths[lengths > 0].min(), min(grey.shape) / 16)
    band = gaussian_blur(grey, 1) - weighted_blur(grey, everywhere, reach)
    weights = np.outer(*(np.hanning(side + 2)[1:-1] for side in grey.shape))
    slips = np.zeros_like(phases)
    for turn in range(_ALIGNING_ROUNDS):
        cell = _folded(band[None], phases + slips, basis, weights ** (4 / (1 + turn) ** 2))[0]
        slopes = [(np.roll(cell, -1, a) - np.roll(cell, 1, a)) * cell.shape[a] / 2 for a in (0, 1)]
        mean, *slopes = _unfolded(np.array([cell, *slopes]), phases + slips)
        down, across, error = *slopes, band - mean
        products = [down * down, down * across, across * across, down * error, across * error]
        a, b, c, p, q = weighted_blur(np.array(products), everywhere, reach)
        a, c = (each + 0.1 * each.mean() + 1e-6 for each in (a, c))
        slips += np.array([c * p - b * q, a * q - b * p]) / (a * c - b * b)
    return slips
