"""Keeps a regular texture in step across the whole output, and round its wrap."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from texcore.imaging.filters import window_sums
from texcore.imaging.pixels import Array, Shape
from texcore.patches.periods import find_waves
from texcore.patches.stock import Stock


@dataclass(frozen=True)
class Phase:
    """The exemplar's waves, carried over the board. A patch pays for being out of step.

    On a board that wraps they are stretched to fit, which spreads the misfit over every cut.
    """

    plane: Array  # the reduced atlas's luminance, less its mean
    reduction: int
    in_atlas: Array  # (K, 2) cycles a reduced pixel
    on_board: Array  # (K, 2) cycles a pixel
    at_origin: Array  # (K,) complex: each wave at the board's origin, times its cost

    @classmethod
    def of(
        cls, stock: Stock, reduction: int, period: Shape | None, cost: float, seed: int
    ) -> Phase | None:
        (top, left), (height, width) = stock.atlas.corners[0], stock.atlas.sheets[0].shape
        plane = stock.luminance(reduction)
        rows, cols = (
            slice(start // reduction, (start + side) // reduction)
            for start, side in ((top, height), (left, width))
        )
        waves = find_waves(plane[rows, cols])
        if waves is None:
            return None
        plane = plane - plane[rows, cols].mean()
        in_atlas = waves.frequencies()
        on_board = waves.frequencies(period and np.divide(period, reduction)) / reduction
        sheet = plane[rows, cols]
        sheet = sheet * np.outer(*(np.hanning(side) for side in sheet.shape))
        angles = np.angle([_demodulated(sheet, frequency).sum() for frequency in in_atlas])
        # Any shift keeps the waves in step with each other.
        angles += 2 * np.pi * in_atlas @ (np.random.default_rng(seed).random(2) * sheet.shape)
        costs = cost * stock.variance * waves.shares
        return cls(plane, reduction, in_atlas, on_board, costs * np.exp(1j * angles))

    def penalties(self, patch: Shape) -> Array:
        """(2K + 1, H, W) for the reduced corners: each wave's cosine and sine there, then ones."""
        window = patch[0] // self.reduction, patch[1] // self.reduction
        planes = []
        for frequency in self.in_atlas:
            sums = window_sums(_demodulated(self.plane, frequency), window)
            wave = _demodulated(sums, -frequency)
            strength = np.abs(wave)
            wave /= np.maximum(strength, 0.25 * strength.mean() + 1e-9)
            planes += [wave.real, wave.imag]
        return np.array([*planes, np.ones_like(planes[0])], np.float32)

    def factors(self, places: Array) -> Array:
        """(N, 2K + 1): with the penalties, they sum to cost * (1 - cos(error)) for each wave."""
        wanted = self.at_origin * np.exp(2j * np.pi * (places @ self.on_board.T % 1))
        constant = np.full(len(places), np.abs(self.at_origin).sum())
        return np.column_stack([-wanted.view(np.float64), constant])


def _demodulated(plane: Array, frequency: Array) -> Array:
    down, across = (
        np.exp(-2j * np.pi * cycles * np.arange(side))
        for cycles, side in zip(frequency, plane.shape, strict=True)
    )
    return plane * down[:, None] * across
