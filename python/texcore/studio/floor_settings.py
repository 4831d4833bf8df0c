"""What the user has chosen for a floor or a mix. Both start from the first view's material."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import texcore
from texcore.runtime.types import Array
from texcore.studio import pictures
from texcore.studio.command import Command, flags_for
from texcore.studio.source import Source
from texcore.studio.strokes import Stroke, painted
from texcore.studio.tasks import Task
from texcore.studio.tile_settings import TileSettings

_MASK_SIDE = 256


@dataclass(frozen=True, eq=False)
class FloorSettings:
    tile: TileSettings
    repeats: int = 8
    rng: int = 1

    def draft(self, task: Task) -> texcore.Floor:
        material = _in_srgb(self.tile, task)
        return texcore.detile(material, self.repeats, rng=self.rng, progress=task.report)

    def command(self, layout: str) -> Command:
        material, output = self.tile.command("separate"), f"{self.tile.source.stem}-floor.zip"
        flags = flags_for({"repeats": self.repeats, "layout": layout, "rng": self.rng})
        return Command("detile", [material.output], output, flags, before=[material])


@dataclass(frozen=True, eq=False)
class MixSettings:
    tile: TileSettings
    second: TileSettings | None = None
    strokes: tuple[Stroke, ...] = ()
    share: float = 0.4
    rng: int = 1

    @property
    def source(self) -> Source:
        return self.tile.source

    def draft(self, task: Task) -> texcore.Material:
        first = _in_srgb(self.tile, task)
        if self.second is None:
            return first
        mask = self.mask() if self.strokes else None
        return first.mix(_in_srgb(self.second, task), mask, share=self.share, rng=self.rng)

    def mask(self) -> Array:
        shape = self.tile.shape or self.source.shape
        return painted(self.strokes, pictures.fitted(shape, _MASK_SIDE)) > 0

    def command(self, layout: str) -> Command:
        if self.second is None:
            return self.tile.command(layout)
        stem, first = self.source.stem, self.tile.command("separate")
        second = replace(self.second.command("separate"), output=f"{stem}-second.zip")
        options: dict[str, Any] = {"share": self.share}
        images = {}
        if self.strokes:
            options, images = {"mask": f"{stem}-mask.png"}, {f"{stem}-mask.png": self.mask}
        flags = flags_for(options | {"layout": layout, "rng": self.rng})
        inputs, output = [first.output, second.output], f"{stem}-mix.zip"
        return Command("mix", inputs, output, flags, images, before=[first, second])


def _in_srgb(tile: TileSettings, task: Task) -> texcore.Material:
    draft = tile.draft(task)
    draft.maps["color"] = pictures.in_srgb(draft.maps["color"], tile.source.tags)
    return draft
