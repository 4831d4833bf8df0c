"""A material as it is to be written."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from texcore.materials.export.layouts import Texture, textures_of
from texcore.materials.export.pixels import Maps
from texcore.materials.record import Dimensions


class Export(NamedTuple):
    """A material as it is to be written. Its maps have been checked, and include the extra ones."""

    maps: Maps
    dimensions: Dimensions
    name: str
    layout: str
    pack: Mapping[str, str]
    inches: tuple[float, float] | None = None  # the width and height of a scan
    companions: Callable[[Export], dict[str, bytes]] | None = None  # further files, as a floor's
    own_suffixes: tuple[str, ...] = ("preview",)  # of the pictures that are not maps

    @property
    def textures(self) -> list[Texture]:
        return textures_of(self.maps, self.layout, self.pack, self.own_suffixes)

    @property
    def tiling(self) -> tuple[float, float] | None:
        """The repeats in one unit of square UVs, if the tile has a true size or proportions."""
        width, aspect = self.dimensions.width, self.dimensions.aspect_of(self.maps["color"].shape)
        if not width and aspect == 1:
            return None
        return 1 / (width or 1), aspect / (width or 1)
