"""The view in which a second material is laid into the first."""

from __future__ import annotations

from nicegui import ui

from texcore.options.materials import Mixing
from texcore.studio import pictures
from texcore.studio.command import Command
from texcore.studio.floor_settings import MixSettings
from texcore.studio.page import widgets
from texcore.studio.page.elements import CHOOSE_SECOND, Painter
from texcore.studio.page.view import ENGINE_KINDS, IN_THE_FIRST_VIEW, View
from texcore.studio.source import Source
from texcore.studio.strokes import Stroke, Undoing
from texcore.studio.tasks import Task
from texcore.studio.tile_settings import TileSettings

_BRUSHES = {1: "Paint", 0: "Erase"}


class MixView(View[MixSettings, tuple[str, float]]):
    KINDS = ENGINE_KINDS

    def add_panels(self) -> ui.element:
        self._undoing = Undoing()
        with widgets.box("panels two") as panels:
            with widgets.panel("Where the second material goes") as (bar, stage):
                with stage:
                    self._painter = Painter()
                with bar:
                    widgets.toggle(_BRUSHES, 1, lambda value: self._painter.show(brush=value))
                with widgets.box("bar tools"):
                    widgets.brush_tools(self._painter, self.undo, self._clear)
            with self.result_panel("Mix", has_full_size=False):
                ui.label("Drag to move, and scroll to zoom.").classes("hint")
        self._painter.show(brush=1, colours=["#000", "#fff"], opacity=0.35)
        self._painter.on_stroke(lambda stroke: self._set_strokes((*self.settings.strokes, stroke)))
        return panels

    def add_controls(self) -> None:
        ui.label("Second material").classes("heading")
        self._second_name = ui.label().classes("second hint")
        widgets.button("Choose its files", "image").on("click", js_handler=CHOOSE_SECOND)
        self.controls.add(Mixing)
        self.add_variation()

    def open_second(self, source: Source) -> None:
        self.change(second=TileSettings(source))

    def advise(self, remedy: str, advice: str) -> str:
        return IN_THE_FIRST_VIEW

    def command(self, kind: str) -> Command:
        return self.settings.command(kind)

    def _set_strokes(self, strokes: tuple[Stroke, ...]) -> None:
        if strokes != self.settings.strokes:
            self.change(strokes=strokes)

    def undo(self) -> None:
        self._set_strokes(self._undoing.undone(self.settings.strokes))

    def _clear(self) -> None:
        self._set_strokes(self._undoing.cleared(self.settings.strokes))

    def show_settings(self) -> None:
        second = self.settings.second
        self._second_name.set_text(second.source.path.name if second else "None is chosen yet.")
        self._painter.show_strokes(self.settings.strokes)
        self.controls.groups["share"].set_visibility(not self.settings.strokes)

    def make_preview(self, settings: MixSettings, task: Task) -> tuple[str, float]:
        colour = settings.draft(task).maps["color"]
        return self.workspace.publish(pictures.png(colour), ".png"), colour.shape[1] / len(colour)

    def show_preview(self, preview: tuple[str, float]) -> None:
        self.show_picture(preview[0], across=True, down=True)
        self._painter.show(src=preview[0], aspect=preview[1])
        if self.settings.second is None:
            self.report("Choose a second photo or material, to lay into this one.")
        else:
            self.report("Paint where it should go, or leave it in natural patches.")
