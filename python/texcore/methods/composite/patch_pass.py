"""Mends the objects that quilting cut, by matching small patches again from coarse to fine.

This is texture optimization (Kwatra et al. 2005). Left alone it drifts toward the exemplar's
plainest parts, so each exemplar patch has a price, which rises while it is used too much.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.resampling import resized
from texcore.patches.field import PATCH, Costs, PatchField
from texcore.pixels.axes import NO_AXES, Axes
from texcore.pixels.masks import distance_from
from texcore.runtime.run import Run
from texcore.runtime.types import Array, Shape

_LEAST_SIDE = 3 * PATCH  # of the exemplar at any level, to leave patches to choose from
_FIRST_ROUNDS, _LAST_ROUNDS = 12, 4
_STEP, _LAST_STEP = 2, 3  # between patches
_WINDOW = 2  # the sigma of a patch's weight in a vote
_EDGE_SHARE, _EDGE_WEIGHT = 0.15, 0.5
_PRICE_STEP, _USE_SIGMA, _MOST_EXCESS = 0.6, 2, 2
_LEAST_DEMAND = 1e-3  # resampling can overshoot below 0
_GUIDE_SIGMA = 1.5
_SAMPLES = 1, 6  # the rows and columns of a patch at which guides are compared


@dataclass(frozen=True)
class PatchPass:
    """All planes are (C, H, W). The guides are weighed against colours of variance 1."""

    colours: Array  # of the exemplar
    their_guide: Array  # over the exemplar
    our_guide: Array  # over the output
    demand: Array  # (H, W): each exemplar pixel's fair use, which is 1 in a layout like its own
    wraps: Axes

    def mended(self, source: Array, reach: int, worth: float, run: Run) -> Array:
        """Improve an (H, W, 2) source map. The first patches are about `reach` pixels wide."""
        scales = self._scales(reach)
        rounds = np.linspace(_LAST_ROUNDS, _FIRST_ROUNDS, len(scales)).round().astype(int)[::-1]
        before = self.colours.shape[1:]
        for scale, count in zip(scales, rounds.tolist(), strict=True):
            exemplar, output = _scaled(self.colours, scale), _scaled(self.our_guide, scale)
            field = PatchField.covering(output, _LAST_STEP if scale == 1 else _STEP, self.wraps)
            field = field.following(source, exemplar, np.divide(exemplar, before))
            with run.part(worth / len(scales), count):
                field = self._optimized(field, exemplar, count, run)
            source, before = field.source(_WINDOW, run.threads), exemplar
        return source

    def _scales(self, reach: int) -> list[float]:
        """A factor of root 2 apart and up to 1, or none if either picture is too small."""
        most = min(
            reach / PATCH,
            min(self.colours.shape[1:]) / _LEAST_SIDE,
            min(self.our_guide.shape[1:]) / PATCH,
        )
        return [2 ** (-level / 2) for level in range(math.floor(2 * math.log2(most)), -1, -1)]

    def _optimized(self, field: PatchField, shape: Shape, rounds: int, run: Run) -> PatchField:
        exemplar = _with_edge_distance(resized(self.colours, shape, threads=run.threads))
        corners = np.arange(shape[0] - PATCH + 1), np.arange(shape[1] - PATCH + 1)
        weight = PATCH / 2  # each of the four samples stands for a quarter of the squared error
        theirs = weight * _under_patches(self.their_guide, shape, corners, NO_AXES, run)
        starts = field.tops, field.lefts
        ours = weight * _under_patches(self.our_guide, field.shape, starts, self.wraps, run)
        demand = _under_patches(self.demand[None], shape, corners, NO_AXES, run).mean(axis=2)
        demand = np.maximum(demand, _LEAST_DEMAND)
        demand *= len(field.tops) * len(field.lefts) / demand.sum()
        prices = np.zeros(demand.shape, np.float32)
        for number in range(rounds):
            image = field.continued(field.colours(exemplar, _WINDOW, run.threads))
            costs = Costs(exemplar, image, theirs, ours, prices)
            field, errors = field.improved(costs, backward=number % 2 == 1, run=run)
            prices += _PRICE_STEP * errors.mean() * _excess_use(field, demand)
        return field


def _scaled(planes: Array, scale: float) -> Shape:
    return round(planes.shape[1] * scale), round(planes.shape[2] * scale)


def _with_edge_distance(planes: Array) -> Array:
    """(H, W, C + 1). The distance to an edge tells the middle of a plain object from its rim."""
    planes = planes / np.float32(math.sqrt(planes.var(axis=(1, 2)).sum()) or 1)
    strength = np.square(np.gradient(planes, axis=(1, 2))).sum(axis=(0, 1))
    distance = distance_from(strength >= np.quantile(strength, 1 - _EDGE_SHARE))
    distance *= _EDGE_WEIGHT / (distance.std() or 1)
    return np.stack([*planes, distance], axis=2, dtype=np.float32)


def _under_patches(
    planes: Array, shape: Shape, starts: tuple[Array, Array], wraps: Axes, run: Run
) -> Array:
    """(rows, cols, 4 C): the planes, brought to `shape`, near the four corners of each patch."""
    if planes.shape[1:] != shape:
        planes = resized(planes, shape, wraps, run.threads)
    blurred = np.moveaxis(gaussian_blur(planes, _GUIDE_SIGMA, wraps), 0, 2)
    samples = [
        blurred[np.ix_((starts[0] + down) % shape[0], (starts[1] + across) % shape[1])]
        for down, across in product(_SAMPLES, repeat=2)
    ]
    return np.ascontiguousarray(np.concatenate(samples, axis=2))


def _excess_use(field: PatchField, demand: Array) -> Array:
    """How far each exemplar patch is used beyond its `demand`, from -1 for not at all."""
    places = field.corners[..., 0] * demand.shape[1] + field.corners[..., 1]
    counts = np.bincount(places.ravel(), minlength=demand.size).reshape(demand.shape)
    excess = gaussian_blur(counts, _USE_SIGMA) - demand
    return np.minimum(excess / np.maximum(demand, demand.mean()), _MOST_EXCESS)
