"""The view of a whole floor or wall, drawn by the shader that the download holds."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from nicegui import ui

import texcore
from texcore.floors.export.files import smallest_png
from texcore.floors.export.layers import shader_text
from texcore.floors.floor import offset_map_of, overlay_of
from texcore.materials.export.pixels import shading_normals, stored
from texcore.materials.record import Dimensions
from texcore.options.materials import Detiling
from texcore.runtime.types import Array
from texcore.studio import pictures
from texcore.studio.command import Command
from texcore.studio.floor_settings import FloorSettings
from texcore.studio.page import widgets
from texcore.studio.page.elements import Ground
from texcore.studio.page.pair_view import PairView
from texcore.studio.strokes import Stroke
from texcore.studio.tasks import Task

_PLAN_SIDE = 640


class FloorPreview(NamedTuple):
    scene: dict[str, Any]  # what browser/ground.js draws
    plan: str | None  # the floor from above, to paint on


class FloorView(PairView[FloorSettings, FloorPreview]):
    _aspect: float = 1  # of a tile in the plan
    _published: tuple[texcore.Floor, dict[str, str]] | None = None  # and its maps' addresses

    def add_panels(self) -> ui.element:
        with widgets.box("panels two floor") as panels:
            self.add_painter()
            with widgets.panel("Floor", "main") as (bar, stage):
                with stage:
                    ground = self._ground = Ground()
                with bar:
                    shapes = {False: "Ground", True: "Wall"}
                    widgets.toggle(shapes, False, lambda on: ground.show(isWall=on))
                    ways = {False: "Repeated", True: "Detiled"}
                    widgets.toggle(ways, True, lambda on: ground.show(isDetiled=on))
                with widgets.box("bar tools"):
                    ui.label("Drag to move").classes("hint")
                    moved = {False: "View", True: "Light"}
                    widgets.toggle(moved, False, lambda on: ground.show(movesLight=on))
                    ui.label("Scroll to zoom in.").classes("hint ellipsis")
        ground.show(lookup=shader_text("lookup.glsl"), isDetiled=True, isWall=False)
        self._plan_panel = panels.default_slot.children[0]
        self._plan_panel.set_visibility(False)
        return panels

    def add_controls(self) -> None:
        self.controls.add(Detiling.repeats)
        self.add_variation()
        self.add_second_chooser()

    def command(self, kind: str) -> Command:
        return self.settings.command(kind)

    def set_strokes(self, strokes: tuple[Stroke, ...]) -> None:
        if strokes != self.settings.strokes:
            self.change(strokes=strokes, aspect=self._aspect)

    def make_preview(self, settings: FloorSettings, task: Task) -> FloorPreview:
        maps, floor = self._maps_of(settings.unpainted(task)), settings.draft(task)
        shape = floor.material.maps["color"].shape
        aspect = Dimensions(floor.material.aspect).aspect_of(shape)
        scene = {"repeats": floor.repeats, "tiles": settings.tiles[::-1], "aspect": aspect}
        overlay = overlay_of(floor)
        if overlay is None:
            return FloorPreview(scene | {"maps": maps}, None)
        if overlay.weights is not None:
            maps = maps | {"weights": self._publish(overlay.weights)}
        scene |= {"maps": maps, "scale": overlay.scale, "levels": overlay.levels}
        down, across = settings.tiles
        plan_shape = pictures.fitted((down * _PLAN_SIDE, across * _PLAN_SIDE), _PLAN_SIDE)
        plan = floor.render(plan_shape, window=(0, 0, down, across))
        return FloorPreview(scene, self._publish(plan))

    def _maps_of(self, floor: texcore.Floor) -> dict[str, str]:
        """By the shader's names. They keep their addresses, so a stroke loads none again."""
        if self._published is None or self._published[0] is not floor:
            maps = self._layer_maps(floor)
            if floor.second:
                maps |= {
                    f"second_{name}": at for name, at in self._layer_maps(floor.second).items()
                }
            self._published = floor, maps
        return self._published[1]

    def _layer_maps(self, floor: texcore.Floor) -> dict[str, str]:
        material = floor.material
        size = Dimensions(material.aspect, material.width, material.depth)
        normals = shading_normals(material.maps, size)
        flat = np.array([[[128, 128, 255]]], np.uint8)
        maps = {
            "offsets": self.workspace.publish(smallest_png(offset_map_of(floor)), ".png"),
            "colour_map": self._publish(material.maps["color"]),
            "normal_map": self._publish(flat if normals is None else normals),
        }
        if "height" in material.maps:
            heights = stored(material.maps["height"], dtype=np.uint8)[..., 0]
            maps["height_map"] = self._publish(heights)
        return maps

    def _publish(self, image: Array) -> str:
        return self.workspace.publish(pictures.png(image), ".png")

    def show_preview(self, preview: FloorPreview) -> None:
        self._ground.show(scene=preview.scene)
        self._aspect, (down, across) = preview.scene["aspect"], self.settings.tiles
        self.painter.show(src=preview.plan, aspect=self._aspect * across / down)
        self._plan_panel.set_visibility(preview.plan is not None)
        if preview.plan is None:
            self.report("The download holds the material, its offset map and the shaders.")
        elif "weights" in preview.scene["maps"]:
            self.report("The download holds both materials, your path and the shaders.")
        else:
            hint = "With no path, the shaders show it where your mesh's vertex colour is red."
            self.report("Paint where the second material should go.", hint=hint)
