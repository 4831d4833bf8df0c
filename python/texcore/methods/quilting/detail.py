"""Where a target needs small patches, and whether a texture is fine enough to draw it."""

from __future__ import annotations

import math
import warnings

import numpy as np

from texcore.imageops.blurs import gaussian_blur, wide_blur
from texcore.patches.grid import PatchGrid
from texcore.patches.object_size import object_scale, scale_of
from texcore.patches.problem import PatchProblem
from texcore.patches.source_map import PROVISIONAL, SourceMap
from texcore.pixels.arrays import size_text
from texcore.runtime.types import Array

_NOISE_SIGMA = 3  # in pixels: no patch can follow anything finer
_FEATURES_SHARE = 0.2  # of the variance, lost to a blur of their scale
_MOST_RATIO = 0.25  # of the objects' scale to the features', up to which a face can be known
_MARGIN = 1.15  # the measured scale grows a little more slowly than the picture


def detailed_places(target: Array, grid: PatchGrid, least: float, most_share: float) -> Array:
    """The grid's corners of patches in which the target's planes vary by more than `least`.

    That is a standard deviation, as a share of the whole target's. In a busy target they are
    only the `most_share` of the patches that vary most.
    """
    planes = gaussian_blur(target, _NOISE_SIGMA, grid.tileable)
    planes -= planes.mean(axis=(1, 2), keepdims=True)
    sigma = min(grid.patch) / math.sqrt(12)  # as wide as a patch
    squares, means = (wide_blur(each, sigma, grid.tileable) for each in (planes**2, planes))
    variances = (squares - means**2).sum(axis=0)
    for axis, starts in enumerate((grid.rows, grid.cols)):
        middles = starts + grid.patch[axis] // 2
        variances = variances.take(middles, axis, mode="wrap" if grid.tileable else "clip")
    floor = least**2 * max(planes.var(axis=(1, 2)).sum(), 1)
    rows, cols = np.nonzero(variances >= max(floor, np.quantile(variances, 1 - most_share)))
    return np.column_stack([grid.rows[rows], grid.cols[cols]])


def reopen_middles(output: SourceMap, grid: PatchGrid, places: Array) -> None:
    """Make each patch cover its middle third. Around that, its cut may go round objects."""
    down, across = (np.arange(side // 3, side - side // 3) for side in grid.patch)
    height, width = output.shape
    for row, col in places:
        output.state[np.ix_((row + down) % height, (col + across) % width)] = PROVISIONAL


def warn_of_large_objects(problem: PatchProblem, target: Array) -> None:
    """`target` is its luminance, at the output's size."""
    if target.min() == target.max():
        return
    finest = scale_of(gaussian_blur(target, 1), lambda plane: float(plane.var()), _FEATURES_SHARE)
    ratio = object_scale(problem) / finest if finest else 0
    if ratio > _MOST_RATIO:
        factor = math.ceil(2 * _MARGIN * ratio / _MOST_RATIO) / 2
        larger = round(factor * target.shape[0]), round(factor * target.shape[1])
        warnings.warn(
            "the texture's objects are too large to draw the target's features: make the output "
            f"at least {size_text(larger)}, shrink the texture, or crop the target",
            stacklevel=3,
        )
