"""From joints to numbered elements, and from elements to the cells that share out the joints."""

from __future__ import annotations

import numpy as np

from texcore._kernels import elements as kernels
from texcore.imageops.blurs import gaussian_blur
from texcore.pixels.axes import Axes
from texcore.runtime.types import Array

NECK = 0.6  # of the smaller radius: a narrower neck parts two stones
_LEAST_RADIUS = 2  # pixels


def numbered(is_solid: Array, wraps: Axes, neck: float = NECK) -> Array:
    """A number from 1 for each stone, by a watershed of the distance to the joints."""
    depths = kernels.spread_labels(np.logical_not(is_solid).astype(np.int32, "C"), wraps)
    return kernels.watershed(depths, wraps, neck, _LEAST_RADIUS * kernels.STRAIGHT_STEP)


def cells_of(ids: Array, wraps: Axes) -> tuple[Array, Array]:
    """The number of the nearest element at each pixel, and how many pixels away it is."""
    cells = ids.astype(np.int32, "C")
    return cells, kernels.spread_labels(cells, wraps) / np.float32(kernels.STRAIGHT_STEP)


def depths_in(is_solid: Array, wraps: Axes) -> Array:
    """How many pixels each one is from the nearest joint."""
    return cells_of(~is_solid, wraps)[1]


def parted(ids: Array, wraps: Axes) -> Array:
    """With a joint of one pixel wherever two elements touch."""
    touches = np.zeros(ids.shape, bool)
    for axis in 0, 1:
        before = np.roll(ids, 1, axis)
        is_other = (before != ids) & (before > 0)
        np.moveaxis(is_other, axis, 0)[0] &= wraps[axis]
        touches |= is_other
    return np.where(touches, 0, ids).astype(np.int32)


def nearness_to_joints(ids: Array, wraps: Axes) -> Array:
    """1 in the joints, fading over a share of an element. Patches that agree in it meet in step."""
    depths = depths_in(ids > 0, wraps)
    return np.exp(-depths / np.float32(max(0.6 * depths.mean(), 1)))


def cut_depths(probability: Array, wraps: Axes) -> Array:
    """0 in the joints, where a cut does no harm, and 1 inside the elements."""
    return np.clip(1 - 1.5 * gaussian_blur(probability, 0.6, wraps), 0, 1)
