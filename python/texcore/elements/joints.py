"""The joints in a picture, seen at the scale that suits its elements."""

from __future__ import annotations

import logging
from typing import NamedTuple

import numpy as np

from texcore.elements.grid import as_even_grid
from texcore.elements.labels import numbered
from texcore.elements.network import Seen, seen_by_network
from texcore.pixels.axes import Axes
from texcore.runtime.types import Array

log = logging.getLogger("texcore")

SIDES = 224, 352, 544  # the mean sides at which the network may look
LIKELY = 0.4  # the probability from which a pixel counts as joint
_SMALL, _LARGE = 15, 48  # sides of elements at the middle scale, beyond which another is tried
_LEAST_SIDE = 48
_LEAST_LAID, _UNSURE, _MOST_UNSURE = 0.6, 1.6, 1.85


class Joints(NamedTuple):
    probability: Array  # at the picture's size
    has_elements: bool
    element_share: float = 0  # the side of a typical element, over the picture's
    is_given: bool = False  # by the user
    laid: float = 0  # the share of the surface that looks laid, even if its joints are unclear

    @classmethod
    def none(cls) -> Joints:
        return cls(np.zeros((1, 1), np.float32), has_elements=False, is_given=True)

    @classmethod
    def drawn(cls, is_joint: Array) -> Joints:
        probability = is_joint.astype(np.float32)
        return cls(
            probability,
            True,
            _typical_side(probability, Axes()) / np.sqrt(is_joint.size),
            is_given=True,
        )


def find_joints(colours: Array, wraps: Axes, threads: int) -> Joints:
    """In (1 or 3, H, W) sRGB planes, which need not be larger than the largest of `SIDES`."""
    if min(colours.shape[1:]) < _LEAST_SIDE:
        return Joints(np.zeros(colours.shape[1:], np.float32), False)
    own = float(np.sqrt(colours[0].size))
    side = min(SIDES[1], 1.5 * own)
    seen = seen_by_network(colours, side, wraps, threads)
    if seen.laid.mean() > _LEAST_LAID / 2:
        size = _typical_side(seen.joints, wraps) * side / own
        other = side * SIDES[0] / SIDES[1] if size > _LARGE else min(SIDES[2], 1.5 * own)
        if (size > _LARGE or size < _SMALL) and other != side:
            seen = min(seen, seen_by_network(colours, other, wraps, threads), key=_unsureness)
    return joints_in(seen, wraps)


def joints_in(seen: Seen, wraps: Axes) -> Joints:
    """There are elements if most of the surface looks laid, and its joints are more than hints."""
    laid, unsure = float(seen.laid.mean()), _unsureness(seen)
    log.info("joints: %.0f%% looks laid, with an uncertainty of %.1f", 100 * laid, unsure)
    joints = seen.joints
    if laid < _LEAST_LAID or min(joints.shape) < _LEAST_SIDE:
        return Joints(joints, False, laid=laid)
    if unsure > _UNSURE and (grid := as_even_grid(joints, wraps)) is not None:
        log.info("joints: they lie on an even grid")
        joints = grid
    elif unsure > _MOST_UNSURE:
        return Joints(joints, False, laid=laid)
    return Joints(joints, True, _typical_side(joints, wraps) / np.sqrt(joints.size), laid=laid)


def _unsureness(seen: Seen) -> float:
    """From 0, if each pixel is surely joint or surely not, to 4 if no joint is more than a hint."""
    joints = seen.joints[::2, ::2]
    return float(4 * np.mean(joints * (1 - joints)) / (joints.mean() + 1e-30))


def _typical_side(joints: Array, wraps: Axes) -> float:
    """Of the element under a typical pixel."""
    areas = np.bincount(numbered(joints[::2, ::2] < LIKELY, wraps).ravel())[1:]
    return 2 * float(np.exp(np.sum(areas * np.log(areas + 1) / 2) / max(areas.sum(), 1)))
