"""Giving each label of a new layout the share of the area that it has in the example."""

from __future__ import annotations

import math

import numpy as np

from texcore.imageops.blurs import wide_blur
from texcore.pixels.axes import Axes
from texcore.pixels.labels import one_hot
from texcore.runtime.types import Array

_ROUNDS = 4
_REACH = 0.3  # how far a border may move, as a share of the distance between borders
_MOST_BONUS = 0.98  # a bonus of 1 could turn the middle of a region, far from any border
_NEAR = 0.01  # a label spreads only to where it has at least this share of the surroundings
_SAMPLE = 2**16


def with_proportions(
    labels: Array, proportions: Array, slack: float, tileable: Axes | bool, threads: int = 1
) -> Array:
    """Move the borders between labels until every share is within about `slack` of its own.

    The move wears away fine detail, so it goes no further than that.
    """
    planes = one_hot(labels, len(proportions))
    borders = np.count_nonzero(np.diff(labels, axis=0)) + np.count_nonzero(np.diff(labels, axis=1))
    excess = planes.mean(axis=(1, 2)) - proportions
    if not borders or np.abs(excess).max() <= slack:
        return labels
    wanted = (proportions + excess * slack / np.abs(excess).max()).clip(0, 1)
    reach = max(round(min(_REACH * labels.size / borders, min(labels.shape) / 6)), 1)
    around = softened(planes, reach, tileable, threads)
    # A pixel may change only to the nearest other label. Otherwise a scarce label would grow as
    # a rim along the borders of others.
    rival = one_hot(_nearest_other(planes, reach, tileable, threads), len(planes))
    planes = np.where(planes + rival > 0, planes + around, np.float32(-2))
    sample = planes.reshape(len(planes), -1)[:, :: labels.size // _SAMPLE | 1]
    bonus = np.zeros((len(planes), 1), np.float32)
    for _ in range(_ROUNDS):
        for label, share in enumerate(wanted):
            behind = np.delete(sample + bonus, label, axis=0).max(axis=0) - sample[label]
            bonus[label] = np.clip(np.quantile(behind, share), -_MOST_BONUS, _MOST_BONUS)
    planes += bonus[..., None]
    return np.asarray(planes.argmax(axis=0), labels.dtype)


def _nearest_other(planes: Array, reach: int, tileable: Axes | bool, threads: int) -> Array:
    """For each pixel, the first other label that ever wider blurs bring to it, or else -1."""
    nearest = np.full(planes.shape[1:], -1)
    for radius in np.unique(np.ceil(np.geomspace(1, reach, 5)).astype(int)).tolist():
        others = softened(planes, radius, tileable, threads) - 2 * planes
        found = (nearest < 0) & (others.max(axis=0) > _NEAR)
        nearest[found] = others.argmax(axis=0)[found]
    return nearest


def softened(planes: Array, radius: int, tileable: Axes | bool, threads: int = 1) -> Array:
    """A blur that spreads a border over about this radius twice, and over a pixel at least."""
    return wide_blur(planes, math.sqrt(2 * max(radius * (radius + 1), 2)), tileable, threads)
