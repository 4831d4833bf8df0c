"""Improves a partition: learns what tells its classes apart, and redraws their boundaries.

This is not the paper's. It alternates linear discriminant analysis with a Potts model.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore.imageops.blurs import gaussian_blur
from texcore.pixels.labels import one_hot, without_small
from texcore.runtime.types import Array
from texcore.segmentation.bins import averaged, disc
from texcore.segmentation.description import Description, pooled

_RADIUS, _DIMENSIONS, _SHRINKAGE = 2, 40, 0.05
_MOST_COST = 40  # a squared Mahalanobis distance: beyond it, an outlier is no worse
_POTTS_SIGMA, _POTTS_WEIGHT, _POTTS_ROUNDS, _COLD = 3, 2, 6, 8
_BORDER_COST = 100  # the squared distance that each cell of a border must be worth
_LEAST_BORDER = 15  # cells added to every border, so that classes which never touch can merge
_LEAST_SHARE, _LEAST_HALF_WIDTH = 0.018, 1.7
_RIM, _LEAST_RIM = 2, 4  # in cells: the width of the band beside a border, and its least length
_ROUNDS_UNMERGED = 3  # rough classes overlap, and would be joined before they had drawn apart
_LEAST_ROUNDS, _MOST_ROUNDS = 6, 14


class Refined(NamedTuple):
    scores: Array  # (K, H, W), for each class at each cell
    sharpness: float  # the mean over all borders of `_steps`, or 0 if there is one class


class _Classes(NamedTuple):
    whitening: Array  # (D, D): makes the spread within a class the unit of distance
    means: Array  # (K, D), whitened
    sizes: Array

    @classmethod
    def of(cls, points: Array, labels: Array) -> _Classes:
        points, labels = points[labels >= 0], labels[labels >= 0]
        members = one_hot(labels)
        sizes = members.sum(axis=1)
        means = members @ points / sizes[:, None]
        apart = (points - means[labels]).astype(np.float64)
        within = apart.T @ apart / len(apart)
        within += (_SHRINKAGE * np.trace(within) / len(within) + 1e-8) * np.eye(len(within))
        whitening = np.linalg.inv(np.linalg.cholesky(within)).T.astype(np.float32)
        return cls(whitening, means @ whitening, sizes)

    def costs(self, points: Array) -> Array:
        """(K, H, W), from 0 for the nearest class to 1."""
        squared = (self.means**2).sum(axis=1) - 2 * points @ (self.whitening @ self.means.T)
        squared = np.ascontiguousarray(np.moveaxis(squared, 2, 0))
        return np.minimum((squared - squared.min(axis=0)) / _MOST_COST, 1)


def refine(
    description: Description, labels: Array, inside: Array, merges: bool, wanted: int | None = None
) -> Refined:
    """Redraw the rough labels of the cells `inside`.

    A label of -1 is unknown. With `merges`, classes that hardly differ are joined. If a number of
    classes is `wanted`, the most alike are joined until no more than that are left.
    """
    fine = _points(description)
    points, coarse_inside = pooled(fine, 2), inside[::2, ::2]
    labels = np.where(coarse_inside, labels[::2, ::2], -1)
    if labels.max() < 0:
        return Refined(np.zeros((1, *inside.shape), np.float32), 0)
    labels, settled = without_small(labels, _LEAST_SHARE / 3), False
    for done in range(_MOST_ROUNDS + (labels.max() if wanted else 0)):
        scores = _potts(_Classes.of(points, labels).costs(points), _POTTS_SIGMA)
        labels = without_small(np.where(coarse_inside, scores.argmax(axis=0), -1), _LEAST_SHARE)
        if (labels[coarse_inside] < 0).any() or done < _ROUNDS_UNMERGED:
            continue
        if settled and done + 1 >= _LEAST_ROUNDS:
            break
        joined = _merged(labels, points, wanted) if merges else labels
        settled, labels = joined.max() == labels.max(), joined

    classes = _Classes.of(points, labels)
    steps, lengths = _steps(labels, points, classes)
    sharpness = (steps * lengths).sum() / lengths.sum() if lengths.any() else labels.max() > 0
    # The coarse grid rounds off corners, so the last round is on the fine one.
    return Refined(gaussian_blur(_potts(classes.costs(fine), _POTTS_SIGMA), 0.7), float(sharpness))


def _points(description: Description) -> Array:
    """(H, W, D): the main axes of the local histograms and the local mean features together."""
    roots, means = description.roots(_RADIUS), averaged(description.features, disc(_RADIUS)[0])
    means = (means - means.mean(axis=(0, 1))) / (means.std(axis=(0, 1)) + 1e-3)
    means *= np.sqrt(roots.var(axis=(0, 1)).sum() / means.shape[2])
    points = np.concatenate([roots - roots.mean(axis=(0, 1)), means], axis=2)
    flat = points.reshape(-1, points.shape[2])
    return points @ np.linalg.eigh(flat.T @ flat)[1][:, -_DIMENSIONS:]


def _potts(costs: Array, sigma: float) -> Array:
    """Smooth the costs by mean-field inference, so that a cell favours its neighbours' classes."""
    scores = -gaussian_blur(costs, sigma)
    for _ in range(_POTTS_ROUNDS):
        belief = np.exp(_COLD * (scores - scores.max(axis=0)))
        scores = _POTTS_WEIGHT * gaussian_blur(belief / belief.sum(axis=0), sigma) - costs
    return scores


def _merged(labels: Array, points: Array, wanted: int | None = None) -> Array:
    """Join the pairs of classes that differ too little to justify the border between them."""
    classes = _Classes.of(points, labels)
    count, sizes = len(classes.sizes), classes.sizes
    borders = np.zeros((count + 1, count + 1))
    for a, b in ((labels[1:], labels[:-1]), (labels[:, 1:], labels[:, :-1])):
        np.add.at(borders, (a, b), 1)
    borders = (borders + borders.T)[:count, :count]
    borders_around = borders.sum(axis=1) - borders.diagonal()
    apart = _pair_distances(labels, points, classes) * _steps(labels, points, classes)[0]
    worth = apart * np.outer(sizes, sizes) / np.add.outer(sizes, sizes) / (borders + _LEAST_BORDER)
    np.fill_diagonal(worth, np.inf)
    numbers = np.append(np.arange(count), -1)
    spare = count - (wanted or 1)
    is_forced = wanted is not None  # one pair in a round, as the borders move after each
    while spare > 0 and (is_forced or worth.min() < _BORDER_COST):
        spare, is_forced = spare - 1, False
        pair = list(divmod(int(worth.argmin()), count))
        numbers[pair[1]] = pair[0]
        worth[pair] = worth[:, pair] = np.inf
    # A window astride a border sees a mixture, which is no texture of its own.
    is_thin = (sizes < _LEAST_HALF_WIDTH * borders_around) & (sizes < sizes.max())
    if wanted is None or is_thin.sum() <= spare:
        numbers[:-1][is_thin] = -1
    return without_small(numbers[labels], 0)


def _pair_distances(labels: Array, points: Array, classes: _Classes) -> Array:
    """(K, K) squared distances between the means, in units of each pair's own spread.

    The spread of all classes would overrate a difference within one varied texture. It has half
    the say, because a small class has too few cells to show its own.
    """
    apart = [points[labels == k] @ classes.whitening - mean for k, mean in enumerate(classes.means)]
    scatters = np.array([offsets.T @ offsets for offsets in apart], np.float64)
    sizes = np.add.outer(classes.sizes, classes.sizes)[..., None, None]
    spreads = ((scatters[:, None] + scatters) / sizes + np.eye(points.shape[2])) / 2
    between = (classes.means[:, None] - classes.means)[..., None]
    return (between * np.linalg.solve(spreads, between)).sum(axis=(2, 3))


def _steps(labels: Array, points: Array, classes: _Classes) -> tuple[Array, Array]:
    """(K, K) twice: how much of two classes' difference arises at their border, and its length.

    The share is near 1 where two textures meet, and low where one fades into the other.
    """
    from scipy.ndimage import maximum_filter

    members = one_hot(labels, len(classes.sizes))
    near = maximum_filter(members, (1, 2 * _RIM + 1, 2 * _RIM + 1)).reshape(len(members), -1)
    flat, points = labels.ravel(), points.reshape(labels.size, -1)
    sides = [(near[:, flat == k], points[flat == k]) for k in range(len(members))]
    cells = np.array([beside.sum(axis=1) for beside, _ in sides])
    rims = np.array([beside @ own for beside, own in sides]) / np.maximum(cells, 1)[..., None]
    apart = classes.means[:, None] - classes.means
    across = ((rims - rims.swapaxes(0, 1)) @ classes.whitening * apart).sum(axis=2)
    lengths = np.minimum(cells, cells.T) / _RIM
    np.fill_diagonal(lengths, 0)
    steps = np.clip(across / ((apart**2).sum(axis=2) + 1e-6), 0, 1)
    return np.where(lengths >= _LEAST_RIM, steps, 1), lengths
