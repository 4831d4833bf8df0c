"""How large the exemplar's objects are, and whether a patch can hold one."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable

import numpy as np

from texcore.imageops.blurs import wide_blur
from texcore.patches.atlas import AtlasEntry
from texcore.patches.problem import PatchProblem
from texcore.patches.sizes import default_patch, fitted_patch
from texcore.runtime.types import Array

_OBJECTS_SHARE = 0.5  # of the variance, lost to a blur of their scale
_OBJECT_WIDTH = 8  # in such scales, roughly, for olives, radishes and gravel
_FIRST_SIGMA, _SIGMA_STEP = 0.5, math.sqrt(2)


def warn_of_small_patch(problem: PatchProblem) -> None:
    """If a mask has halved the patch that we chose, and left it smaller than an object."""
    images, size = problem.exemplars.images, problem.patch_size
    if all(mask is None for mask in problem.exemplars.masks):
        return
    whole = [AtlasEntry.whole(number, image.shape) for number, image in enumerate(images)]
    unmasked, masked = (
        fitted_patch(entries, default_patch(entries, problem.settings.preset))
        for entries in (whole, problem.atlas.entries)
    )
    largest = max(size, masked)  # a method may have its own reasons for a small patch
    if 2 * largest <= unmasked and largest < _OBJECT_WIDTH * object_scale(problem):
        warnings.warn(
            f"so little of the exemplar may be copied that the patch shrinks to {size}x{size} "
            "pixels, which will break up its shapes: leave larger unbroken areas in the sample "
            "mask, or in the exemplar's opaque part",
            stacklevel=3,
        )


def object_scale(problem: PatchProblem) -> float:
    """The sigma of the blur that hides the exemplar's objects."""
    grey, side = problem.features.luminance()[None], min(problem.exemplars.images[0].shape[:2])
    grey = grey - wide_blur(grey, side / 8)  # uneven lighting is no object
    return scale_of(grey, problem.features.variance_of, _OBJECTS_SHARE)


def scale_of(plane: Array, variance_of: Callable[[Array], float], share: float) -> float:
    """The sigma of the blur that takes away this share of the variance, or 0 if none does."""
    whole, sigma, before = variance_of(plane), _FIRST_SIGMA, (0.0, 0.0)
    while whole and sigma < 2 * max(plane.shape):
        lost = 1 - variance_of(wide_blur(plane, sigma)) / whole
        if lost >= share:
            return float(np.interp(share, (before[0], lost), (before[1], sigma)))
        before, sigma = (lost, sigma), sigma * _SIGMA_STEP
    return 0.0
