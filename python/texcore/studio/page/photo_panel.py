"""The photo, with what was found in it, the four corners and the brush."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from nicegui import ui

import texcore
from texcore.materials.stones import id_colours
from texcore.options.photos import Preparing, Tiling
from texcore.runtime.types import Array, Shape
from texcore.studio import pictures
from texcore.studio.joint_strokes import ADD_JOINT, REMOVE_JOINT
from texcore.studio.page import widgets
from texcore.studio.page.elements import Painter
from texcore.studio.strokes import Stroke, Undoing
from texcore.studio.tile_settings import KEEP, LEAVE_OUT, TileSettings
from texcore.studio.workspace import Workspace

_TOOLS = {
    "look": "Findings",
    "corners": "Corners",
    LEAVE_OUT: "Leave out",
    KEEP: "Keep",
    "joints": "Joints",
}
_JOINT_BRUSHES = {ADD_JOINT: "Add", REMOVE_JOINT: "Remove"}
_JOINT_WIDTHS = {ADD_JOINT: 0.007, REMOVE_JOINT: 0.03}
_FIRST_CORNERS = [[0.1, 0.1], [0.9, 0.1], [0.9, 0.9], [0.1, 0.9]]
_WHOLE = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]
_BLEMISH, _ATYPICAL = (255, 150, 0, 90), (190, 110, 255, 90)
_BLEMISH_SIDE = 160


class PhotoPanel:
    def __init__(
        self, workspace: Workspace, settings: TileSettings, change: Callable[..., None]
    ) -> None:
        self._settings, self._change = settings, change
        self._drawing: dict[str, Any] = {}
        self._undoing, source = Undoing(), settings.source
        with widgets.panel("Colour" if source.material else "Photo") as (bar, stage):
            with bar:
                self._tool = widgets.toggle(_TOOLS, "look", lambda _: self._show())
            with stage:
                self._painter = Painter()
            with widgets.box("bar tools") as self._legend:
                for name, colour in (
                    ("Pattern", "#5ff"),
                    ("Blemish", "#f90"),
                    ("Atypical", "#b6f"),
                    ("Part used", "#fff"),
                ):
                    ui.label(name).classes("hint key").style(f"--colour: {colour}")
                widgets.box("spacer")
                self._is_drawn = widgets.switch("Show", True, lambda _: self._show())
            with widgets.box("bar tools") as self._corner_tools:
                ui.label("Drag them onto a rectangle. Scroll to zoom.").classes("hint")
                widgets.box("spacer")
                widgets.button("Automatic", "restart_alt", lambda: change(corners=None))
            with widgets.box("bar tools") as self._brush_tools:
                widgets.brush_tools(self._painter, self.undo, self._clear)
            with widgets.box("bar tools") as self._joint_tools:
                self._joint_brush = widgets.toggle(
                    _JOINT_BRUSHES, ADD_JOINT, lambda _: self._show()
                )
                ui.label("Each colour is one stone.").classes("hint ellipsis")
                widgets.box("spacer")
                widgets.icon_button("Undo", "undo", self.undo)
        self._painter.show(
            src=workspace.publish(source.detailed, pictures.extension_of(source.detailed)),
            pixels=max(source.shape),
            aspect=source.shape[1] / source.shape[0],
            colours={
                str(LEAVE_OUT): "#f33",
                str(KEEP): "#3e6",
                str(ADD_JOINT): "#000",
                str(REMOVE_JOINT): "#fff",
            },
            opacity=0.5,
        )
        self._painter.on_stroke(self._add_stroke)
        self._painter.on_corners(self._move_corners)

    def _add_stroke(self, stroke: Stroke) -> None:
        if stroke.value in _JOINT_BRUSHES:
            self._change(joint_strokes=(*self._settings.joint_strokes, stroke))
        else:
            self._change(strokes=(*self._settings.strokes, stroke))

    def undo(self) -> None:
        if self._joint_tools.visible and self._settings.joint_strokes:
            self._change(joint_strokes=self._settings.joint_strokes[:-1])
        elif self._brush_tools.visible:
            self._set_strokes(self._undoing.undone(self._settings.strokes))

    def _clear(self) -> None:
        self._set_strokes(self._undoing.cleared(self._settings.strokes))

    def _set_strokes(self, strokes: tuple[Stroke, ...]) -> None:
        if strokes != self._settings.strokes:
            self._change(strokes=strokes)

    def show_settings(self, settings: TileSettings) -> None:
        self._settings = settings
        self._show()

    def show_findings(self, drawing: dict[str, Any]) -> None:
        self._drawing = drawing
        self._show()

    def _move_corners(self, points: Array) -> None:
        corners = np.rint(points[:, ::-1] * self._settings.source.shape).astype(int).tolist()
        self._change(corners=tuple(map(tuple, corners)))

    def _show(self) -> None:
        tool, settings = self._tool.value, self._settings
        given, periods = settings.value_of(Preparing.corners), settings.value_of(Tiling.periods)
        brush = tool if tool in (LEAVE_OUT, KEEP) else None
        self._painter.classes(**{"remove" if tool == "look" else "add": "editing"})
        self._legend.set_visibility(tool == "look")
        self._corner_tools.set_visibility(tool == "corners")
        self._brush_tools.set_visibility(brush is not None)
        corners = (
            _shares(given, settings.source.shape)
            if given
            else _WHOLE
            if periods
            else _FIRST_CORNERS
        )
        drawing = self._drawing if self._is_drawn.value else dict.fromkeys(self._drawing)
        grid = None
        if periods:
            drawing = drawing | {"lines": None}
            quad = corners if given or tool == "corners" else _WHOLE
            grid = {"periods": periods[::-1], "corners": quad}
        self._joint_tools.set_visibility(tool == "joints")
        drawing, width = dict(drawing), None
        drawing.pop("elements", None)
        if tool == "joints":
            brush, width = self._joint_brush.value, _JOINT_WIDTHS[self._joint_brush.value]
            drawing |= {"overlay": self._drawing.get("elements"), "lines": None}
        self._painter.show_strokes(settings.joint_strokes if tool == "joints" else settings.strokes)
        self._painter.show(
            brush=brush, fixedWidth=width, corners=corners if tool == "corners" else None
        )
        self._painter.show(grid=grid, **drawing)


def drawing_of(
    findings: texcore.Findings, settings: TileSettings, workspace: Workspace
) -> dict[str, Any]:
    """The painter's properties that show these findings."""
    shape, ids = settings.source.shape, settings.elements
    small = pictures.fitted(shape, _BLEMISH_SIDE)
    overlay = np.zeros((*small, 4), np.uint8)
    overlay[findings.atypical(small)] = _ATYPICAL
    overlay[findings.blemishes(small)] = _BLEMISH
    elements = np.dstack([id_colours(ids), np.where(ids, 90, 200).astype(np.uint8)])
    return {
        "overlay": workspace.publish(pictures.png(overlay), ".png") if overlay.any() else None,
        "elements": workspace.publish(pictures.png(elements), ".png") if ids.any() else None,
        "lines": [_shares(line, shape) for line in findings.lattice_lines],
        "outline": _shares(findings.outline, shape),
    }


def _shares(points: Any, shape: Shape) -> list[list[float]]:
    return np.divide(points, shape)[:, ::-1].round(5).tolist()
