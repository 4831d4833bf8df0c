"""The values that patches are compared by: the exemplars and their maps, as planes of floats."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from texcore.imageops.periodicity.pattern import exact_lattice
from texcore.imageops.resampling import shrunk_planes
from texcore.patches.atlas import Atlas
from texcore.patches.exemplars import Exemplars, Map
from texcore.pixels.arrays import channel_count
from texcore.pixels.conversion import luminance
from texcore.pixels.normalization import Normalization
from texcore.runtime.types import Array

_SAMPLE = 20_000
_DEPTH_WEIGHT, _TOLL = 16, 0.3


class Features:
    def __init__(self, atlas: Atlas, exemplars: Exemplars) -> None:
        self.atlas, self._pattern = atlas, exemplars.pattern
        images, maps, depth = exemplars.images, exemplars.maps, exemplars.depth
        self.usable = atlas.allowed_corners((1, 1)).view(bool)
        stride = math.isqrt(np.count_nonzero(self.usable) // _SAMPLE) | 1
        rows, cols = np.nonzero(self.usable[::stride, ::stride])
        if len(rows) < _SAMPLE // 4:  # a mask in step with the stride, or simply few pixels
            stride, (rows, cols) = 1, np.nonzero(self.usable)
        self._sample = rows * stride, cols * stride
        self._channels = channel_count(images[0])
        self._reductions: dict[int, Array] = {}

        layers = [self._planes_of(Map(images), "exemplar")]
        variance = self.variance_of(layers[0])
        for i, extra in enumerate(maps):
            if extra.weight > 0:
                planes = self._planes_of(extra, f"map {i}")
                layers.append(
                    planes * variance_scale(self.variance_of(planes), extra.weight * variance)
                )
        self.objects = {"deepest": 0.0, "toll": 0.0}  # see csrc/patches/source_map.hpp
        if depth is not None:
            deepest = math.sqrt(_DEPTH_WEIGHT * variance)
            layers.append(np.float32(deepest) * np.moveaxis(atlas.of([depth]), 2, 0))
            self.objects = {"deepest": deepest, "toll": _TOLL * deepest**2 * float(1 - depth.min())}
        self.planes = np.concatenate(layers) if len(layers) > 1 else layers[0]
        self.variance = self.variance_of(self.planes) if len(layers) > 1 else variance

    def sample_of(self, planes: Array, reduction: int = 1) -> Array:
        """(C, N): the values at usable pixels, or an even sample of them."""
        at = self._sample[0] // reduction * planes.shape[2] + self._sample[1] // reduction
        return planes.reshape(len(planes), -1).take(at, axis=1)

    def variance_of(self, planes: Array, reduction: int = 1) -> float:
        """Summed over the planes. At least 1, so that a flat image still has a scale."""
        return max(float(self.sample_of(planes, reduction).var(axis=1, dtype=float).sum()), 1.0)

    def reduced(self, reduction: int) -> Array:
        if reduction not in self._reductions:
            self._reductions[reduction] = shrunk_planes(self.planes, reduction)
        return self._reductions[reduction]

    @property
    def colours(self) -> Array:
        return self.planes[: self._channels]

    def luminance(self, reduction: int = 1) -> Array:
        return luminance(self.reduced(reduction)[: self._channels])

    def first_entry(self, reduction: int = 1) -> tuple[slice, slice]:
        rows, cols = (
            slice(start // reduction, max((start + side) // reduction, start // reduction + 1))
            for start, side in zip(self.atlas.corners[0], self.atlas.entries[0].shape, strict=True)
        )
        return rows, cols

    @cached_property
    def lattice_vectors(self) -> Array | None:
        grey = self.planes[: self._channels, *self.first_entry()]
        vectors = (self._pattern or exact_lattice(luminance(grey))).vectors
        return vectors if vectors is not None and len(vectors) == 2 else None

    def _planes_of(self, layer: Map, name: str) -> Array:
        pixels = self.atlas.of(layer.image, layer.normal)
        self.atlas.require_finite(pixels, layer.image, name)
        return Normalization.of([pixels]).planes(pixels)


def variance_scale(variance: float, wanted: float) -> np.float32:
    return np.float32(math.sqrt(wanted / variance))
