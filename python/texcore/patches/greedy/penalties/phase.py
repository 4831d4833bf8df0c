"""Keeps a regular texture in step across the whole output, and round its wrap."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from texcore.imageops.filters import window_sums
from texcore.imageops.periodicity.lattice import find_lattice, lattice_signals
from texcore.patches.features import Features
from texcore.runtime.types import Array, Shape


@dataclass(frozen=True)
class PhasePenalty:
    """The exemplar's waves, carried over the source map. A patch pays for being out of step.

    On a source map that wraps they are stretched to fit, which spreads the misfit over every cut.
    """

    signals: Array  # (K, H, W): the feature of the reduced atlas that carries each wave
    reduction: int
    in_atlas: Array  # (K, 2) cycles a reduced pixel
    in_output: Array  # (K, 2) cycles a pixel
    at_origin: Array  # (K,) complex: each wave at the source map's origin, times its cost

    @classmethod
    def of(
        cls, features: Features, reduction: int, period: Shape | None, cost: float, seed: int
    ) -> PhasePenalty | None:
        signals = lattice_signals(features.luminance(reduction))
        rows, cols = features.first_entry(reduction)
        vectors = features.lattice_vectors
        lattice = find_lattice(
            signals[:, rows, cols], None if vectors is None else vectors / reduction
        )
        if lattice is None:
            return None
        planes = (signals - signals[:, rows, cols].mean(axis=(1, 2), keepdims=True))[lattice.planes]
        in_atlas = lattice.frequencies()
        in_output = lattice.frequencies(period and np.divide(period, reduction)) / reduction
        tapered = planes[:, rows, cols]
        tapered = tapered * np.outer(*(np.hanning(side) for side in tapered.shape[1:]))
        angles = np.angle([wave.sum() for wave in map(_demodulated, tapered, in_atlas)])
        # Any shift keeps the waves in step with each other.
        angles += 2 * np.pi * in_atlas @ (np.random.default_rng(seed).random(2) * tapered.shape[1:])
        # Weak waves count too, since the strongest ones can all be in step at a wrong place.
        weights = np.sqrt(lattice.shares)
        costs = cost * features.variance * weights / weights.sum()
        return cls(planes, reduction, in_atlas, in_output, costs * np.exp(1j * angles))

    def shifted(self, origin: Shape) -> PhasePenalty:
        return replace(self, at_origin=self.at_origin * turned_to(self.in_output, origin))

    def planes(self, patch: Shape) -> Array:
        """(2K + 1, H, W) for the reduced corners: each wave's cosine and sine there, then ones."""
        window = patch[0] // self.reduction, patch[1] // self.reduction
        planes = []
        for plane, frequency in zip(self.signals, self.in_atlas, strict=True):
            sums = window_sums(_demodulated(plane, frequency), window)
            wave = _demodulated(sums, -frequency)
            strength = np.abs(wave)
            wave /= np.maximum(strength, 0.25 * strength.mean() + 1e-9)
            planes += [wave.real, wave.imag]
        return np.array([*planes, np.ones_like(planes[0])], np.float32)

    def factors(self, places: Array) -> Array:
        """(N, 2K + 1): with the planes, they sum to cost * (1 - cos(error)) for each wave."""
        wanted = self.at_origin * np.exp(2j * np.pi * (places @ self.in_output.T % 1))
        constant = np.full(len(places), np.abs(self.at_origin).sum())
        return np.column_stack([-wanted.view(np.float64), constant])


def turned_to(frequencies: Array, origin: Shape) -> Array:
    """Each wave's unit complex value at this point. Exact, however far away it is."""
    cycles = [
        float((Fraction(down) * origin[0] + Fraction(across) * origin[1]) % 1)
        for down, across in frequencies.tolist()
    ]
    return np.exp(2j * np.pi * np.array(cycles))


def _demodulated(plane: Array, frequency: Array) -> Array:
    down, across = (
        np.exp(-2j * np.pi * cycles * np.arange(side))
        for cycles, side in zip(frequency, plane.shape, strict=True)
    )
    return plane * down[:, None] * across
