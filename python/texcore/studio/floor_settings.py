"""What the user has chosen for a floor or a mix. Both start from the first view's material."""

from __future__ import annotations

from dataclasses import dataclass, replace

import texcore
from texcore.options.materials import Detiling, Mixing
from texcore.options.photos import Tiling
from texcore.runtime.types import Array
from texcore.studio import pictures
from texcore.studio.command import Command, flags_for
from texcore.studio.settings import Settings
from texcore.studio.source import Source
from texcore.studio.strokes import Stroke, painted
from texcore.studio.tasks import Task
from texcore.studio.tile_settings import TileSettings

_MASK_SIDE = 256


@dataclass(frozen=True, eq=False)
class FloorSettings(Settings):
    tile: TileSettings

    def draft(self, task: Task) -> texcore.Floor:
        material = _in_srgb(self.tile, task)
        return texcore.detile(
            material, **self.keywords(Detiling), rng=self.rng, progress=task.report
        )

    def command(self, layout: str) -> Command:
        material, output = self.tile.command("separate"), f"{self.tile.source.stem}-floor.zip"
        flags = flags_for(self.keywords(Detiling) | {"layout": layout, "rng": self.rng}, Detiling)
        return Command("detile", [material.output], output, flags, before=[material])


@dataclass(frozen=True, eq=False)
class MixSettings(Settings):
    tile: TileSettings
    second: TileSettings | None = None
    strokes: tuple[Stroke, ...] = ()

    @property
    def source(self) -> Source:
        return self.tile.source

    def draft(self, task: Task) -> texcore.Material:
        first = _in_srgb(self.tile, task)
        if self.second is None:
            return first
        mask = self.mask() if self.strokes else None
        return first.mix(_in_srgb(self.second, task), mask, **self.keywords(Mixing), rng=self.rng)

    def mask(self) -> Array:
        shape = self.tile.value_of(Tiling.shape) or self.source.shape
        return painted(self.strokes, pictures.fitted(shape, _MASK_SIDE)) > 0

    def command(self, layout: str) -> Command:
        if self.second is None:
            return self.tile.command(layout)
        stem, first = self.source.stem, self.tile.command("separate")
        second = replace(self.second.command("separate"), output=f"{stem}-second.zip")
        options = self.keywords(Mixing)
        images = {}
        if self.strokes:
            options, images = {"mask": f"{stem}-mask.png"}, {f"{stem}-mask.png": self.mask}
        flags = flags_for(options | {"layout": layout, "rng": self.rng}, Mixing)
        inputs, output = [first.output, second.output], f"{stem}-mix.zip"
        return Command("mix", inputs, output, flags, images, before=[first, second])


def _in_srgb(tile: TileSettings, task: Task) -> texcore.Material:
    draft = tile.draft(task)
    draft.maps["color"] = pictures.in_srgb(draft.maps["color"], tile.source.tags)
    return draft
