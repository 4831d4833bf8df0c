"""The first view: a photo, its tile repeated, and its material under a light."""

from __future__ import annotations

import shutil
from typing import Any, NamedTuple

import numpy as np
from nicegui import ui

import texcore
from texcore.runtime.checks import MAX_SIDE
from texcore.runtime.types import Array
from texcore.studio import pictures
from texcore.studio.command import Command
from texcore.studio.page import widgets
from texcore.studio.page.elements import Surface
from texcore.studio.page.photo_panel import PhotoPanel, drawing_of
from texcore.studio.page.view import View
from texcore.studio.tasks import Task
from texcore.studio.tile_settings import TileSettings

_SIDES = 512, 1024, 2048, 4096, 8192
_AXES = {"both": "Both ways", "horizontal": "Left to right", "vertical": "Top to bottom"}
_SHAPES = {"plane": "Plane", "ball": "Ball", "column": "Column"}


class TilePreview(NamedTuple):
    tile: str
    surface: dict[str, Any]
    drawing: dict[str, Any]
    summary: str


class TileView(View[TileSettings, TilePreview]):
    KINDS = {  # noqa: RUF012
        "tile": "Tile",
        "separate": "Material",
        "unreal": "Unreal material",
        "unity": "Unity material",
        "godot": "Godot material",
        "glb": ".glb",
    }
    PREVIEW_NAME = "Repeated"

    def add_panels(self) -> ui.element:
        with widgets.box("panels three") as panels:
            self._photo = PhotoPanel(self.workspace, self.settings, self.change)
            self.add_result("Tile")
            with widgets.panel("Material") as (bar, stage):
                with stage:
                    self._surface = Surface()
                with bar:
                    widgets.toggle(_SHAPES, "plane", lambda shape: self._surface.show(shape=shape))
                with widgets.box("bar tools"):
                    ui.label("Drag to turn it under the light.").classes("hint")
        return panels

    def add_controls(self) -> None:
        settings = self.settings
        widgets.slider("Even the light", 1, settings.equalize, self.setter("equalize"))
        widgets.slider("Clean", 4, settings.clean, self.setter("clean"))
        if not settings.source.material:
            widgets.slider("Relief", 3, settings.relief, self.setter("relief"))
            raised = {"auto": None, "bright": False, "dark": True}
            names = {"auto": "Automatic", "bright": "Bright ones", "dark": "Dark ones"}
            now = next(key for key, invert in raised.items() if invert is settings.invert)
            widgets.select("Raised parts", names, now, lambda key: self.change(invert=raised[key]))
        widgets.switch("Straighten", settings.straighten, self.setter("straighten"))
        self._add_size()
        widgets.select("Repeat", _AXES, settings.axes, self.setter("axes"))

    def _add_size(self) -> None:
        def choose(side: int | str) -> None:
            if side == "other":
                type_in()
            else:
                self.change(shape=None if side == "own" else (side, side))

        def type_in() -> None:
            if height.value and width.value:
                shape = int(height.value), int(width.value)
                if shape != self.settings.shape:
                    self.change(shape=shape)

        shape = self.settings.shape
        options: dict[int | str, str] = {"own": "Automatic"}
        options |= {side: f"{side} \u00d7 {side}" for side in _SIDES}
        options["other"] = "Other"
        now = (
            "own"
            if shape is None
            else shape[0]
            if shape in zip(_SIDES, _SIDES, strict=True)
            else "other"
        )
        size = widgets.select("Size", options, now, choose)
        with widgets.box("bar").bind_visibility_from(size, "value", value="other"):
            width, height = (
                ui.number(
                    name, value=side, min=1, max=MAX_SIDE, precision=0, on_change=type_in
                ).props("dense outlined debounce=600")
                for name, side in zip(
                    ("Width", "Height"), (shape or self.settings.source.shape)[::-1], strict=True
                )
            )

    def command(self, kind: str) -> Command:
        return self.settings.command(kind)

    def show_settings(self) -> None:
        self._photo.show_settings(self.settings)

    def undo(self) -> None:
        self._photo.undo()

    def make_preview(self, settings: TileSettings, task: Task) -> TilePreview:
        draft, source = settings.draft(task), settings.source
        assert draft.findings
        task.stop_if_cancelled()
        colour = pictures.in_srgb(draft.maps["color"], source.tags)
        surface = {
            "src": self.workspace.publish(self._glb({**draft.maps, "color": colour}), ".glb"),
            "aspect": colour.shape[1] / colour.shape[0],
            "across": settings.axes != "vertical",
            "down": settings.axes != "horizontal",
            "hasMetal": bool(np.any(draft.maps.get("metallic", 0))),
        }
        maps = f"Read these maps: {', '.join(source.material.maps)}. " if source.material else ""
        advice = " The relief is an estimate."
        if source.material:
            advice = " Choose a larger size to grow it." * (settings.shape is None)
        return TilePreview(
            self.workspace.publish(pictures.png(colour), ".png"),
            surface,
            drawing_of(draft.findings, source.shape, self.workspace),
            maps + draft.findings.summary + advice,
        )

    def _glb(self, maps: dict[str, Array]) -> bytes:
        path = self.workspace.new_folder() / "preview.glb"
        try:
            texcore.Material(maps).save(path)
            return path.read_bytes()
        finally:
            shutil.rmtree(path.parent)

    def show_preview(self, preview: TilePreview) -> None:
        self.show_picture(preview.tile, preview.surface["across"], preview.surface["down"])
        self._surface.show(**preview.surface)
        self._photo.show_findings(preview.drawing)
        self.status.report(preview.summary)
