"""What the Floor and Mix views share: a second material, and a brush that says where it goes."""

from __future__ import annotations

from typing import TypeVar

from nicegui import ui

from texcore.studio.floor_settings import PairSettings
from texcore.studio.page import widgets
from texcore.studio.page.elements import CHOOSE_SECOND, Painter
from texcore.studio.page.view import ENGINE_KINDS, IN_THE_FIRST_VIEW, Preview, View
from texcore.studio.source import Source
from texcore.studio.strokes import Stroke, Undoing
from texcore.studio.tile_settings import TileSettings

Pair = TypeVar("Pair", bound=PairSettings)
_BRUSHES = {1: "Paint", 0: "Erase"}


class PairView(View[Pair, Preview]):
    KINDS = ENGINE_KINDS

    def add_painter(self) -> None:
        self._undoing = Undoing()
        with widgets.panel("Where the second material goes") as (bar, stage):
            with stage:
                self.painter = Painter()
            with bar:
                widgets.toggle(_BRUSHES, 1, lambda value: self.painter.show(brush=value))
            with widgets.box("bar tools"):
                widgets.brush_tools(self.painter, self.undo, self._clear)
        self.painter.show(brush=1, colours=["#000", "#fff"], opacity=0.35)
        self.painter.on_stroke(lambda stroke: self.set_strokes((*self.settings.strokes, stroke)))

    def add_second_chooser(self) -> None:
        ui.label("Second material").classes("heading")
        self._second_name = ui.label().classes("second hint")
        with widgets.box("bar"):
            widgets.button("Choose its files", "image").on("click", js_handler=CHOOSE_SECOND)
            self._remover = widgets.icon_button(
                "Remove the second material", "close", lambda: self.change(second=None)
            )

    def open_second(self, source: Source) -> None:
        self.change(second=TileSettings(source))

    def advise(self, remedy: str, advice: str) -> str:
        return IN_THE_FIRST_VIEW

    def set_strokes(self, strokes: tuple[Stroke, ...]) -> None:
        if strokes != self.settings.strokes:
            self.change(strokes=strokes)

    def undo(self) -> None:
        self.set_strokes(self._undoing.undone(self.settings.strokes))

    def _clear(self) -> None:
        self.set_strokes(self._undoing.cleared(self.settings.strokes))

    def show_settings(self) -> None:
        second = self.settings.second
        self._second_name.set_text(second.source.path.name if second else "None is chosen yet.")
        self._remover.set_visibility(second is not None)
        self.painter.show_strokes(self.settings.strokes)
