"""The labels of a composite texture: its constituents, and the shades inside each of them."""

from __future__ import annotations

import math
from itertools import combinations
from typing import Any, NamedTuple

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
from texcore.segmentation.segment import PAPER_THRESHOLD, segment


class Cue(NamedTuple):
    """A way to describe an image, and how unlike two subtextures must be in it."""

    scale: Scale
    colour: bool
    least_gain: float  # how much variance among the local histograms a label must explain
    least_breadth: float  # a narrower part may be only the border of others
    least_mix: float  # and is, if a mix of them has this Bhattacharyya coefficient with it
    enough_parts: int = 2  # to start joining from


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
THRESHOLDS = (0.3, 0.6, 0.85)  # raised until there are enough parts
_LEAST_SHARE = 0.04
_BINS, _SOFTNESS, _SAMPLE = 32, 0.5, 4000
_SIGMA = 0.22  # of the colour bins, as a share of the colours' standard deviation
# Cutting one bell curve in two leaves means 2.7 standard deviations apart, and a flat one 3.5.
_GAP = 5
_SAME_COLOURS = 0.8  # a Bhattacharyya coefficient


def subtextures(planes: Array, most: int, run: Run) -> Array:
    """Divide the image into at most `most` labels, numbered from the largest.

    These are the regions or constituents that `segment` finds. Where it finds only one, as in
    stripes or in grey stones with grey mortar, the tuned preset divides the image by colour.
    """
    if most == 1:
        return np.zeros(planes.shape[1:], np.int32)
    labels = _segmented(planes, run)
    if labels.any() or not run.tuned:
        return _at_most(most, labels, np.ones(labels.shape, bool), planes, run)
    with blas.one_thread():
        labels = _regions_of_structure(planes, _described(planes, COLOUR, run), most, run)
    return with_shades(planes, labels, most, run)


def with_shades(planes: Array, labels: Array, most: int, run: Run) -> Array:
    """Divide the labels by colour into `most` in all. Each one's largest part keeps its number."""
    count, shades = int(labels.max()) + 1, labels.astype(np.int32)
    if count >= most:
        return shades
    with blas.one_thread():
        description = _described(planes, COLOUR, run)
        for done, label in enumerate(np.argsort(-np.bincount(labels.ravel()), kind="stable")):
            region, last = labels == label, int(shades.max())
            allowed = 1 + math.ceil((most - 1 - last) / (count - done))
            if allowed > 1:
                parts = _parts_of(region, description, allowed, COLOUR, run)
                shades[region] = np.where(parts, last + parts, label)
    return shades


def split_in_two(planes: Array, labels: Array, chosen: list[int], run: Run) -> Array:
    """Section 4.2's second level. The smaller part of each chosen label gets a new, higher one."""
    labels, cue = labels.copy(), COLOUR._replace(least_gain=0)
    for label in chosen:
        region = labels == label
        if run.tuned:
            with blas.one_thread():
                parts = _parts_of(region, _described(planes, cue, run), 2, cue, run)
        else:  # the paper changes its threshold until the region divides
            for threshold in (PAPER_THRESHOLD, *THRESHOLDS):
                finer = _segmented(planes, run, within=region, threshold=threshold)
                if np.ptp(finer[region]):
                    break
            parts = _at_most(2, finer, region, planes, run)[region]
        labels[region] = np.where(parts, labels.max() + 1, label)
    return labels


def _segmented(planes: Array, run: Run, **options: Any) -> Array:
    image, threads = np.moveaxis(planes, 0, 2), run.threads
    return segment(image, preset=run.preset, rng=run.rng, threads=threads, **options)


def _at_most(most: int, labels: Array, region: Array, planes: Array, run: Run) -> Array:
    """The region's labels from the largest, with the most alike joined until `most` are left."""
    labels = np.where(region, labels, -1)
    if len(present := np.unique(labels[region])) > most:
        with blas.one_thread():
            colours = _described(planes, COLOUR, run)
        members = pooled(np.moveaxis(one_hot(labels)[present], 0, 2), colours.cell)
        counts = dict(zip(present, np.einsum("hwk,hwb->kb", members, colours.weights), strict=True))
        while len(counts) > most:
            models = dict(zip(counts, _models(np.array([*counts.values()])), strict=True))
            _, a, b = max((models[a] @ models[b], a, b) for a, b in combinations(counts, 2))
            counts[a], labels[labels == b] = counts[a] + counts.pop(b), a
    labels[region] = largest_first(labels[region])
    return labels


def _described(planes: Array, cue: Cue, run: Run) -> Description:
    factor = max(round(math.sqrt(planes[0].size) / cue.scale.side), 1)
    colours = colour_features(shrunk_planes(planes, factor))
    cell = max(round(math.sqrt(colours[0].size) / cue.scale.cells), 1)
    groups = []
    if cue.colour:
        sigma = _SIGMA * math.sqrt(colours.var(axis=(1, 2)).sum())
        groups.append(_colour_weights(colours, sigma, run))
    if cue.scale.wavelengths:
        energies = gabor_features(colours[0], cue.scale.wavelengths, run.threads)
        groups.append(bin_weights(energies, _BINS, _SOFTNESS, run.rng))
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
    centres = np.unique(sample[:_BINS], axis=0)
    if centres.size > 1:  # SciPy would take a single number for a count
        centres = kmeans(sample, centres, thresh=1e-3)[0]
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
