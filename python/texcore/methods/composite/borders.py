"""Redraws a label map at the exemplar's full resolution, so that cracks and edges are in it."""

from __future__ import annotations

import math
from itertools import count

import numpy as np

from texcore._kernels.composite import LEVELS
from texcore.imageops.blurs import wide_blur
from texcore.methods.composite.bands import Bands
from texcore.pixels.labels import largest_first, one_hot
from texcore.runtime.types import Array

_STEPS = (16, 8, 8)  # into which the leading bands are divided
_REACH = 3 / 256  # of the exemplar's side: how far the segmentation blurs a border
_FAR_CHANCE = 0.1  # the weight of a label that is not found nearby, against 1 for one that is
_SMOOTHING, _ROUNDS = 0.8, 2
_STRAY = 20  # levels of 255


def sharpened(labels: Array, planes: Array, threads: int, within: Array | None = None) -> Array:
    """Give each pixel the label that is likeliest, given its colour and the labels around it.

    What the labels miss is left to the Gibbs fill, which can only scatter it as blots. With
    `within`, the labels are parts of those, and no pixel leaves its own.
    """
    if not labels.any():
        return labels
    colours = np.zeros(labels.shape, np.int32)
    for band, steps in zip(Bands.of(planes)[1], _STEPS, strict=False):
        colours = colours * steps + band // (LEVELS // steps)
    reach = max(_REACH * math.sqrt(labels.size), _SMOOTHING)
    kinds = int(colours.max()) + 1
    parents = np.zeros(labels.max() + 1, np.int32)
    parents[labels] = 0 if within is None else within
    for _ in range(_ROUNDS):
        chances = wide_blur(one_hot(labels, len(parents)), reach, False, threads) + np.float32(
            _FAR_CHANCE
        )
        joint = np.bincount((labels * kinds + colours).ravel(), minlength=len(chances) * kinds)
        for chance, counts in zip(chances, joint.reshape(-1, kinds) + 0.1, strict=True):
            # Colour counts twice, or a label would keep the cracks that it was found with.
            chance *= ((counts / counts.sum()) ** 2).astype(np.float32)[colours]
        chances /= chances.sum(axis=0)
        chances = wide_blur(chances, _SMOOTHING, False, threads)
        if within is not None:
            chances[np.not_equal.outer(parents, within)] = -1
        labels = chances.argmax(axis=0)
    if within is None:
        return largest_first(labels)
    numbers, following = np.zeros(len(parents), np.int32), count(int(within.max()) + 1)
    sizes = np.bincount(labels.ravel(), minlength=len(parents))
    for parent in range(within.max() + 1):
        parts = [n for n in np.argsort(-sizes, kind="stable") if parents[n] == parent and sizes[n]]
        numbers[parts] = [parent, *(next(following) for _ in parts[1:])]
    return numbers[labels]


def without_strays(labels: Array, planes: Array) -> Array:
    """Move each part that is far from its label's colour to a label that is much nearer.

    A landscape has more regions than labels, and a pale sky may have been merged with a forest.
    """
    colours = wide_blur(planes, _REACH * math.sqrt(labels.size) / 2)
    medians = [np.median(colours[:, labels == n], axis=1) for n in range(labels.max() + 1)]
    distances = np.array([np.abs(colours - m[:, None, None]).mean(axis=0) for m in medians])
    own = np.take_along_axis(distances, labels[None].astype(np.intp), 0)[0]
    is_stray = own > 2 * distances.min(axis=0) + _STRAY
    return largest_first(np.where(is_stray, distances.argmin(axis=0), labels))
