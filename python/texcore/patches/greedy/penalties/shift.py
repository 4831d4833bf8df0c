"""Costs of the shift between a patch's place in the atlas and its place in the output."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from texcore.imageops.resampling import Field
from texcore.runtime.types import Array, Shape

_LATTICE_COST, _NEARBY_COST = 6, 0.8  # in variances
_LEAST_WAVELENGTH = 5  # in reduced pixels: finer waves are left to the alignment at full size


@dataclass(frozen=True)
class ShiftPenalty:
    """A constant plus cosine waves of the shift. The sum is never negative."""

    frequencies: Array  # (K, 2) cycles a pixel
    amplitudes: Array  # (K,)
    constant: float
    origin: Array  # where the output's first pixel lies in the atlas
    reduced_shape: tuple[int, ...] = ()  # of the atlas, as it is searched
    reduction: int = 1
    moves: Field | None = None  # what is added to the origin for each place, if it varies

    @classmethod
    def off_lattice(cls, frequencies: Array, origin: Array, slip: float) -> ShiftPenalty:
        """Keeps a pattern in step: only a shift by a vector of its lattice is free.

        However long the period, being out by `slip` pixels costs at least one variance.
        """
        slips = 2 * np.pi * slip * np.hypot(*frequencies.T)
        costs = np.maximum(2 / slips**2, _LATTICE_COST / len(frequencies))
        return cls(frequencies, -costs, float(costs.sum()), origin)

    @classmethod
    def nearby(cls, shape: Shape, origin: Array) -> ShiftPenalty:
        """Keeps a copy away from its original, beside which it would be noticed."""
        frequencies = np.array([(1, 0), (0, 1), (1, 1), (1, -1)]) / shape
        return cls(frequencies, _NEARBY_COST * np.array([2, 2, 1, 1]) / 8, _NEARBY_COST / 4, origin)

    def for_search(
        self, shape: tuple[int, ...], reduction: int, variance: float
    ) -> ShiftPenalty | None:
        if np.abs(self.frequencies).max() > 1 / (_LEAST_WAVELENGTH * reduction):
            return None
        amplitudes, constant = self.amplitudes * variance, self.constant * variance
        return replace(
            self, amplitudes=amplitudes, constant=constant, reduced_shape=shape, reduction=reduction
        )

    def shifted(self, origin: Shape) -> ShiftPenalty:
        return replace(self, origin=self.origin + origin)

    def planes(self, patch: Shape) -> Array:
        sides = np.subtract(self.reduced_shape, np.floor_divide(patch, self.reduction)) + 1
        down, across = (
            np.exp(2j * np.pi * np.outer(cycles, np.arange(side) * self.reduction)).astype("c8")
            for cycles, side in zip(self.frequencies.T, sides, strict=True)
        )
        waves = down[:, :, None] * across[:, None, :]
        return np.concatenate([waves.real, waves.imag, np.ones((1, *sides), np.float32)])

    def factors(self, places: Array) -> Array:
        wanted = places + self.origin + (self.moves(places) if self.moves else 0)
        angles = 2 * np.pi * np.einsum("nd,kd->nk", wanted, self.frequencies)
        waves = self.amplitudes * np.exp(1j * angles)
        return np.column_stack([waves.real, waves.imag, np.full(len(places), self.constant)])
