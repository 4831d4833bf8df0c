"""The view in which a second material is laid into the first."""

from __future__ import annotations

from nicegui import ui

from texcore.options.materials import Mixing
from texcore.studio import pictures
from texcore.studio.command import Command
from texcore.studio.floor_settings import MixSettings
from texcore.studio.page import widgets
from texcore.studio.page.pair_view import PairView
from texcore.studio.tasks import Task


class MixView(PairView[MixSettings, tuple[str, float]]):
    def add_panels(self) -> ui.element:
        with widgets.box("panels two") as panels:
            self.add_painter()
            with self.result_panel("Mix", has_full_size=False):
                ui.label("Drag to move, and scroll to zoom.").classes("hint")
        return panels

    def add_controls(self) -> None:
        self.add_second_chooser()
        self.controls.add(Mixing)
        self.add_variation()

    def command(self, kind: str) -> Command:
        return self.settings.command(kind)

    def show_settings(self) -> None:
        super().show_settings()
        self.controls.groups["share"].set_visibility(not self.settings.strokes)

    def make_preview(self, settings: MixSettings, task: Task) -> tuple[str, float]:
        colour = settings.draft(task).maps["color"]
        return self.workspace.publish(pictures.png(colour), ".png"), colour.shape[1] / len(colour)

    def show_preview(self, preview: tuple[str, float]) -> None:
        self.show_picture(preview[0], across=True, down=True)
        self.painter.show(src=preview[0], aspect=preview[1])
        if self.settings.second is None:
            self.report("Choose a second photo or material, to blend with this one.")
        else:
            self.report("Paint where it should go, or leave it in natural patches.")
