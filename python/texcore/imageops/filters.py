"""Small filters in plain NumPy, since importing SciPy would take longer than a small quilt."""

from __future__ import annotations

import numpy as np

from texcore.runtime.types import Array, Shape


def gradients(plane: Array) -> tuple[Array, Array]:
    """The differences between each pixel's two neighbours, first downwards and then across."""
    padded = np.pad(plane, 1, "edge")
    return padded[2:, 1:-1] - padded[:-2, 1:-1], padded[1:-1, 2:] - padded[1:-1, :-2]


def any_in_squares(mask: Array, side: int) -> Array:
    """Divide a mask into squares of `side` pixels, and say whether each has any pixel set."""
    padded = np.pad(mask, [(0, -length % side) for length in mask.shape])
    rows = np.asarray(padded.reshape(-1, side, padded.shape[1]).any(axis=1))
    return np.asarray(rows.reshape(len(rows), -1, side).any(axis=2))


def window_sums(values: Array, window: Shape) -> Array:
    """Sum the last two axes under a window, at every position where it fits inside the array."""
    for side in window:
        sums = np.cumsum(values, axis=-2, dtype=np.result_type(values, np.float64))
        values = sums[..., side - 1 :, :].copy()
        values[..., 1:, :] -= sums[..., :-side, :]
        values = values.swapaxes(-1, -2)
    return values
