"""Telling when pairs of pixels cannot describe a photo.

The Gibbs fill matches every histogram that it is given, so those cannot show its failure. Outlines,
cracks and smooth shading can: they make nearby gradients point the same way, and pairs do not.
"""

from __future__ import annotations

import warnings

import numpy as np

from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.filters import gradients
from texcore.runtime.types import Array

# Moss, rust, sand, bark and wood keep 0.87 or more. Fruit, leaves and pebbles keep 0.73 to 0.85.
_LEAST_KEPT = 0.86
_LEAST_SIDE = 64  # a smaller picture gives too noisy a figure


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
