"""What the user has chosen for a floor or a mix. Both start from the first view's material."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import texcore
from texcore.options.materials import Detiling, Mixing
from texcore.options.photos import Tiling
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array
from texcore.studio import pictures
from texcore.studio.advice import finding_of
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
        if self.tile.value_of(Tiling.axes) != "both":
            raise InputError(
                "a floor needs a tile that repeats both ways: make one in the first view"
            )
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
        earlier = len(task.warnings)
        second, source = _in_srgb(self.second, task), self.second.source
        # The second material has no controls of its own, so no advice on it could be followed.
        task.warnings[earlier:] = [
            f"About {source.path.name}: {finding_of(warning)}"
            for warning in (*source.warnings, *task.warnings[earlier:], *second.doubts)
        ]
        mask = self.mask() if self.strokes else None
        return first.mix(second, mask, **self._options(), rng=self.rng)

    def _options(self) -> dict[str, Any]:
        options = self.keywords(Mixing)
        if self.strokes:
            options.pop("share", None)
        return options

    def mask(self) -> Array:
        shape = self.tile.value_of(Tiling.shape) or self.source.shape
        return painted(self.strokes, pictures.fitted(shape, _MASK_SIDE)) > 0

    def command(self, layout: str) -> Command:
        if self.second is None:
            return self.tile.command(layout)
        stem, first = self.source.stem, self.tile.command("separate")
        between, mask, output = f"{stem}-second.zip", f"{stem}-mask.png", f"{stem}-mix.zip"
        source = self.second.source
        taken = self.source.argument, first.output, *first.images, between, mask, output
        if source.argument.casefold() in map(str.casefold, taken):
            name = f"{stem}-other{source.path.suffix}"
            source = replace(source, argument=name, is_offered=True)
        second = replace(self.second.command("separate"), inputs=[source], output=between)
        options, images = self._options(), {}
        if self.strokes:
            options["mask"], images[mask] = mask, self.mask
        flags = flags_for(options | {"layout": layout, "rng": self.rng}, Mixing)
        inputs = [first.output, between]
        return Command("mix", inputs, output, flags, images, before=[first, second])


def _in_srgb(tile: TileSettings, task: Task) -> texcore.Material:
    draft = tile.draft(task)
    draft.maps["color"] = pictures.in_srgb(draft.maps["color"], tile.source.tags)
    return draft
