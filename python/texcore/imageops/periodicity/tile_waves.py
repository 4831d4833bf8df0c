"""The pattern of a picture that tiles. It fits a whole number of times, so its waves are exact."""

from __future__ import annotations

import numpy as np

from texcore.imageops.blurs import gaussian_blur, wide_blur
from texcore.runtime.types import Array

_MOST_WAVES, _LEAST_CYCLES, _LEAST_WAVELENGTH = 8, 3, 5
_PEAK, _LEAST_WAVE = 20, 0.004  # over the power nearby, and as a share of all the detail


def fine_structure(planes: Array) -> Array:
    """Planes of equal contrast that hold the joints and the fine detail, but no broad tone."""
    detail = planes - wide_blur(planes, np.sqrt(planes[0].size) / 32, True)
    return detail / (detail.std(axis=(1, 2), keepdims=True) + np.float32(1e-4))


def tile_waves(structure: Array) -> tuple[Array, Array]:
    """The strongest waves' cycles down and across the tile, and their shares of its variance."""
    sides = np.array(structure.shape[1:])
    power = (np.abs(np.fft.fft2(structure)) ** 2).sum(axis=0)
    power /= power.sum() + 1e-9
    cycles = (np.moveaxis(np.indices(power.shape), 0, 2) + sides // 2) % sides - sides // 2
    nearby = np.exp(gaussian_blur(np.log(power + 1e-9), 2.5, True))
    is_wave = (power > _PEAK * nearby) & (power > _LEAST_WAVE) & (cycles @ (sides[1], 1) > 0)
    # Uneven courses put weaker peaks beside the true one, which would pin each patch to its row.
    around = [np.roll(power, np.subtract(step, 1), (0, 1)) for step in np.ndindex(3, 3)]
    is_wave &= power >= np.max(around, axis=0)
    is_wave &= np.linalg.norm(cycles, axis=2) >= _LEAST_CYCLES
    is_wave &= (np.abs(cycles) * _LEAST_WAVELENGTH <= sides).all(axis=2)
    strongest = np.argsort(-power[is_wave], kind="stable")[:_MOST_WAVES]
    return cycles[is_wave][strongest], 2 * power[is_wave][strongest]


def count_of_rows(grey: Array, axis: int) -> int:
    """How often rows repeat along an axis, or 0 if they are of uneven width."""
    cycles, _ = tile_waves(fine_structure(grey[None]))
    counts = np.abs(cycles[cycles[:, 1 - axis] == 0, axis])
    return int(counts.min()) if len(counts) and not (counts % counts.min()).any() else 0
