"""What the user has chosen for a tile, as a call for the preview and as commands."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import texcore
from texcore.materials.estimation.controls import USUAL_ROUGHNESS, Controls
from texcore.materials.material import material_of, photo_tile, with_size
from texcore.materials.record import Dimensions
from texcore.methods.tiling import request
from texcore.runtime.types import Array, Shape
from texcore.studio.command import Command, flags_for
from texcore.studio.source import Source
from texcore.studio.strokes import Stroke, painted
from texcore.studio.tasks import Task

LEAVE_OUT, KEEP = 1, 2  # the values of strokes
_OPTIONS = "shape", "axes", "equalize", "clean", "straighten", "corners", "periods", "redo"


@dataclass(frozen=True, eq=False)
class TileSettings:
    """The fields that are keywords of `Material.from_photo` have its defaults."""

    source: Source
    shape: Shape | None = None
    axes: str = "both"
    equalize: float = 1.0
    clean: float = 1.0
    straighten: bool = True
    corners: tuple[tuple[int, int], ...] | None = None
    periods: Shape | None = None
    redo: tuple[request.Stroke, ...] = ()
    relief: float = 1.0
    invert: bool | None = None
    detail: float = 1.0
    roughness: tuple[float, float] = USUAL_ROUGHNESS
    metallic: float = 0.0
    exposure: float = 0.0
    width: float | None = None
    depth: float | None = None
    rng: int = 1
    strokes: tuple[Stroke, ...] = ()
    # The last tile, which changed copies share, since the material's controls do not alter it.
    _last_tile: dict[object, texcore.Tile] = field(default_factory=dict, repr=False)

    @classmethod
    def default_for(cls, source: Source) -> TileSettings:
        settings = cls(source)
        if source.material is None:
            return settings
        return replace(settings, equalize=0.0, clean=0.0, straighten=False)

    def draft(self, task: Task) -> texcore.Material:
        if self.source.material is None:
            controls = Controls(**self._changed(*Controls._fields))
            return material_of(self.draft_tile(task), controls)
        size = Dimensions.checked(None, self.width, self.depth)
        return with_size(self.source.material.tile(**self._draft_options(task)), size)

    def draft_tile(self, task: Task) -> texcore.Tile:
        key = *(getattr(self, name) for name in _OPTIONS), self.rng, self.strokes
        if (tile := self._last_tile.get(key)) is None:
            tile = photo_tile(self.source.image, **self._draft_options(task))
            self._last_tile.clear()
            self._last_tile[key] = tile
        return tile

    def uncorrected(self, task: Task) -> Array:
        """The draft's colour with no evening and no cleaning."""
        plain = replace(self, equalize=0.0, clean=0.0, _last_tile={})
        return (
            plain.draft(task).maps["color"]
            if self.source.material
            else plain.draft_tile(task).image
        )

    def _draft_options(self, task: Task) -> dict[str, Any]:
        options = self._changed(*_OPTIONS) | self._masks
        return options | {"rng": self.rng, "draft": True, "progress": task.report}

    def command(self, kind: str) -> Command:
        """`kind` is "tile", "glb", or the name of a layout."""
        source, stem = self.source, self.source.stem
        names = {"sample_mask": f"{stem}-use.png", "keep_mask": f"{stem}-keep.png"}
        masks = {names[option]: mask.view for option, mask in self._masks.items()}
        options = self._changed(*_OPTIONS) | {option: names[option] for option in self._masks}
        name, output, result = (
            "material",
            f"{stem}-{kind.replace('separate', 'material')}.zip",
            None,
        )
        if kind != "tile":
            options |= self._changed(*Controls._fields)
        if kind == "glb":
            output = f"{stem}.glb"
        elif kind != "tile":
            options["layout"] = kind
        elif source.material:
            output, result = f"{stem}-tile/", "*_color.png"
        else:
            name, output = "tile", f"{stem}-tile.png"
        return Command(
            name, [source], output, flags_for(options | {"rng": self.rng}), masks, result
        )

    def _changed(self, *names: str) -> dict[str, Any]:
        default = self.default_for(self.source)
        return {n: getattr(self, n) for n in names if getattr(self, n) != getattr(default, n)}

    @cached_property
    def _masks(self) -> dict[str, Array]:
        values = {stroke.value for stroke in self.strokes}
        if not values:
            return {}
        marks, masks = painted(self.strokes, self.source.shape), {}
        if LEAVE_OUT in values:
            masks["sample_mask"] = marks != LEAVE_OUT
        if KEEP in values:
            masks["keep_mask"] = marks == KEEP
        return masks
