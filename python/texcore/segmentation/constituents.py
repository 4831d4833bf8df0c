"""Finds constituents that interleave too finely to be regions, such as moss on rock.

This is not the paper's, whose histograms span a disc and so see such a mixture as one texture.
Pixels are divided in two, and the parts again, for as long as their colours form two clusters.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.filters import gradients
from texcore.imageops.resampling import shrunk_planes
from texcore.pixels.labels import best_at_full_size, one_hot
from texcore.runtime.types import Array
from texcore.segmentation.features import colour_features

_SIDE = 640  # a larger image is reduced to about this
_SAMPLE, _LEAST_SAMPLE, _ROUNDS = 4000, 100, 8
_CALM_SHARE = 0.6  # the other pixels lie on edges, where colours mix
_NOISE = 0.25  # a variance in Lab units, so that differences too faint to see divide nothing
_LEAST_SHARE, _MOST_CONSTITUENTS = 0.04, 6
# The least separation of a cut. Halving one Gaussian cluster gives 0.64. Light and shade vary the
# lightness of one constituent, so a cut by hue needs less proof. A cut within a part needs the
# most.
_BY_HUE, _BY_LIGHTNESS, _FURTHER = 0.66, 0.73, 0.86
_LEAST_HUE_CHANGE = 6  # in Lab units
_LEAST_EDGE = 1.3  # the slope on a border over the slope elsewhere, which is 1 for uneven lighting
_MOST_BORDER = 0.4  # a share of the pixels: a finer pattern is the detail of one texture


class _Cut(NamedTuple):
    direction: Array
    level: float
    apart: Array  # between the mean colours of the two sides
    separation: float  # the share of the variance along `direction` that lies between the sides


def constituent_labels(
    planes: Array, region: Array | None, rng: np.random.Generator, most: int | None = None
) -> Array:
    """(H, W) labels for the constituents in a region. They are all 0 if there is only one."""
    shape = planes.shape[1], planes.shape[2]
    factor = max(round(math.sqrt(planes[0].size) / _SIDE), 1)
    colours = gaussian_blur(colour_features(shrunk_planes(planes, factor)), 1)
    inside = np.ones(colours.shape[1:], bool)
    if region is not None:
        inside = shrunk_planes(region[None].astype(np.float32), factor)[0] > 0.5
    slope, least = _slope(colours), _LEAST_SHARE * inside.sum()
    labels, waiting = np.zeros(inside.shape, np.int32), [0]
    while waiting and labels.max() + 1 < (most or _MOST_CONSTITUENTS):
        label = waiting.pop(0)
        part = labels == label
        side = _one_of_two(colours, slope, part & inside, bool(labels.any()), rng)
        if side is None:
            continue
        if min(np.sum(half & part & inside) for half in (side, ~side)) >= least:
            waiting += [label, int(labels.max()) + 1]
            labels[part & side] = waiting[-1]
    return best_at_full_size(gaussian_blur(one_hot(labels), 0.7), factor, shape)


def _one_of_two(
    colours: Array, slope: Array, part: Array, further: bool, rng: np.random.Generator
) -> Array | None:
    """The mask of one of the part's two constituents, or None if it has only one."""
    if part.sum() < _LEAST_SAMPLE:
        return None
    points = colours[:, part & (slope <= np.quantile(slope[part], _CALM_SHARE))].T
    cut = _best_cut(points[rng.integers(len(points), size=_SAMPLE)].astype(np.float64))
    if cut is None:
        return None
    lightness, hue = abs(cut.apart[0]), np.linalg.norm(cut.apart[1:])
    by_hue = hue > max(lightness, _LEAST_HUE_CHANGE)
    if cut.separation < (_FURTHER if further else _BY_HUE if by_hue else _BY_LIGHTNESS):
        return None

    values = np.tensordot(cut.direction.astype(np.float32), colours, 1)[None]
    side = values > cut.level
    border = (np.abs(gaussian_blur(side.astype(np.float32), 1)[0] - 0.5) < 0.3)[part]
    if not 0 < border.mean() <= _MOST_BORDER:
        return None
    steepness = _slope(values)[part]
    return side[0] if steepness[border].mean() > _LEAST_EDGE * steepness[~border].mean() else None


def _best_cut(points: Array) -> _Cut | None:
    """Search for the direction in which the points fall most clearly into two clusters.

    From each start, a threshold and the linear discriminant of its two sides are found in turn.
    """
    axes = np.eye(points.shape[1])
    spread = np.cov(points, rowvar=False, bias=True) + _NOISE * axes
    cuts = []
    for direction in (*axes[:3], *np.linalg.eigh(spread)[1].T[-3:]):
        for _ in range(_ROUNDS):
            values = points @ direction
            level, between = _otsu(values)
            above = values > level
            if above.all() or not above.any():
                break
            apart = points[above].mean(axis=0) - points[~above].mean(axis=0)
            cuts.append(_Cut(direction, level, apart, between / (direction @ spread @ direction)))
            direction = np.linalg.solve(spread, apart)
    return max(cuts, key=lambda cut: cut.separation, default=None)


def _otsu(values: Array) -> tuple[float, float]:
    """Otsu's threshold, and the variance between its two sides."""
    values = np.sort(values)
    below = np.arange(1, len(values))
    between = np.cumsum(values - values.mean())[:-1] ** 2 / (below * below[::-1])
    best = int(between.argmax())
    return (values[: best + 1].mean() + values[best + 1 :].mean()) / 2, between[best]


def _slope(planes: Array) -> Array:
    return np.sqrt(sum(down**2 + across**2 for down, across in map(gradients, planes)))
