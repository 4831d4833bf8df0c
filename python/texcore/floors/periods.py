"""Keeping a pattern that repeats exactly, as ribs or a print do, exactly in step."""

from __future__ import annotations

import numpy as np

from texcore.imageops.periodicity.pattern import tile_waves
from texcore.runtime.types import Array

_LEAKAGE = 0.02  # the power beside an exact wave, as a share of its own


def exact_waves(structure: Array) -> tuple[Array, Array]:
    """The waves that nothing modulates in some plane: their cycles and shares of variance."""
    cycles, shares = tile_waves(structure)
    power = np.abs(np.fft.fft2(structure)) ** 2
    steps = np.array(list(np.ndindex(3, 3))) - 1
    around = power[:, *np.moveaxis((cycles[:, None] + steps) % power.shape[1:], 2, 0)]
    is_exact = (around.sum(axis=2) < (1 + _LEAKAGE) * around[..., 4]).any(axis=0)
    return cycles[is_exact], shares[is_exact]


def snapped(shifts: Array, cycles: Array, shares: Array) -> Array:
    """Each shift, in tiles, moved to the nearest under which these waves repeat."""
    for count in range(1, len(cycles) + 1):  # the broadest first, which finer ones then sharpen
        order = np.argsort(np.hypot(*cycles.T), kind="stable")[:count]
        phases, weights = shifts @ cycles[order].T, np.sqrt(shares[order])
        errors = (phases - np.rint(phases)) * weights
        shifts = shifts - errors @ np.linalg.pinv(cycles[order] * weights[:, None]).T
    return shifts
