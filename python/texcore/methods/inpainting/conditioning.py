"""Makes a fill agree with known pixels that lie alone inside its hole.

A cut can pass round a lone pixel at almost no cost, which would leave it standing as a speck. So
lone pixels weigh more in the search, smaller patches are laid over those that still disagree, and
blending spreads what difference remains over a smooth bump.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.filters import window_sums
from texcore.patches.atlas import Atlas
from texcore.patches.features import Features
from texcore.patches.greedy.parameters import PlacementParams
from texcore.patches.greedy.placer import Placer
from texcore.patches.grid import in_batches
from texcore.patches.source_map import FIXED, PLACED, PROVISIONAL, SourceMap
from texcore.pixels.arrays import cast_like
from texcore.runtime.run import Run
from texcore.runtime.types import Array

_MOST_KNOWN_NEARBY = 6  # in a square of 5 pixels a side, for a known pixel to count as lone
_WEIGHT = 4  # of all the known pixels under a patch, against 1 for the rest of it
_SHRINK, _LEAST_PATCH, _LARGEST_PATCH = 0.7, 4, 32
# The squared difference that counts as agreement, in variances. Blending can close a wider gap.
_TOLERANCE, _BLENDED_TOLERANCE = 0.02, 0.4
_MOST_FULL_SIZE_PIXELS = 2**18  # a larger atlas is searched at a reduced size, as usual
_MOST_SEARCHED = 2**29  # patches times atlas pixels in one pass, which bounds its time
_BUMP_SIGMAS = (3, 3, 2, 2, 1.3, 1.3)


def lone_pixels(hidden: Array, hole: Array) -> Array:
    """Known pixels with mostly hidden ones around them, some of which belong to this hole."""
    known_nearby = window_sums(np.pad(~hidden, 2, "reflect"), (5, 5))
    beside_hole = window_sums(np.pad(hole, 1), (3, 3)) > 0
    return ~hidden & beside_hole & (known_nearby <= _MOST_KNOWN_NEARBY)


def weighted(
    params: PlacementParams, lone: Array, hole: Array, size: int, atlas: Atlas
) -> PlacementParams:
    if not lone.any():
        return params
    is_large = atlas.size > _MOST_FULL_SIZE_PIXELS
    area_each = min(np.count_nonzero(hole) / np.count_nonzero(lone), size**2)
    return replace(
        params, fixed_weight=max(_WEIGHT * area_each, 1), reduces=params.reduces and is_large
    )


def continued_over(output: SourceMap, lone: Array, atlas: Atlas) -> Array:
    """For each lone pixel, the source that a neighbouring patch would have put in its place."""
    (rows, cols), width = np.nonzero(lone), atlas.shape[1]
    sources = output.source[rows, cols]
    for down, across in ((1, 0), (-1, 0), (0, 1), (0, -1)):
        at = (rows + down).clip(0, len(lone) - 1), (cols + across).clip(0, lone.shape[1] - 1)
        continued = output.source[at] - (down * width + across)
        sources = np.where(output.state[at] == PLACED, continued, sources)
    return sources.clip(width + 1, atlas.size - width - 2)  # kernels read one pixel further


def cover_disagreements(
    features: Features,
    output: SourceMap,
    lone: Array,
    size: int,
    params: PlacementParams,
    blends: bool,
    run: Run,
) -> None:
    planes, points = features.planes.reshape(len(features.planes), -1), np.argwhere(lone)
    size, hole = min(size, _LARGEST_PATCH), output.state != FIXED
    tolerance = _BLENDED_TOLERANCE if blends else _TOLERANCE
    budget = max(_MOST_SEARCHED // features.atlas.size, 64)
    while len(points) and size >= _LEAST_PATCH:
        continued = continued_over(output, lone, features.atlas)
        errors = ((planes[:, continued] - planes[:, output.source[lone]]) ** 2).sum(axis=0)
        worst = np.argsort(-errors, kind="stable")[: np.sum(errors > tolerance * features.variance)]
        if not len(worst):
            return
        # One patch serves all the pixels in a square of half its side.
        _, first = np.unique(points[worst] // max(size // 2, 1), axis=0, return_index=True)
        centres, radius = points[worst[np.sort(first)[:budget]]], max(size // 8, 1)
        for row, col in centres - radius:
            near = output.state[
                max(row, 0) : row + 2 * radius + 1, max(col, 0) : col + 2 * radius + 1
            ]
            near[near == PLACED] = PROVISIONAL  # so that the cut cannot keep the old pixels there
        patch, band = (size, size), (max(size // 4, 1),) * 2
        placer = Placer.of(
            features, patch, band, weighted(params, lone, hole, size, features.atlas), run
        )
        placer.place(
            output, in_batches(centres - size // 2, patch, output.tileable.period(lone.shape))
        )
        size = int(size * _SHRINK)


def bent_through(picture: Array, lone: Array, known: Array) -> Array:
    """The picture plus smooth bumps, so that it nearly has the `known` values at lone pixels."""
    values = np.moveaxis(np.atleast_3d(picture), 2, 0).astype(np.float64)
    wanted = known.reshape(len(known), -1).T.astype(np.float64)
    low = np.minimum(values.min(axis=(1, 2)), wanted.min(axis=1))[:, None, None]
    high = np.maximum(values.max(axis=(1, 2)), wanted.max(axis=1))[:, None, None]
    for sigma in _BUMP_SIGMAS:
        crowding = gaussian_blur(lone[None] * 1.0, sigma)[0, lone]
        heights = np.zeros_like(values)
        heights[:, lone] = (wanted - values[:, lone]) / crowding
        values += gaussian_blur(heights, sigma)
    return cast_like(np.moveaxis(values.clip(low, high), 0, 2), picture.dtype).reshape(
        picture.shape
    )
