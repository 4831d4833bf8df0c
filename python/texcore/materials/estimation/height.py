"""The shape of a surface, from a small copy of its colour."""

from __future__ import annotations

import numpy as np

from texcore.imageops.blurs import wide_blur
from texcore.materials.estimation.joints import find_joints, inflated
from texcore.pixels.axes import Axes
from texcore.pixels.conversion import luminance
from texcore.runtime.types import Array

_JOINT_DEPTH = 2.5  # in pixels of the small copy, as all lengths here are
_DETAIL_GAIN = 1.2


def coarse_height(planes: Array, invert: bool | None, axes: Axes) -> tuple[Array, Array]:
    """Height from (C, H, W) log colours, and the height that a unit of finer brightness adds."""
    brightness = luminance(planes) * (-1 if invert else 1)
    gain = np.full_like(brightness, -_DETAIL_GAIN if invert else _DETAIL_GAIN)
    joints = find_joints(planes, axes) if invert is None else None
    if joints is None or not joints.confidence:
        return _from_cavities(brightness, axes), gain
    stones, sure = inflated(joints, axes), joints.confidence
    paleness = float(np.mean((brightness - brightness.mean()) * joints.likeness))
    if paleness > 0:
        # This brightness is the mortar's own, and says nothing of how much light reaches it.
        brightness = brightness - sure * paleness * joints.likeness
        gain *= 1 - 2 * sure * np.clip(2 * (1 - stones), 0, 1)
    # Stones differ in colour, so between clear joints brightness counts for less.
    trust = 1 - (0.7 if paleness > 0 else 0.4) * sure
    cavities = trust * _from_cavities(brightness, axes)
    return cavities + sure * _JOINT_DEPTH * (stones - stones.mean()), trust * gain


def _from_cavities(plane: Array, axes: Axes) -> Array:
    """Hollows get less light, and a wide one must be deeper than a narrow one to be as dark."""
    sigmas = 0.3, 2, 8, 32
    blurs = [wide_blur(plane, sigma, axes) for sigma in sigmas]
    bands = -np.diff(blurs, axis=0)
    return np.einsum("c,chw->hw", np.array([2, 4, 6], np.float32), bands)
