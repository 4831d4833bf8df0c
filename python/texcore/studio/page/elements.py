"""The elements whose behaviour is written in browser/."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from nicegui import ui

from texcore.options import photos
from texcore.runtime.types import Array
from texcore.studio.routes import TOO_LARGE
from texcore.studio.strokes import Stroke
from texcore.studio.workspace import MOST_UPLOAD_BYTES, Workspace

MAIN_INPUT, SECOND_INPUT = "file-input", "second-input"
CHOOSE_FILE, CHOOSE_SECOND = (
    f"() => document.getElementById('{name}').click()" for name in (MAIN_INPUT, SECOND_INPUT)
)


class _Element(ui.element):
    def show(self, **properties: Any) -> None:
        self.props.update(properties)
        self.update()


class Repeats(_Element, component="../browser/repeats.js"):
    def on_stroke(self, handle: Callable[[photos.Stroke], object]) -> None:
        def receive(event: Any) -> object:
            radius = round(float(np.clip(event.args["width"] / 2, 0.002, 0.5)), 3)
            points = _points(event.args)
            points = (points - np.floor(points[0])).clip(-8, 8).round(3).tolist()
            return handle(tuple((y, x, radius) for x, y in points))

        self.on("stroke", receive)


class Surface(_Element, component="../browser/surface.js"):
    """It imports the three.js of `ui.scene`, which naming that class makes available."""

    _three_js = ui.scene


class Ground(_Element, component="../browser/ground.js"):
    pass


class Painter(_Element, component="../browser/painter.js"):
    def on_stroke(self, handle: Callable[[Stroke], object]) -> None:
        def receive(event: Any) -> object:
            points = tuple((x, y) for x, y in _points(event.args).clip(-1, 2).tolist())
            width = float(np.clip(event.args["width"], 0, 1))
            return handle(Stroke(int(event.args["value"]), width, points))

        self.on("stroke", receive)

    def on_corners(self, handle: Callable[[Array], object]) -> None:
        self.on("corners", lambda event: handle(_points(event.args).clip(0, 1)))

    def show_strokes(self, strokes: Sequence[Stroke]) -> None:
        self.show(strokes=[list(stroke) for stroke in strokes])


class Uploader(_Element, component="../browser/uploader.js"):
    def __init__(self, workspace: Workspace, name: str = MAIN_INPUT) -> None:
        super().__init__()
        self.show(name=name, takesDrops=name == MAIN_INPUT)
        self.show(url=f"{workspace.prefix}/upload", limit=MOST_UPLOAD_BYTES, tooLarge=TOO_LARGE)


def _points(arguments: Any) -> Array:
    return np.nan_to_num(np.array(arguments["points"], float).reshape(-1, 2))
