"""Quilting an exemplar that already tiles, so that neither its own repeat nor stripes show."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from texcore.imageops.blurs import wide_blur
from texcore.imageops.colour_pca import ColourPca
from texcore.imageops.histograms import matched
from texcore.imageops.resampling import stretched
from texcore.patches.features import Features, variance_scale
from texcore.patches.greedy.parameters import PlacementParams
from texcore.patches.greedy.search_space import Guide
from texcore.runtime.types import Shape

_TONE_SIGMA, _BLOTCH_SIGMA = 0.05, 0.1  # as shares of the exemplar's side
_PLAN_CELLS = 24  # along that side
_TONE_WEIGHT = 0.8  # at a third of this, stripes begin to come back


def for_seamless(params: PlacementParams, period: Shape) -> PlacementParams:
    """Continuing a neighbour always fits perfectly, and would only rebuild the tile."""
    return replace(
        params,
        period_rows=period[0],
        period_cols=period[1],
        copy_cost=1.5,
        free_copy=0.7,
        repeat_cost=1.5,
    )


def random_tones(
    features: Features, period: Shape, shape: Shape, rng: np.random.Generator
) -> Guide:
    """A plan of round blotches in the exemplar's broad tones, for patches to follow.

    Left alone, each patch continues its neighbour's tone, and a row of them becomes a stripe.
    """
    side = float(np.sqrt(np.prod(period)))
    broad = wide_blur(features.colours, _TONE_SIGMA * side)
    axes = ColourPca.of(features.sample_of(broad)[:, None])
    count = int(np.sum(axes.spreads[:2] >= 0.2 * axes.spreads[0]))
    tones = axes._replace(axes=axes.axes[:count]).project(broad)
    cells = np.ceil(np.multiply(shape, _PLAN_CELLS / side)).astype(int)
    noise = rng.standard_normal((count, *cells), np.float32)
    blotches = wide_blur(noise, _BLOTCH_SIGMA * _PLAN_CELLS, True)
    plan = matched(blotches, features.sample_of(tones)[:, None], threads=1)
    scale = variance_scale(features.variance_of(tones), features.variance)
    return Guide(tones * scale, stretched(plan * scale, shape, True), _TONE_WEIGHT)
