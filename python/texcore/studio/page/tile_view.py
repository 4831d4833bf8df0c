"""The first view: a photo, its tile repeated, and its material under a light."""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from nicegui import background_tasks, ui

from texcore.materials.export.gltf import glb_bytes
from texcore.materials.export.pixels import stored
from texcore.materials.record import Dimensions
from texcore.options.materials import Estimating, TrueSize
from texcore.options.photos import Preparing, Tiling
from texcore.runtime.doubts import Doubt
from texcore.runtime.types import Array
from texcore.studio import pictures
from texcore.studio.command import Command
from texcore.studio.page import widgets
from texcore.studio.page.elements import Surface
from texcore.studio.page.photo_panel import PhotoPanel, drawing_of
from texcore.studio.page.view import ENGINE_KINDS, View
from texcore.studio.tasks import Runner, Task
from texcore.studio.tile_settings import TileSettings

_SHAPES = {"plane": "Plane", "ball": "Ball", "column": "Column"}
_TOOL_ADVICE = {  # for remedies that are painted here, and typed elsewhere
    "redo": "turn on Redo, and paint over the ringed spot",
    "sample_mask": "change what is painted with Leave out",
    "elements": "correct them with the Joints tool",
}


class TilePreview(NamedTuple):
    maps: dict[str, Array]  # the colour is in 8-bit sRGB
    surface: dict[str, Any]
    drawing: dict[str, Any]
    summary: str
    hint: str
    doubts: tuple[Doubt, ...]


class TileView(View[TileSettings, TilePreview]):
    KINDS = {"tile": "Tile", **ENGINE_KINDS, "glb": ".glb"}  # noqa: RUF012
    PREVIEW_NAME = "Repeated"

    def add_panels(self) -> ui.element:
        self._shown: TilePreview | None = None
        self._uncorrected: tuple[TileSettings, str] | None = None
        self._is_comparing, self._comparisons = False, Runner()
        with widgets.box("panels three") as panels:
            self._photo = PhotoPanel(self.workspace, self.settings, self.change)
            with self.result_panel("Tile"):
                self._add_tile_tools()
            with widgets.panel("Material") as (bar, stage):
                with stage:
                    self._surface = Surface()
                with bar:
                    widgets.toggle(_SHAPES, "plane", lambda shape: self._surface.show(shape=shape))
                with widgets.box("bar tools"):
                    ui.label("Drag to move").classes("hint ellipsis")
                    moved = {False: "Shape", True: "Light"}
                    widgets.toggle(moved, False, lambda on: self._surface.show(movesLight=on))
        return panels

    def _add_tile_tools(self) -> None:
        self._role = widgets.select("Map", {"color": "Colour"}, "color", lambda _: self._show_map())
        self._is_brushing = widgets.switch(
            "Redo", False, lambda on: self.repeats.show(isBrushing=on)
        )
        with widgets.box("bar spacer").bind_visibility_from(self._is_brushing, "value"):
            widgets.brush_tools(self.repeats, self._undo_redo, lambda: self.change(redo=()))
        hint = ui.label("Hold B for before").classes("hint ellipsis")
        hint.tooltip("The tile without light correction or cleaning")
        hint.bind_visibility_from(self._is_brushing, "value", value=False)
        self.repeats.on_stroke(
            lambda stroke: self.change(redo=(*self.settings.value_of(Tiling.redo), stroke))
        )

    def add_controls(self) -> None:
        ui.label("Tile").classes("heading")
        self.controls.add(Tiling, Preparing)
        self.add_variation()
        ui.label("Material").classes("heading")
        with widgets.box("bar"):
            self.controls.add(TrueSize)
        if not self.settings.source.material:
            self.controls.add(Estimating)

    def advise(self, remedy: str, advice: str) -> str:
        return _TOOL_ADVICE.get(remedy, advice)

    def command(self, kind: str) -> Command:
        return self.settings.command(kind)

    def show_settings(self) -> None:
        self._photo.show_settings(self.settings)

    def undo(self) -> None:
        if self._is_brushing.value:
            self._undo_redo()
        else:
            self._photo.undo()

    def _undo_redo(self) -> None:
        if self.settings.value_of(Tiling.redo):
            self.change(redo=self.settings.value_of(Tiling.redo)[:-1])

    def make_preview(self, settings: TileSettings, task: Task) -> TilePreview:
        draft, source = settings.draft(task), settings.source
        assert draft.findings
        task.stop_if_cancelled()
        maps = draft.maps | {"color": pictures.in_srgb(draft.maps["color"], source.tags)}
        size = Dimensions(draft.aspect, draft.width, draft.depth)
        surface = {
            "src": self.workspace.publish(glb_bytes(maps, size, "preview"), ".glb"),
            "aspect": size.aspect_of(maps["color"].shape),
            "across": settings.value_of(Tiling.axes) != "vertical",
            "down": settings.value_of(Tiling.axes) != "horizontal",
            "hasMetal": bool(np.any(draft.maps.get("metallic", 0))),
        }
        read = f"Read these maps: {', '.join(source.material.maps)}. " if source.material else ""
        hint = "" if source.material else "The relief is an estimate."
        if source.material and settings.value_of(Tiling.shape) is None:
            hint = "Choose a larger size to grow it."
        drawing = drawing_of(draft.findings, settings, self.workspace)
        summary = read + draft.findings.summary.replace("whole periods", "whole repeats")
        return TilePreview(maps, surface, drawing, summary, hint, draft.doubts)

    def show_preview(self, preview: TilePreview) -> None:
        self._shown = preview
        names = {role: role.capitalize().replace("Color", "Colour") for role in preview.maps}
        self._role.set_options(
            names, value=self._role.value if self._role.value in names else "color"
        )
        self._show_map()
        self._surface.show(**preview.surface)
        self._photo.show_findings(preview.drawing)
        self.repeats.show(marks=[doubt.place for doubt in preview.doubts if doubt.place])
        doubts = *self.settings.source.warnings, *preview.doubts
        self.report(preview.summary, doubts, preview.hint)

    def _show_map(self) -> None:
        if self._shown:
            pixels = stored(self._shown.maps[self._role.value], dtype=np.uint8)
            content = pictures.png(pixels[..., 0] if pixels.shape[2] == 1 else pixels)
            surface = self._shown.surface
            self.show_picture(
                self.workspace.publish(content, ".png"), surface["across"], surface["down"]
            )

    def show_uncorrected(self, is_held: bool) -> None:
        self._is_comparing = is_held
        if is_held:
            background_tasks.create(self._compare(self.settings))
        else:
            self.show_preview_again()

    async def _compare(self, settings: TileSettings) -> None:
        if self._uncorrected is None or self._uncorrected[0] is not settings:
            work = partial(self._make_uncorrected, settings)
            if not (address := await self.status.run(self._comparisons, "Comparing", work)):
                return
            self._uncorrected = settings, address
        if self._is_comparing and settings is self.settings:
            self.repeats.show(src=self._uncorrected[1], actualSize=False)

    def _make_uncorrected(self, settings: TileSettings, task: Task) -> str:
        colour = pictures.in_srgb(settings.uncorrected(task), settings.source.tags)
        return self.workspace.publish(pictures.png(colour), ".png")
