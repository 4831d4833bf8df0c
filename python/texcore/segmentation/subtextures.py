"""A fine segmentation, for synthesis. `segment` would take stripes for one region."""

from __future__ import annotations

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from texcore._kernels import blas
from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.resampling import shrunk_planes
from texcore.pixels.labels import best_at_full_size, largest_first, one_hot, without_small
from texcore.runtime.run import Run
from texcore.runtime.types import Array
from texcore.segmentation.bins import bin_weights
from texcore.segmentation.description import Description, Scale, pooled
from texcore.segmentation.features import colour_features, gabor_features
from texcore.segmentation.partition import clique_partition


class Cue(NamedTuple):
    """A way to describe an image, and how unlike two subtextures must be in it."""

    scale: Scale
    colour: bool
    least_gain: float  # how much variance among the local histograms a label must explain
    least_breadth: float  # a narrower part may be only the border of others
    least_mix: float  # and is, if a mix of them has this Bhattacharyya coefficient with it
    enough_parts: int = 2  # to start joining from
    least_sigma: float = 0  # of the colour bins, in Lab units


_WAVELENGTHS = (2.5, 4, 7)
COLOUR = Cue(
    Scale(side=256, cells=256, radius=3, step=9, wavelengths=()),
    colour=True,
    least_gain=0.035,
    least_breadth=0.6,
    least_mix=0.75,
    enough_parts=4,
)
STRUCTURE = Cue(
    Scale(side=256, cells=64, radius=3, step=3, wavelengths=_WAVELENGTHS),
    colour=False,
    least_gain=math.inf,
    least_breadth=0.8,
    least_mix=0,
)
PAPER = Cue(
    Scale(side=256, cells=128, radius=1.5, step=5, wavelengths=_WAVELENGTHS, softness=1.5),
    colour=True,
    least_gain=0.025,
    least_breadth=0.6,
    least_mix=0.9,
    least_sigma=8,  # narrower bins would let faint stains outweigh the structure
)
THRESHOLDS = (0.3, 0.6, 0.85)  # raised until there are enough parts
_LEAST_SHARE = 0.04
_BINS, _SOFTNESS, _SAMPLE = 32, 0.5, 4000
_SIGMA = 0.22  # of the colour bins, as a share of the colours' standard deviation
# Cutting one bell curve in two leaves means 2.7 standard deviations apart, and a flat one 3.5.
_GAP = 5
_SAME_COLOURS = 0.8  # a Bhattacharyya coefficient


def subtextures(planes: Array, most: int, run: Run) -> Array:
    """Divide the image into at most `most` labels, numbered from the largest.

    The paper compares colour and structure at once. Gabor filters blur thin stripes and cracks,
    so the tuned preset asks them only for broad regions that colour cannot tell apart.
    """
    shape = planes.shape[1], planes.shape[2]
    with blas.one_thread():
        cue = COLOUR if run.tuned else PAPER
        description = _described(planes, cue, run)
        regions = np.zeros(shape, np.int32)
        if run.tuned and most > 1:
            regions = _regions_of_structure(planes, description, most, run)
        labels, count = np.zeros(shape, np.int32), int(regions.max()) + 1
        for number in range(count):
            region, used = regions == number, int(labels.max())
            allowed = (most - used) // (count - number)
            parts = _parts_of(region, description, allowed, cue, run)
            labels[region] = used + 1 + parts
    return largest_first(labels)


def split_in_two(planes: Array, labels: Array, chosen: list[int], run: Run) -> Array:
    """Section 4.2's second level. The smaller part of each chosen label gets a new, higher one."""
    labels = labels.copy()
    with blas.one_thread():
        cue = (COLOUR if run.tuned else PAPER)._replace(least_gain=0)
        description = _described(planes, cue, run)
        for label in chosen:
            region = labels == label
            parts = _parts_of(region, description, 2, cue, run)
            labels[region] = np.where(parts, labels.max() + 1, label)
    return labels


def _described(planes: Array, cue: Cue, run: Run) -> Description:
    factor = max(round(math.sqrt(planes[0].size) / cue.scale.side), 1)
    colours = colour_features(shrunk_planes(planes, factor))
    cell = max(round(math.sqrt(colours[0].size) / cue.scale.cells), 1)
    groups = []
    if cue.colour:
        sigma = max(_SIGMA * math.sqrt(colours.var(axis=(1, 2)).sum()), cue.least_sigma)
        groups.append(_colour_weights(colours, sigma, run))
    if cue.scale.wavelengths:
        energies = gabor_features(colours[0], cue.scale.wavelengths, run.threads)
        groups.append(bin_weights(energies, _BINS, _SOFTNESS * cue.scale.softness, run.rng))
    run.advance()
    weights = pooled(np.concatenate(groups, axis=2), cell) / len(groups)
    features = np.moveaxis(shrunk_planes(colours, cell), 0, 2)
    return Description(cue.scale, factor * cell, features, weights)


def _colour_weights(colours: Array, sigma: float, run: Run) -> Array:
    """Eq. 3 with a given sigma, which `bin_weights` would derive from the bins' spacing."""
    from scipy.cluster.vq import kmeans
    from scipy.special import softmax

    points = colours.reshape(len(colours), -1).T
    points = (points - points.mean(axis=0)) / np.float32(sigma + 1e-3)
    sample = points[run.rng.integers(len(points), size=_SAMPLE)]
    centres = kmeans(sample, np.unique(sample[:_BINS], axis=0), thresh=1e-3)[0]
    weights: Array = softmax(points @ centres.T - (centres**2).sum(axis=1) / 2, axis=1)
    return weights.reshape(*colours.shape[1:], -1)


def _regions_of_structure(planes: Array, colours: Description, most: int, run: Run) -> Array:
    """Broad regions that differ clearly in structure and hardly in colour. Often there is one."""
    whole = np.ones(planes.shape[1:], bool)
    structure = _described(planes, STRUCTURE, run)
    regions = _parts_of(whole, structure, most, STRUCTURE, run).reshape(whole.shape)
    members = pooled(np.moveaxis(one_hot(regions), 0, 2), colours.cell)
    models = _models(np.einsum("hwk,hwb->kb", members, colours.weights))
    return regions * bool((np.triu(models @ models.T, 1) > _SAME_COLOURS).any())


def _parts_of(region: Array, description: Description, most: int, cue: Cue, run: Run) -> Array:
    """The part that each of the region's pixels is in, numbered from the largest."""
    shares = pooled(region[..., None].astype(np.float32), description.cell)[..., 0]
    inside = shares >= shares.max() / 2
    roots = description.roots(description.scale.radius, run.threads)
    vertices = description.vertices(inside)
    similarities = description.similarities(roots, vertices, run.threads)
    parts = np.zeros(len(vertices), np.int32)
    for threshold in THRESHOLDS:
        finer = clique_partition(similarities - threshold, threads=run.threads)
        parts = max(parts, without_small(finer, _LEAST_SHARE), key=np.max)
        if parts.max() + 1 >= cue.enough_parts:
            break
    models = _distinct_models(roots[vertices[:, 0], vertices[:, 1]], parts, most, cue.least_gain)
    scores = np.ascontiguousarray(np.moveaxis(roots @ models.T, 2, 0))
    while len(models) > 1 and (border := _border_part(scores, models, cue)) is not None:
        scores, models = np.delete(scores, border, axis=0), np.delete(models, border, axis=0)
    return largest_first(best_at_full_size(scores, description.cell, region.shape)[region])


def _distinct_models(roots: Array, parts: Array, most: int, least_gain: float) -> Array:
    """Join parts by Ward's rule, until every further join would lose too much or bridge a gap."""
    models = _models(one_hot(parts) @ roots**2)
    parts = largest_first((roots @ models.T).argmax(axis=1))
    groups = [roots[parts == part] for part in range(parts.max() + 1)]
    while len(groups) > 1:
        pairs = combinations(range(len(groups)), 2)
        loss, a, b = min((_ward_loss(groups[a], groups[b]) / len(roots), a, b) for a, b in pairs)
        distinct = loss > least_gain or _has_gap(groups[a], groups[b])
        if distinct and len(groups) <= most:
            break
        groups[a] = np.concatenate([groups[a], groups.pop(b)])
    return _models(np.array([(group**2).sum(axis=0) for group in groups]))


def _border_part(scores: Array, models: Array, cue: Cue) -> int | None:
    """Find a part that only the windows across a border make, if there is one.

    A part's breadth is the share of its cells' surroundings that are its own.
    """
    from scipy.optimize import nnls

    planes = one_hot(scores.argmax(axis=0), len(scores))
    own = (planes * gaussian_blur(planes, cue.scale.radius)).sum(axis=(1, 2))
    breadths = own / np.maximum(planes.sum(axis=(1, 2)), 1)
    mixes = np.full(len(models), -1.0)
    for part in np.flatnonzero(breadths < cue.least_breadth):
        others = np.delete(models, part, axis=0).astype(float).T ** 2
        amounts = nnls(others, models[part].astype(float) ** 2)[0] + 1e-9
        if len(models) > 2 or not cue.least_mix:  # a mix takes two
            mixes[part] = np.sqrt(others @ amounts / amounts.sum()) @ models[part]
    return int(mixes.argmax()) if mixes.max() >= cue.least_mix else None


def _ward_loss(first: Array, second: Array) -> float:
    """How much joining two sets of points adds to the squared distances from their means."""
    apart = first.mean(axis=0) - second.mean(axis=0)
    return float(apart @ apart) * len(first) * len(second) / (len(first) + len(second))


def _has_gap(first: Array, second: Array) -> bool:
    """Whether two sets of points are two clusters, and not the halves of one."""
    direction = first.mean(axis=0) - second.mean(axis=0)
    spread = math.sqrt((np.var(first @ direction) + np.var(second @ direction)) / 2)
    return bool(direction @ direction > _GAP * spread)


def _models(histograms: Array) -> Array:
    """The roots of the histograms, scaled so that products are Bhattacharyya coefficients."""
    return np.sqrt(histograms / histograms.sum(axis=1, keepdims=True))
