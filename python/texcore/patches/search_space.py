"""What the search looks through: the stock, perhaps reduced, with planes that steer it."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from texcore.imaging.filters import any_in_squares, blurred, gradients, reduced
from texcore.imaging.pixels import Array, Shape
from texcore.patches.atlas import Atlas
from texcore.patches.stock import Stock, gain

# An exemplar is searched at about this size, if its patches stay over the second size.
SEARCH_SIDE, LEAST_PATCH = 256, 12
_EDGE_SIGMA, _EDGE_SHARE, _EDGE_REACH = 2, 0.25, 12


class Guide(NamedTuple):
    """Planes over the atlas, and the values that they should take on the board."""

    planes: Array
    target: Array
    weight: float  # of their mean error, against 1 for the texture's


class SearchSpace(NamedTuple):
    planes: Array
    allowed: Array
    reduction: int
    upright: Array
    targets: Array

    @classmethod
    def of(
        cls,
        atlas: Atlas,
        texture: Array,
        allowed: Array,
        patch: Shape,
        reduction: int,
        guide: Guide | None,
    ) -> SearchSpace:
        """`texture` is already reduced, and the rest is at full size."""
        planes, targets = texture, np.empty((0, 1, 1), np.float32)
        if guide:
            planes = np.concatenate([texture, reduced(guide.planes, reduction)])
            targets = reduced(guide.target, reduction)
        if reduction > 1:
            squares = any_in_squares(allowed, reduction)
            corners = np.subtract(planes.shape[1:], np.floor_divide(patch, reduction)) + 1
            allowed = np.zeros(corners, np.uint8)
            allowed[: squares.shape[0], : squares.shape[1]] = squares
        planes, targets = (np.ascontiguousarray(a, np.float32) for a in (planes, targets))
        return cls(planes, allowed, reduction, _upright(atlas), targets)


def _upright(atlas: Atlas) -> Array:
    """For each pixel, the place of the same one on its upright sheet. Empty if none is mirrored."""
    if not any(sheet.flipped for sheet in atlas.sheets):
        return np.empty((0, 0), np.int32)
    pieces, upright = [], atlas.index(0)
    for number, sheet in enumerate(atlas.sheets):
        if not sheet.turns and not sheet.flipped:
            upright = atlas.index(number)
        pieces.append(sheet.orient(upright))
    return atlas.assemble(pieces)[..., 0]


def reduction_for(stock: Stock, patch: Shape) -> int:
    """Keeps a search's cost about the same, however large the exemplar."""
    side = max(math.sqrt(math.prod(sheet.shape)) for sheet in stock.atlas.sheets)
    return max(min(round(side / SEARCH_SIDE), min(patch) // LEAST_PATCH), 1)


def structure_plane(stock: Stock, reduction: int, share: float) -> Array:
    """(1, H, W): the distance to a strong edge, with `share` of the stock's variance.

    Colours say little about where an object ends, and this does.
    """
    strength = np.hypot(*gradients(blurred(stock.luminance(reduction), _EDGE_SIGMA)))
    sample = np.sort(stock.sample_of(strength[None], reduction)[0])
    distance = np.where(strength > sample[int((1 - _EDGE_SHARE) * len(sample))], 0, _EDGE_REACH)
    distance = distance.astype(np.uint8)
    for _ in range(_EDGE_REACH):
        for line in (distance, distance.T):
            np.minimum(line[1:], line[:-1] + 1, out=line[1:])
            np.minimum(line[:-1], line[1:] + 1, out=line[:-1])
    plane = distance[None].astype(np.float32)
    return plane * gain(stock.variance_of(plane, reduction), share * stock.variance)
