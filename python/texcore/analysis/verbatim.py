"""Finding the patches that were copied unchanged, by 64-bit fingerprints."""

from __future__ import annotations

import numpy as np

from texcore.imaging.pixels import Array

_BAND_PIXELS = 2**16


def verbatim_corners(exemplar: Array, image: Array, patch: int) -> Array:
    """For each patch, the flat index of its first twin among the exemplar's patches, or -1."""
    known, first = np.unique(_fingerprints(exemplar, patch), return_index=True)
    twins = np.empty((image.shape[0] - patch + 1, image.shape[1] - patch + 1), np.int64)
    rows = max(patch, _BAND_PIXELS // image.shape[1])
    for top in range(0, len(twins), rows):
        sought = _fingerprints(image[top : top + rows + patch - 1], patch)
        place = np.minimum(np.searchsorted(known, sought), len(known) - 1)
        twins[top : top + rows] = np.where(known[place] == sought, first[place], -1)
    return twins


def _fingerprints(image: Array, patch: int) -> Array:
    values = np.atleast_3d(image)
    if values.dtype.kind == "f":
        values = (values.astype(np.float64) + 0.0).view(np.uint64)  # the sum turns -0 into 0
    pixels = _digest([values[..., c].astype(np.uint64) for c in range(values.shape[2])])
    rows, cols = (side - patch + 1 for side in pixels.shape)
    strips = _digest([pixels[:, left : left + cols] for left in range(patch)])
    return _digest([strips[top : top + rows] for top in range(patch)])


def _digest(parts: list[Array]) -> Array:
    state = np.ones(parts[0].shape, np.uint64)
    for part in parts:
        state += part
        for multiplier in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
            state ^= state >> np.uint64(31)
            state *= np.uint64(multiplier)
    return state
