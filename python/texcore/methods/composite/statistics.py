"""The histograms that define the subtextures, and the distances between them."""

from __future__ import annotations

import warnings
from typing import NamedTuple

import numpy as np

from texcore._kernels import composite as kernels
from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.filters import gradients
from texcore.pixels.axes import Axes
from texcore.runtime.types import Array

_MOST_COUNTED = 2**17  # counting more pixels than this takes longer and gains nothing

# Moss, rust, sand, bark and wood keep 0.87 or more. Fruit, leaves and pebbles keep 0.73 to 0.85.
_LEAST_KEPT = 0.86
_LEAST_SIDE = 64  # a smaller picture gives too noisy a figure


class LabelledImage(NamedTuple):
    levels: Array  # (B, H, W) uint8
    labels: Array  # (H, W) uint8
    label_count: int
    tileable: Axes | bool = False

    def row_step(self, pixels: int = _MOST_COUNTED) -> int:
        """Count every so many rows to see about this many pixels.

        The step is odd, so that it cannot lock on to a pattern that repeats every two rows.
        """
        return self.labels.size // pixels | 1

    def differences(self, offsets: Array, row_step: int, threads: int) -> Array:
        """Counts for (offset, band, head label, tail label, difference)."""
        return kernels.count_differences(self, offsets, row_step, threads)


class Tables(NamedTuple):
    """Histograms or potentials, one in each row, laid out as in gibbs.hpp."""

    marginal: Array
    same_pixel: Array  # joint histograms of two bands; not in the paper, they stop false colours
    difference: Array

    @classmethod
    def zeros(cls, labels: int, bands: int, types: int, dtype: type) -> Tables:
        return cls(
            np.zeros((labels * bands, kernels.LEVELS), dtype),
            np.zeros((labels * bands * (bands - 1) // 2, kernels.LEVELS**2), dtype),
            np.zeros((types, kernels.DIFFERENCES), dtype),
        )


class Subtextures(NamedTuple):
    """The selected clique types, and the exemplar's histograms that a synthesis must match.

    A clique is a pair of pixels, called its head and its tail, at a fixed offset.
    """

    types: Array  # (T, 5) int32: head label, tail label, band, offset down, offset across
    reference: Tables
    label_count: int

    @property
    def band_count(self) -> int:
        return len(self.reference.marginal) // self.label_count

    def knits(self, enabled: bool) -> Array:
        """A (K, K) mask of the pairs of labels that have no clique type between them.

        Across such a border, each pixel applies its own label's clique types to its neighbours, so
        that the two subtextures join smoothly. This is called knitting.
        """
        knits = np.full((self.label_count,) * 2, enabled, np.uint8)
        heads, tails = self.types[:, :2].T
        knits[heads, tails] = knits[tails, heads] = 0
        return knits


def shares(counts: Array) -> Array:
    """Scale each histogram to sum to 1. An empty one stays empty."""
    return np.divide(counts, np.maximum(counts.sum(axis=-1, keepdims=True), 1), dtype=np.float32)


def half_plane(length: int, thinned: bool = False) -> Array:
    """The (N, 2) offsets up to this length, shortest first, without their opposites.

    With `thinned`, most long offsets are left out, which makes selection quicker.
    """
    down, across = np.mgrid[: length + 1, -length : length + 1].reshape(2, -1)
    lengths = np.hypot(down, across)
    kept = ((down > 0) | (across > 0)) & (lengths <= length)
    if thinned:
        kept &= (lengths <= 5) | (down * across == 0) | (down % 2 + across % 2 == 0)
    order = np.argsort(lengths[kept], kind="stable")
    return np.column_stack([down[kept], across[kept]])[order].astype(np.int32)


def clique_weights(pairs: Array, offsets: Array) -> Array:
    """Eqs. 1 and 2, from the number of pairs for each (offset, head label, tail label)."""
    most = max(pairs.max(), 1)
    squared = (offsets**2).sum(axis=1)
    shortness = 1 - squared / (np.sqrt(squared.max()) + 1) ** 2
    between = shortness[:, None, None] * pairs.max(axis=0) / most
    return np.where(np.eye(pairs.shape[1], dtype=bool), pairs / most, between)


# The Gibbs fill matches every histogram that it is given, so those cannot show its failure.
# Outlines, cracks and smooth shading can: they make nearby gradients point the same way, and pairs
# do not.
def coherence(planes: Array) -> Array:
    """How well the gradients around each pixel agree, from 0 to 1, by the structure tensor."""
    down, across = gradients(gaussian_blur(planes.mean(axis=0), 0.5))
    a, b, c = gaussian_blur(np.array([down * down, across * across, down * across]), 1.5)
    return np.hypot(a - b, 2 * c) / (a + b + 1e-3)


def coherence_by_label(planes: Array, labels: Array) -> Array | None:
    if min(labels.shape) < _LEAST_SIDE:
        return None
    sums = np.bincount(labels.ravel(), coherence(planes).ravel())
    return np.clip(sums / np.bincount(labels.ravel()), 0, 1).astype(np.float32)


def warn_of_lost_shapes(planes: Array, layout: Array, expected: Array | None) -> None:
    if expected is None or min(layout.shape) < _LEAST_SIDE:
        return
    if coherence(planes).mean() < _LEAST_KEPT * expected[layout].mean():
        warnings.warn(
            "the exemplar has outlines, cracks or objects that pairs of pixels cannot describe, "
            "so they came out fuzzy: use --fill quilt (in Python, fill='quilt')",
            stacklevel=4,
        )
