"""One height for the two materials, and the slopes and shade that their border adds."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore.imageops.blurs import wide_blur
from texcore.imageops.resampling import resized
from texcore.materials.estimation.shading import occlusion_of
from texcore.options.materials import Mixing
from texcore.pixels.axes import Axes
from texcore.runtime.types import Array

_BEVEL, _LEAST_BEVEL = 0.004, 3  # the width of the second's rim: a share of the side, and pixels
_THICKNESS = 0.0025  # of the side: the least by which a layer stands above what it covers
_SHADE_SIDE = 512


class JoinedRelief(NamedTuple):
    """Heights are in pixels."""

    first: Array
    second: Array
    cover: Array
    height: Array
    wraps: Axes

    @classmethod
    def of(
        cls, first: Array, second: Array, cover: Array, wraps: Axes, mix: Mixing
    ) -> JoinedRelief:
        """The second lies on what it covers, and falls to the first's height along its own rim."""
        side = float(np.sqrt(cover.size))
        bevel = max(_BEVEL * side, _LEAST_BEVEL)
        # Moss and snow are coats, through which the shape of the ground shows.
        laid = second + max(mix.bias, mix.softness) * first
        step = cover.size // 200_000 | 1
        gaps = (first - laid).ravel()[::step][cover.ravel()[::step] > 0.5]
        if gaps.size:  # a filling stays below the tops that it hides, and a layer rises over them
            laid += np.quantile(gaps, np.interp(mix.bias, (-1, 0), (0.3, 0.85)))
            laid += _THICKNESS * side * (1 + min(mix.bias, 0)) * (1 - mix.softness)
        # A blur halves the cover at a crisp border, so this rises from 0 there to 1 past the rim.
        inside = np.clip((2 * wide_blur(cover, bevel, wraps) - cover) / (0.99 * cover + 1e-6), 0, 1)
        weight = cover * inside * inside * (3 - 2 * inside)
        return cls(first, second, cover, first + weight * (laid - first), wraps)

    def added_slope(self, axis: int) -> Array:
        """What the mix of the two materials' own normals lacks."""
        height, first, second = (
            self._slope(plane, axis) for plane in (self.height, self.first, self.second)
        )
        return height - first - self.cover * (second - first)

    def added_shade(self) -> Array:
        """The share of the sky that is left, of what each material saw on its own."""
        scale = min(_SHADE_SIDE / np.sqrt(self.cover.size), 1)
        shape = tuple(max(round(side * scale), 1) for side in self.cover.shape)
        height, first, second, cover = (
            resized(plane[None], shape, self.wraps)[0]
            for plane in (self.height, self.first, self.second, self.cover)
        )
        seen, ours, theirs = (
            occlusion_of(plane * scale, self.wraps) for plane in (height, first, second)
        )
        left = seen / (ours + cover.clip(0, 1) * (theirs - ours))
        return resized(left[None], self.cover.shape, self.wraps)[0].clip(0, 1)

    def _slope(self, plane: Array, axis: int) -> Array:
        if self.wraps[axis] or plane.shape[axis] < 2:
            return (np.roll(plane, -1, axis) - np.roll(plane, 1, axis)) / 2
        return np.gradient(plane, axis=axis)
