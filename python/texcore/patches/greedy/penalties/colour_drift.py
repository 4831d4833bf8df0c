"""Steers each part of an output toward a colour that varies slowly from place to place."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from texcore.imageops.colour_pca import ColourPca
from texcore.imageops.filters import window_sums
from texcore.patches.features import Features
from texcore.patches.greedy.penalties.phase import turned_to
from texcore.runtime.types import Array, Shape

_WAVES = 24
_WAVELENGTHS = 1.6, 3  # in exemplar sides
# An exemplar may only show how one colour turns into another, and not the way back. Round a tile,
# that way must be taken in small steps, or it is left to one straight cut at the wrap.
_TILE_COST = 12
_LEAST_SHARE = 0.2  # of the variance, in the means of patches


@dataclass(frozen=True)
class ColourDriftPenalty:
    """Parts made apart, such as a tile's two ends, would otherwise meet as red against blue."""

    plane: Array  # the reduced atlas along its main colour axis
    reduction: int
    tones: Array  # the sorted means of that plane under patches
    frequencies: Array  # (K, 2) cycles a pixel
    at_origin: Array  # (K,) complex
    cost: float

    @classmethod
    def of(
        cls,
        features: Features,
        reduction: int,
        patch: Shape,
        cost: float,
        seed: int,
        period: Shape | None,
    ) -> ColourDriftPenalty | None:
        """None for an even texture, whose chunks meet well anyway."""
        planes = features.reduced(reduction)
        plane = ColourPca.of(features.sample_of(planes, reduction)).project(planes)[0]
        allowed = features.atlas.allowed_corners(patch)[::reduction, ::reduction].view(bool)
        tones = _means(plane, patch, reduction)[: len(allowed), : allowed.shape[1]][allowed]
        if not len(tones) or tones.var() < _LEAST_SHARE * features.variance:
            return None
        lengths, angles, phases = np.random.default_rng(seed).random((3, _WAVES))
        side = math.sqrt(math.prod(features.atlas.entries[0].shape))
        if period:
            side, cost = min(side, max(period) / 2), cost * _TILE_COST
        waves = np.exp(2j * np.pi * angles) / (side * np.interp(lengths, (0, 1), _WAVELENGTHS))
        frequencies = np.column_stack([waves.real, waves.imag])
        if period:  # the field must repeat as the output does
            frequencies = np.where(
                period, np.rint(frequencies * period) / np.maximum(period, 1), frequencies
            )
        at_origin = np.exp(2j * np.pi * phases)
        return cls(plane, reduction, np.sort(tones), frequencies, at_origin, cost)

    def shifted(self, origin: Shape) -> ColourDriftPenalty:
        return replace(self, at_origin=self.at_origin * turned_to(self.frequencies, origin))

    def planes(self, patch: Shape) -> Array:
        means = _means(self.plane, patch, self.reduction)
        return np.array([means**2, means, np.ones_like(means)], np.float32)

    def factors(self, places: Array) -> Array:
        """With the planes, they sum to the cost times (a patch's mean - the wanted one)^2."""
        waves = self.at_origin * np.exp(2j * np.pi * (places @ self.frequencies.T))
        normal = waves.real.sum(axis=1) * math.sqrt(2 / _WAVES)
        ranks = len(self.tones) / (1 + np.exp(-1.702 * normal))  # nearly the normal's own CDF
        wanted = self.tones.take(ranks.astype(int), mode="clip")
        return self.cost * np.column_stack([np.ones(len(places)), -2 * wanted, wanted**2])


def is_uneven(features: Features, patch: int) -> bool:
    """Whether the exemplar's colour varies so broadly that it has to be steered."""
    return ColourDriftPenalty.of(features, 2, (max(patch, 2),) * 2, 1, 0, None) is not None


def _means(plane: Array, patch: Shape, reduction: int) -> Array:
    window = patch[0] // reduction, patch[1] // reduction
    return window_sums(plane, window) / math.prod(window)
