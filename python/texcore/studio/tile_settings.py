"""What the user has chosen for a tile, as a call for the preview and as commands."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import texcore
from texcore.imageops.fitting import nearest_pixels
from texcore.materials.material import material_of, photo_tile, with_size
from texcore.materials.record import Dimensions
from texcore.materials.stones import id_colours
from texcore.options.kinds import Option
from texcore.options.materials import Controls, TrueSize
from texcore.options.photos import FOR_SCANS, Preparing, Tiling
from texcore.runtime.types import Array
from texcore.studio.command import Command, flags_for
from texcore.studio.joint_strokes import corrected
from texcore.studio.settings import Settings
from texcore.studio.source import Source
from texcore.studio.strokes import Stroke, painted
from texcore.studio.tasks import Task

LEAVE_OUT, KEEP = 1, 2  # the values of strokes
_FILE_NAMES = {"sample_mask": "use", "keep_mask": "keep", "elements": "elements"}


@dataclass(frozen=True, eq=False)
class TileSettings(Settings):
    source: Source
    strokes: tuple[Stroke, ...] = ()
    joint_strokes: tuple[Stroke, ...] = ()
    # The last tile, which changed copies share, since the material's controls do not alter it.
    _last_tile: dict[object, texcore.Tile] = field(default_factory=dict, repr=False)

    def default_of(self, option: Option[Any]) -> Any:
        return (
            FOR_SCANS.get(option.name, option.default) if self.source.material else option.default
        )

    def draft(self, task: Task) -> texcore.Material:
        if self.source.material is None:
            return material_of(self.draft_tile(task), Controls(self.chosen))
        size = Dimensions(**TrueSize(self.chosen).values)
        return with_size(self.source.material.tile(**self._draft_options(task)), size)

    def draft_tile(self, task: Task) -> texcore.Tile:
        key = *self.keywords(Tiling, Preparing).items(), self.rng, self.strokes, self.joint_strokes
        if (tile := self._last_tile.get(key)) is None:
            tile = photo_tile(self.source.image, **self._draft_options(task))
            self._last_tile.clear()
            self._last_tile[key] = tile
        return tile

    def uncorrected(self, task: Task) -> Array:
        """The draft's colour with no evening and no cleaning."""
        plain = self.changed(equalize=0.0, clean=0.0, _last_tile={})
        return (
            plain.draft(task).maps["color"]
            if self.source.material
            else plain.draft_tile(task).image
        )

    def _draft_options(self, task: Task) -> dict[str, Any]:
        options = self.keywords(Tiling, Preparing) | self._masks
        return options | {"rng": self.rng, "draft": True, "progress": task.report}

    def command(self, kind: str) -> Command:
        """`kind` is "tile", "glb", or the name of a layout."""
        source, stem = self.source, self.source.stem
        options, masks = self.keywords(Tiling, Preparing), {}
        for option, value in self._masks.items():
            if isinstance(value, str):
                options[option] = value
            else:
                options[option] = f"{stem}-{_FILE_NAMES[option]}.png"
                masks[options[option]] = value.view
        name, output, result = (
            "material",
            f"{stem}-{kind.replace('separate', 'material')}.zip",
            None,
        )
        if kind != "tile":
            options |= self.keywords(Controls)
        if kind == "glb":
            output = f"{stem}.glb"
        elif kind != "tile":
            options["layout"] = kind
        elif source.material:
            output, result = f"{stem}-tile/", "*_color.png"
        else:
            name, output = "tile", f"{stem}-tile.png"
        return Command(
            name,
            [source],
            output,
            flags_for(options | {"rng": self.rng}, Tiling, Preparing, Controls),
            masks,
            result,
        )

    @cached_property
    def elements(self) -> Array:
        return corrected(self.source.elements, self.joint_strokes)

    @cached_property
    def _masks(self) -> dict[str, Any]:
        """The options that the strokes amount to."""
        masks: dict[str, Any] = {}
        if self.joint_strokes and self.elements.any():
            masks["elements"] = nearest_pixels(id_colours(self.elements), self.source.shape)
        elif self.joint_strokes:
            masks["elements"] = "none"
        values = {stroke.value for stroke in self.strokes}
        if not values:
            return masks
        marks = painted(self.strokes, self.source.shape)
        if LEAVE_OUT in values:
            masks["sample_mask"] = marks != LEAVE_OUT
        if KEEP in values:
            masks["keep_mask"] = marks == KEEP
        return masks
