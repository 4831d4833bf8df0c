"""The guide under which patches keep their place along a trend."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from texcore.imageops.trend import Trend
from texcore.patches.features import variance_scale
from texcore.patches.greedy.parameters import PlacementParams
from texcore.patches.greedy.search_space import Guide
from texcore.patches.problem import PatchProblem
from texcore.runtime.types import Shape

# A guide's weight also dilutes the colours' error, so the ramp gets its say from its contrast.
WEIGHT, CONTRAST = 0.25, 14  # the second is its spread over that of the colours
_SAME_LENGTH = 0.1
_STRETCHING_PATCH = 0.2  # of the exemplar's length along the trend


def ramp_guide(trend: Trend, problem: PatchProblem, shape: Shape, extent: Shape) -> Guide:
    """For an output of this `shape`, whose source map may reach further, to `extent`."""
    ramps = [trend.ramp(image.shape) for image in problem.exemplars.images]
    scale = CONTRAST * variance_scale(
        1 / 12, problem.features.variance
    )  # the variance of any such ramp
    beyond = [(0, far - side) for far, side in zip(extent, shape, strict=True)]
    target = np.pad(trend.ramp(shape), beyond, "edge")
    return Guide(scale * problem.atlas.of(ramps)[None, ..., 0], scale * target[None], WEIGHT)


def stretching_patch(trend: Trend, exemplar: Shape, shape: Shape) -> int | None:
    """A smaller default, if the output is longer or shorter along the trend: no patch stretches."""
    if trend.axis is None or abs(np.log(shape[trend.axis] / exemplar[trend.axis])) < _SAME_LENGTH:
        return None
    return max(round(_STRETCHING_PATCH * exemplar[trend.axis]), 1)


def for_trend(params: PlacementParams) -> PlacementParams:
    """The trend decides the colours. Few patches lie at each height, and all should be used."""
    return replace(params, drift_cost=0, use_cost=2 * params.use_cost)
