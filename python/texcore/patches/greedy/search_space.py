"""What the search looks through: the features, perhaps reduced, with planes that steer it."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.filters import any_in_squares, gradients
from texcore.imageops.resampling import shrunk_planes
from texcore.patches.atlas import Atlas
from texcore.patches.features import Features, variance_scale
from texcore.patches.greedy.parameters import PlacementParams
from texcore.runtime.types import Array, Shape

# An exemplar is searched at about this size, if its patches stay over the second size.
SEARCH_SIDE, LEAST_PATCH = 256, 12
HALVED_SIDE = 224  # from here on, searching at half the size takes half the time and fits as well
_EDGE_SIGMA, _EDGE_SHARE, _EDGE_REACH = 2.5, 0.25, 12


class Guide(NamedTuple):
    """Planes over the atlas, and the values that they should take on the source map."""

    planes: Array
    target: Array
    weight: float  # of their mean error, against 1 for the texture's


class SearchSpace(NamedTuple):
    """What the kernel searches for patches of one size. See csrc/patches/selection.hpp."""

    planes: Array
    allowed: Array
    reduction: int
    upright: Array
    targets: Array


class SearchPlanes(NamedTuple):
    """The part of a search space that every size of patch shares."""

    features: Features
    reduction: int
    texture: Array  # the reduced features, and perhaps the structure plane
    guide: Guide | None

    @classmethod
    def of(
        cls, features: Features, patch: Shape, params: PlacementParams, guide: Guide | None
    ) -> SearchPlanes:
        reduction = reduction_for(features, patch, params) if params.reduces else 1
        texture = features.reduced(reduction)
        if params.structure:
            structure = structure_plane(features, reduction, params.structure)
            texture = np.concatenate([texture, structure])
        return cls(features, reduction, texture, guide)

    def space_for(self, allowed: Array, patch: Shape) -> SearchSpace:
        """`allowed` marks the corners at which a patch may start, at full size."""
        reduction, planes, targets = self.reduction, self.texture, np.empty((0, 1, 1), np.float32)
        if self.guide:
            planes = np.concatenate([planes, shrunk_planes(self.guide.planes, reduction)])
            targets = shrunk_planes(self.guide.target, reduction)
        if reduction > 1:
            squares = any_in_squares(allowed, reduction)
            corners = np.subtract(planes.shape[1:], np.floor_divide(patch, reduction)) + 1
            allowed = np.zeros(corners, np.uint8)
            allowed[: squares.shape[0], : squares.shape[1]] = squares
        planes, targets = (np.ascontiguousarray(a, np.float32) for a in (planes, targets))
        return SearchSpace(planes, allowed, reduction, _upright(self.features.atlas), targets)


def _upright(atlas: Atlas) -> Array:
    """For each pixel, the place of the same one on its upright entry. Empty if none is mirrored."""
    if not any(entry.flipped for entry in atlas.entries):
        return np.empty((0, 0), np.int32)
    parts, upright = [], atlas.index(0)
    for number, entry in enumerate(atlas.entries):
        if not entry.turns and not entry.flipped:
            upright = atlas.index(number)
        parts.append(entry.orient(upright))
    return atlas.assemble(parts)[..., 0]


def reduction_for(features: Features, patch: Shape, params: PlacementParams) -> int:
    """Keeps a search's cost about the same, however large the exemplar."""
    side = max(math.sqrt(math.prod(entry.shape)) for entry in features.atlas.entries)
    # Thin joints blur at half the size, so it does not suit a pattern, or a picture to be mended.
    is_halved = side >= HALVED_SIDE and params.copy_cost > 0 and features.lattice_vectors is None
    wanted = max(round(side / SEARCH_SIDE), 1 + is_halved)
    return max(min(wanted, min(patch) // LEAST_PATCH), 1)


def structure_plane(features: Features, reduction: int, share: float) -> Array:
    """(1, H, W): the distance to a strong edge, with `share` of the features' variance.

    Colours say little about where an object ends, and this does.
    """
    strength = np.hypot(*gradients(gaussian_blur(features.luminance(reduction), _EDGE_SIGMA)))
    sample = np.sort(features.sample_of(strength[None], reduction)[0])
    distance = np.where(strength > sample[int((1 - _EDGE_SHARE) * len(sample))], 0, _EDGE_REACH)
    distance = distance.astype(np.uint8)
    for _ in range(_EDGE_REACH):
        for line in (distance, distance.T):
            np.minimum(line[1:], line[:-1] + 1, out=line[1:])
            np.minimum(line[:-1], line[1:] + 1, out=line[:-1])
    plane = distance[None].astype(np.float32)
    return plane * variance_scale(features.variance_of(plane, reduction), share * features.variance)
