"""What the user has chosen for a floor or a mix. Both start from the first view's material."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

import texcore
from texcore.floors.floor import offset_map_of, overlay_of
from texcore.floors.overlay import weights_of
from texcore.options.materials import Detiling, Mixing
from texcore.options.photos import Tiling
from texcore.pixels.axes import Axes
from texcore.pixels.masks import as_coverage
from texcore.runtime.types import Array, Shape
from texcore.studio import pictures
from texcore.studio.advice import finding_of
from texcore.studio.command import Command, flags_for
from texcore.studio.settings import Settings
from texcore.studio.source import Source
from texcore.studio.strokes import Stroke, painted
from texcore.studio.tasks import Task
from texcore.studio.tile_settings import TileSettings

_MASK_SIDE, _PATH_SIDE = 256, 1024


@dataclass(frozen=True, eq=False)
class PairSettings(Settings):
    """The first view's material, perhaps a second, and the strokes that say where that goes."""

    tile: TileSettings
    second: TileSettings | None = None
    strokes: tuple[Stroke, ...] = ()

    @property
    def source(self) -> Source:
        return self.tile.source

    def _second_draft(self, task: Task) -> texcore.Material | None:
        if self.second is None:
            return None
        earlier = len(task.warnings)
        second, source = _in_srgb(self.second, task), self.second.source
        # The second material has no controls of its own, so no advice on it could be followed.
        task.warnings[earlier:] = [
            f"About {source.path.name}: {finding_of(warning)}"
            for warning in (*source.warnings, *task.warnings[earlier:], *second.doubts)
        ]
        return second

    def _material_commands(self, *later_files: str) -> list[Command]:
        """One for each material. The second is renamed if another file has its name."""
        stem, first = self.source.stem, self.tile.command("separate")
        if self.second is None:
            return [first]
        source, output = self.second.source, f"{stem}-second.zip"
        taken = self.source.argument, first.output, *first.images, output, *later_files
        if source.argument.casefold() in map(str.casefold, taken):
            name = f"{stem}-other{source.path.suffix}"
            source = replace(source, argument=name, is_offered=True)
        return [first, replace(self.second.command("separate"), inputs=[source], output=output)]


@dataclass(frozen=True, eq=False)
class FloorSettings(PairSettings):
    aspect: float = 1  # of the tile on which the strokes were painted: its width over its height
    # The last floor and its warnings, which changed copies share, since strokes do not alter it.
    _last_floor: dict[object, tuple[texcore.Floor, list[str]]] = field(
        default_factory=dict, repr=False
    )

    @property
    def tiles(self) -> Shape:
        """How many are shown down and across. A road or a trim is one tile broad."""
        wraps, repeats = Axes.checked(self.tile.value_of(Tiling.axes)), self.repeats
        return repeats if wraps.vertical else 1, repeats if wraps.horizontal else 1

    @property
    def repeats(self) -> int:
        return int(self.value_of(Detiling.repeats))

    def unpainted(self, task: Task) -> texcore.Floor:
        key = self.tile, self.second, self.repeats, self.rng
        if (last := self._last_floor.get(key)) is None:
            first, second = _in_srgb(self.tile, task), self._second_draft(task)
            floor = texcore.detile(first, second=second, **self._options(), progress=task.report)
            self._last_floor.clear()
            last = self._last_floor[key] = floor, list(task.warnings)
        task.warnings[:] = last[1]
        return last[0]

    def draft(self, task: Task) -> texcore.Floor:
        floor, mask = self.unpainted(task), self.mask()
        overlay = overlay_of(floor)
        if overlay is None or mask is None:
            return floor
        overlay = overlay._replace(weights=weights_of(as_coverage(mask, "mask"), floor.repeats))
        return texcore.Floor(floor.material, offset_map_of(floor), floor.options, overlay)

    def _options(self) -> dict[str, Any]:
        return self.keywords(Detiling) | self.tile.keywords(Tiling.axes) | {"rng": self.rng}

    def mask(self) -> Array | None:
        """Over the whole floor, so a road's is repeated sideways. None if no paint is left."""
        if self.second is None:
            return None
        sides = np.multiply(self.tiles, (1, self.aspect))
        down, across = np.ceil(sides * _PATH_SIDE / sides.max()).astype(int).tolist()
        shown = painted(self.strokes, (down, across)) > 0
        return np.tile(shown, self.repeats // np.array(self.tiles)) if shown.any() else None

    def command(self, layout: str) -> Command:
        path, output = f"{self.source.stem}-path.png", f"{self.source.stem}-floor.zip"
        before = self._material_commands(path, output)
        options, images = {}, {}
        if self.second:
            options["with"] = before[1].output
        if (mask := self.mask()) is not None:
            options["mask"], images[path] = path, mask.view
        flags = flags_for(options | {"layout": layout} | self._options(), Detiling)
        return Command("detile", [before[0].output], output, flags, images, before=before)


@dataclass(frozen=True, eq=False)
class MixSettings(PairSettings):
    def draft(self, task: Task) -> texcore.Material:
        first, second = _in_srgb(self.tile, task), self._second_draft(task)
        if second is None:
            return first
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
        mask, output = f"{self.source.stem}-mask.png", f"{self.source.stem}-mix.zip"
        before = self._material_commands(mask, output)
        options, images = self._options(), {}
        if self.strokes:
            options["mask"], images[mask] = mask, self.mask
        flags = flags_for(options | {"layout": layout, "rng": self.rng}, Mixing)
        inputs = [each.output for each in before]
        return Command("mix", inputs, output, flags, images, before=before)


def _in_srgb(tile: TileSettings, task: Task) -> texcore.Material:
    draft = tile.draft(task)
    draft.maps["color"] = pictures.in_srgb(draft.maps["color"], tile.source.tags)
    return draft
