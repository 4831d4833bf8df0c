"""The view of a whole floor, drawn by the shader that the download holds."""

from __future__ import annotations

from typing import Any

import numpy as np
from nicegui import ui

from texcore.floors.export.files import smallest_png
from texcore.floors.export.layers import shader_text
from texcore.floors.floor import offset_map_of
from texcore.materials.export.pixels import shading_normals
from texcore.materials.record import Dimensions
from texcore.options.materials import Detiling
from texcore.studio import pictures
from texcore.studio.command import Command
from texcore.studio.floor_settings import FloorSettings
from texcore.studio.page import widgets
from texcore.studio.page.elements import Ground
from texcore.studio.page.view import ENGINE_KINDS, IN_THE_FIRST_VIEW, View
from texcore.studio.tasks import Task


class FloorView(View[FloorSettings, dict[str, Any]]):
    KINDS = ENGINE_KINDS

    def add_panels(self) -> ui.element:
        with widgets.box("panels") as panels, widgets.panel("Floor", "main") as (bar, stage):
            with stage:
                self._ground = Ground()
            self._ground.show(lookup=shader_text("lookup.glsl"), isDetiled=True)
            with bar:
                ways = {False: "Repeated", True: "Detiled"}
                widgets.toggle(ways, True, lambda way: self._ground.show(isDetiled=way))
            with widgets.box("bar tools"):
                ui.label("Drag to move, and scroll to rise.").classes("hint")
        return panels

    def add_controls(self) -> None:
        self.controls.add(Detiling.repeats)
        self.add_variation()

    def advise(self, remedy: str, advice: str) -> str:
        return IN_THE_FIRST_VIEW

    def command(self, kind: str) -> Command:
        return self.settings.command(kind)

    def make_preview(self, settings: FloorSettings, task: Task) -> dict[str, Any]:
        floor = settings.draft(task)
        material, colour = floor.material, floor.material.maps["color"]
        size = Dimensions(material.aspect, material.width, material.depth)
        normals = shading_normals(material.maps, size)
        flat = np.array([[[128, 128, 255]]], np.uint8)
        files = (
            smallest_png(offset_map_of(floor)),
            pictures.png(colour),
            pictures.png(flat if normals is None else normals),
        )
        return {
            "maps": [self.workspace.publish(content, ".png") for content in files],
            "repeats": floor.repeats,
            "aspect": size.aspect_of(colour.shape),
        }

    def show_preview(self, preview: dict[str, Any]) -> None:
        self._ground.show(**preview)
        self.report("The download holds the material, its offset map and the shaders.")
