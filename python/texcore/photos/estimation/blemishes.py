"""Finding what lies on a surface and is no part of it, such as litter, a drain or a ruler."""

from __future__ import annotations

import numpy as np

from texcore._kernels import preparation
from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.filters import gradients
from texcore.imageops.regions import labelled, widened, without_holes
from texcore.imageops.resampling import resized, stretched
from texcore.photos.estimation.photo import View
from texcore.photos.estimation.verdicts import log
from texcore.pixels.axes import Axes
from texcore.runtime.types import Array

_CELL = 4  # pixels of the view
_SCALES = 1, 2.5, 5  # in cells
_BLOCKS, _SAMPLES, _WIDESPREAD = (
    4,
    60,
    9,
)  # blocks each way; samples of each; blocks that must match
_TYPICAL_SHARE = 0.55
# The least spread that counts, of brightness, energy, sharpness and two of colour.
_VISIBLE = np.array([0.01, 0.025, 0.012, 0.005, 0.004])
# In spreads: what a blemish must reach, and where it ends. `benchmarks/tile_truth.py` shows how
# much litter they miss, and how much clean surface they remove.
_CORE, _EDGE = 7.5, 3.5
_SWING_SHARE = 0.5
_REACH = 7  # cells, from a blemish's core
_MOST_SHARE = 0.6


def find_blemishes(view: View, strength: float, axes: Axes) -> Array:
    """A grid of booleans over an evenly lit view.

    The surface is whatever occurs all over the photo. Joints, knots and pale stones have their
    like in many parts of it, and a ruler has not.

    1. At three scales, describe each cell by its colour, its energy and its sharpness.
    2. Measure differences in spreads of the most typical cells (Mahalanobis distance).
    3. Score a cell by how far one must go to find its like in `_WIDESPREAD` of 16 blocks.
    4. Keep the regions that reach `_CORE`, out to where they fall below `_EDGE`.
    """
    cells, counts = _cells(view)
    scores = np.array([_rarity(cells, counts, scale, axes) for scale in _SCALES]) * (counts > 0.5)
    labels, count = labelled(scores.max(axis=0) > _EDGE / strength**0.25)
    # Near an edge a blur sees only half of a pattern, and so varies more.
    inset = np.minimum.outer(*(np.minimum(np.arange(n), np.arange(n)[::-1]) for n in counts.shape))
    cores = np.max(
        scores * np.minimum(inset / (1 + 1.5 * np.array(_SCALES))[:, None, None], 1), axis=0
    )
    is_core = cores > _CORE / strength**0.5
    is_blemish = np.bincount(labels[is_core], minlength=count + 1) > 0
    found = is_blemish[labels] & (labels > 0) & widened(is_core, _REACH)
    found = without_holes(widened(found, 1), _MOST_SHARE / 2)
    log.info("blemishes: %.1f%%, with a top score of %.1f", 100 * found.mean(), cores.max())
    return found & (found.mean() < _MOST_SHARE)


def _cells(view: View) -> tuple[Array, Array]:
    exposure = np.float32(0.5 / max(np.average(view.grey, weights=view.weights + 1e-6), 0.15))
    grey = view.grey * exposure
    coarse, fine = (2 * s * np.hypot(*gradients(gaussian_blur(grey, s))) for s in (1.5, 0.5))
    planes = [grey, coarse, fine]
    if len(view.colours) == 3:
        red, green, blue = view.colours * (0.6 * exposure / (grey + 0.1))
        planes += [red - blue, green - (red + blue) / 2]
    shape = tuple(max(round(side / _CELL), 1) for side in grey.shape)
    sums = resized(np.array([*planes, np.ones_like(grey)]) * view.weights, shape)
    return sums[:-1], np.maximum(sums[-1], 0)


def _rarity(cells: Array, counts: Array, scale: float, axes: Axes) -> Array:
    step = max(int(0.8 * scale), 1)
    sums = gaussian_blur(np.array([*cells, counts]), scale)[:, step // 2 :: step, step // 2 :: step]
    features, counted = sums[:-1] / (sums[-1] + 1e-3), sums[-1] > 0.3
    if counted.sum() < 4 * _BLOCKS**2:
        return np.zeros(counts.shape)
    features[1:3] = np.log(np.maximum(features[1:3], 0) + 0.01)
    features[2] -= features[1]
    if axes and not all(axes):  # a trim may change freely from one edge to the other
        features -= np.median(features, axis=1 + axes.horizontal, keepdims=True)
    features -= np.median(features[:, counted], axis=1)[:, None, None]
    features[1:3] *= (features[1] < 0) | (
        features[2] < 0
    )  # bolder and sharper is the part in focus
    rows, cols = (np.arange(side) * _BLOCKS // side for side in counted.shape)
    blocks = np.where(counted, rows[:, None] * _BLOCKS + cols, -1).ravel()
    members = [at for block in range(_BLOCKS**2) if len(at := np.flatnonzero(blocks == block))]
    # A difference must also be a fair share of what occurs within an ordinary block.
    swings = np.median(
        [features.reshape(len(features), -1)[:, at].std(axis=1) for at in members], axis=0
    )
    floors = np.hypot(_VISIBLE[: len(features)], _SWING_SHARE * swings)
    points = _whitened(features.reshape(len(features), -1), counted.ravel(), floors)
    samples = (points.take(at[:: len(at) // _SAMPLES | 1], axis=1) for at in members)
    distances = [preparation.nearest_distances(points, others) for others in samples]
    rank = (_WIDESPREAD - 1) * len(distances) // _BLOCKS**2
    rarity = np.sqrt(np.sort(np.transpose(distances))[:, rank]).reshape(1, *counted.shape)
    return stretched(rarity * counted, counts.shape, factor=step)[0]


def _whitened(values: Array, counted: Array, floors: Array) -> Array:
    sample = values[:, counted][:, ::3].astype(float)
    whitening = np.diag(1 / np.hypot(1.48 * np.median(np.abs(sample), axis=1), floors))
    for _ in range(3):
        distances = np.sum(np.einsum("ij,jn->in", whitening, sample) ** 2, axis=0)
        typical = sample[:, distances <= np.quantile(distances, _TYPICAL_SHARE)]
        sample, typical = (each - typical.mean(axis=1, keepdims=True) for each in (sample, typical))
        covariance = np.einsum("in,jn->ij", typical, typical) / typical.shape[1]
        whitening = np.linalg.inv(np.linalg.cholesky(covariance + np.diag(floors**2)))
    return np.einsum("ij,jn->in", whitening.astype(np.float32), values, order="C")
