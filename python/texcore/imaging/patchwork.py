"""A finished arrangement of patches, which can be drawn from any map of the exemplars."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from texcore._kernels import rendering
from texcore.imaging.atlas import Atlas
from texcore.imaging.pixels import Array, cast_like


@dataclass(frozen=True)
class Patchwork:
    atlas: Atlas
    index: Array  # (H, W) int32: each pixel's place in the flattened atlas
    feather: bool = False

    def source(self) -> Array:
        coordinates = self.atlas.assemble([sheet.coordinates() for sheet in self.atlas.sheets])
        return rendering.gather(coordinates, self.index, 1)

    def draw(self, images: Sequence[Array], blend: bool, threads: int) -> Array:
        atlas = self.atlas.assemble(self.atlas.cut_from(images))
        picture = rendering.gather(atlas, self.index, threads)
        if blend and self.feather:
            for channel in range(atlas.shape[2]):
                plane = atlas[..., channel].astype(np.float32)
                change = rendering.feather(plane, self.index, threads)
                picture[..., channel] = cast_like(picture[..., channel] + change, atlas.dtype)
        return picture.reshape(self.index.shape + images[0].shape[2:])
