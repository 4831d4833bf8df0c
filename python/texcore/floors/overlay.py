"""A second material on a floor, which a mask and the two heights let in."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore.floors.offset_map import OffsetMap, Window, bilinear
from texcore.materials.channels import COLOURS, ROLES, packing_of
from texcore.materials.export.pixels import packed
from texcore.materials.material import Material
from texcore.materials.mixing.paint import Paint
from texcore.materials.record import Dimensions
from texcore.pixels.arrays import cast_like
from texcore.pixels.conversion import conformed, white_of
from texcore.pixels.srgb import to_linear
from texcore.runtime.types import Array, Shape

FADE = 0.08  # the shaders hold the same number
_SPREAD = 0.08  # of a tile: how far the heights may move a painted border
_MASK_SIDES = 512, 2048
_DEVIATIONS = 3  # a difference in height of this many outweighs all but full paint


class Overlay(NamedTuple):
    material: Material
    offsets: OffsetMap
    scale: tuple[float, float]  # its tiles to one of the first material's, across and down
    levels: tuple[float, float, float]  # see `cover`
    weights: Array | None  # uint8, over the whole floor. With none, vertex colours decide

    @classmethod
    def of(
        cls, first: Material, second: Material, offsets: OffsetMap, coverage: Array | None
    ) -> Overlay:
        """Both have a height. Without two widths, their tiles are equally wide."""
        across = first.width / second.width if first.width and second.width else 1
        ours, theirs = (
            Dimensions(each.aspect).aspect_of(each.maps["color"].shape) for each in (first, second)
        )
        heights = [each.maps["height"] / white_of(each.maps["height"]) for each in (first, second)]
        below, above = (1 / (_DEVIATIONS * max(float(h.std()), 0.02)) for h in heights)
        offset = below * float(heights[0].mean()) - above * float(heights[1].mean())
        weights = None if coverage is None else weights_of(coverage, offsets.repeats)
        scale = across, across * theirs / ours
        return cls(second, offsets, scale, (below, above, offset), weights)

    def cover(self, weight: Array, first: Array, second: Array) -> Array:
        """How much of the second shows, from the mask's weight and the heights, all 0 to 1."""
        rise = np.clip(second * self.levels[1] - first * self.levels[0] + self.levels[2], -1, 1)
        share = np.clip(((2 * weight - 1) * (1 + FADE) + rise) / (2 * FADE) + 0.5, 0, 1)
        return share * share * (3 - 2 * share)

    def drawn_over(
        self, picture: Array, heights: Array, role: str, window: Window, soft: bool, threads: int
    ) -> Array:
        """`picture` and `heights` show the first material in this window."""
        assert self.weights is not None
        shape: Shape = len(picture), picture.shape[1]
        across, down = self.scale
        own = Window(*np.multiply(window, (down, across, down, across)))
        theirs = self.offsets.draw(self._map_like(picture, role), shape, own, soft, threads)
        rises = self.offsets.draw(self.material.maps["height"], shape, own, soft, threads)
        rows, cols = (places / self.offsets.repeats for places in window.places(shape))
        weights = np.pad(self.weights, (0, 1), "wrap")[..., None] / np.float32(255)
        weight = bilinear(weights, *np.broadcast_arrays(rows[:, None], cols))[..., 0]
        cover = self.cover(weight, heights / white_of(heights), rises / white_of(rises))
        if picture.ndim == 3:
            cover = cover[..., None]
        return cast_like(picture + cover * (theirs.astype(np.float32) - picture), picture.dtype)

    def _map_like(self, picture: Array, role: str) -> Array:
        """Its own map, or the usual value, with the type and the channels of the first's."""
        maps = self.material.maps | self.material.extras
        if role not in ROLES:
            return conformed(maps.get(role, np.zeros((1, 1), np.uint8)), picture, f"the {role} map")
        image = conformed(packed(maps, packing_of(role)), picture, f"the {role} map")
        return to_linear(image) if role in COLOURS and image.dtype.kind == "f" else image


def weights_of(coverage: Array, repeats: int) -> Array:
    """A painted mask with its borders spread, so that the heights have room to shape them."""
    down, across = np.clip(coverage.shape, *_MASK_SIDES).tolist()
    sigma = _SPREAD * np.sqrt(down * across) / repeats
    return cast_like(127.5 * (Paint.of(coverage).loosened((down, across), sigma) + 1), np.uint8)


def with_height(material: Material, threads: int) -> Material:
    """A copy that has a height of whole numbers, which is what a shader will read."""
    whole = material if "height" in material.maps else material.completed(threads=threads)
    whole = whole._copy()
    height = packed(whole.maps, packing_of("height"))[..., 0]
    whole.maps = whole.maps | {"height": height}
    return whole
