"""The connected regions of a mask, and distances from it."""

from __future__ import annotations

import numpy as np

from texcore._kernels import imageops
from texcore.runtime.types import Array


def labelled(mask: Array) -> tuple[Array, int]:
    """A number from 1 for each region of True pixels that share sides, and how many there are."""
    labels = np.empty(mask.shape, np.int32)
    return labels, imageops.label_regions(np.ascontiguousarray(mask).view(np.uint8), labels)


def steps_from(mask: Array) -> Array:
    """How many steps, straight or diagonal, each pixel is from the nearest True one."""
    distances = np.empty(mask.shape, np.int32)
    imageops.chessboard_distances(np.ascontiguousarray(mask).view(np.uint8), distances)
    return distances


def widened(mask: Array, steps: int) -> Array:
    return steps_from(mask) <= steps if mask.any() else mask


def without_holes(mask: Array, largest: float = 1) -> Array:
    """The mask and all that it encloses, but for holes over this share of the whole."""
    labels = labelled(np.pad(~mask, 1, constant_values=True))[0][1:-1, 1:-1]
    is_filled = np.bincount(labels.ravel()) <= largest * mask.size
    return mask | (is_filled[labels] & (labels != 1))


def connectedness(plane: Array, share: float) -> float:
    """Near 1 if the highest `share` of the values form one piece, and near 0 if they form many."""
    mask = plane > np.quantile(plane.ravel()[::7], 1 - share)
    areas = np.bincount(labelled(mask)[0][mask]).astype(float)
    return float(np.sqrt(np.sum(areas**2)) / max(areas.sum(), 1))
