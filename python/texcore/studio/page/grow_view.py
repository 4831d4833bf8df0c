"""The second view: growing the example by any method, painting a layout, or filling a hole."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np
from nicegui import ui

from texcore.options.common import Preset, Trending, Wrapping
from texcore.options.composite import CompositeGrowing
from texcore.options.patches import Transfer
from texcore.pixels.label_images import PALETTE
from texcore.runtime.types import Array
from texcore.studio import pictures
from texcore.studio.command import Command
from texcore.studio.grow_settings import METHODS, GrowSettings
from texcore.studio.page import widgets
from texcore.studio.page.elements import CHOOSE_SECOND, Painter
from texcore.studio.page.view import View
from texcore.studio.source import Source
from texcore.studio.strokes import Stroke, Undoing
from texcore.studio.tasks import Task

_JOBS = {"grow": "Grow", "layout": "Paint a layout", "hole": "Fill a hole", "transfer": "Transfer"}
_COLOURS = ["#" + bytes(colour).hex() for colour in PALETTE[:16]]
_SWATCH_SIDE = 68


class GrowPreview(NamedTuple):
    example: str
    aspect: float
    result: str
    side: int
    swatches: list[str]  # a picture of each subtexture


class GrowView(View[GrowSettings, GrowPreview]):
    KINDS = {"picture": "Picture"}  # noqa: RUF012

    def add_panels(self) -> ui.element:
        self._label = 0
        self._undoing = {job: Undoing() for job in _JOBS}
        self._swatches: list[ui.button] = []
        with widgets.box("panels two") as panels:
            with widgets.panel("Start from") as (bar, stage):
                with bar:
                    widgets.toggle(_JOBS, self.settings.job, self.setter("job"))
                with stage:
                    self._painter = Painter()
                with widgets.box("bar tools") as self._tools:
                    self._palette = widgets.box("bar")
                    widgets.brush_tools(self._painter, self.undo, self._clear)
            with self.result_panel("Result"):
                ui.label("Drag to move, and scroll to zoom.").classes("hint")
        self._painter.on_stroke(lambda stroke: self._set_strokes((*self._strokes, stroke)))
        return panels

    def add_controls(self) -> None:
        now, setter = self.settings, self.setter

        titles = {name: method.title for name, method in METHODS.items()}
        self._method = widgets.select("Method", titles, now.method, setter("method"))
        with widgets.box("group") as self._for_transfer:
            widgets.button("Choose the picture to draw", "image").on(
                "click", js_handler=CHOOSE_SECOND
            )
            self.controls.add(Transfer)
        self.controls.add(CompositeGrowing.fill, Preset)
        sides = {side: f"Up to {side} pixels" for side in (256, 512, 1024)}
        sizes = {side: f"{side} \u00d7 {side}" for side in (512, 1024, 2048, 4096)}
        self._for_growing = [
            widgets.select("Example", sides, now.example_side, setter("example_side")),
            widgets.select("Size", sizes, now.side, setter("side")),
            widgets.switch("Prepare the photo", now.is_prepared, setter("is_prepared")),
        ]
        self.controls.add(Wrapping, Trending)
        self.add_variation()

    def open_second(self, source: Source) -> None:
        self.change(target=source)

    def command(self, kind: str) -> Command:
        return self.settings.command()

    @property
    def _strokes(self) -> tuple[Stroke, ...]:
        return {"layout": self.settings.layout, "hole": self.settings.hole}.get(
            self.settings.job, ()
        )

    def _set_strokes(self, strokes: tuple[Stroke, ...]) -> None:
        if strokes != self._strokes:
            self.change(**{self.settings.job: strokes})

    def undo(self) -> None:
        self._set_strokes(self._undoing[self.settings.job].undone(self._strokes))

    def _clear(self) -> None:
        self._set_strokes(self._undoing[self.settings.job].cleared(self._strokes))

    def show_settings(self) -> None:
        job = self.settings.job
        self._method.set_visibility(job == "grow")
        self.controls.groups["fill"].set_visibility(job == "layout")
        for control in self._for_growing:
            control.set_visibility(job != "hole")
        self._for_transfer.set_visibility(job == "transfer")
        self.controls.groups["tileable"].set_visibility(self.settings.can_choose_tiling)
        self.controls.groups["axes"].set_visibility(bool(self.settings.wraps))
        self.controls.groups["trend"].set_visibility(self.settings.grows_with("trend"))
        self._tools.set_visibility(job in ("layout", "hole"))
        self._palette.set_visibility(job == "layout")
        self._painter.show_strokes(self._strokes)
        if job == "layout":
            self._painter.show(src=None, aspect=1, colours=self._colours(), opacity=1)
            self._painter.show(brush=self._label if self._swatches else None)
        else:
            self._painter.show(background=None, colours=["", "#f33"], opacity=0.6)
            self._painter.show(brush=1 if job == "hole" else None)

    def make_preview(self, settings: GrowSettings, task: Task) -> GrowPreview:
        def publish(image: Array) -> str:
            return self.workspace.publish(pictures.png(image), ".png")

        result = settings.preview(task)
        example = settings.source.shown if settings.job == "hole" else settings.example
        swatches = []
        if settings.job == "layout":
            labels = settings.labels
            swatches = [publish(_swatch(example, labels == n)) for n in range(labels.max() + 1)]
        aspect = example.shape[1] / example.shape[0]
        return GrowPreview(publish(example), aspect, publish(result), len(result), swatches)

    def show_preview(self, preview: GrowPreview) -> None:
        settings = self.settings
        down, across = settings.wraps
        self.show_picture(preview.result, across=across, down=down)
        if settings.job == "layout":
            self._show_palette(preview.swatches)
        else:
            self._painter.show(src=preview.example, aspect=preview.aspect)
        self.report(_advice(settings, preview))

    def _show_palette(self, swatches: list[str]) -> None:
        background = self.settings.commonest_label
        if self._label >= len(swatches) or (self._label == background and not self.settings.layout):
            self._label = (background + 1) % len(swatches)
        self._palette.clear()
        self._swatches.clear()
        with self._palette:
            for label, address in enumerate(swatches):
                made = ui.button(on_click=partial(self._choose, label), color=None).classes(
                    "swatch"
                )
                made.style(f"--colour: {_COLOURS[label]}").props["aria-label"] = (
                    f"Texture {label + 1}"
                )
                with made:
                    ui.element("img").props["src"] = address
                self._swatches.append(made)
        self._painter.show(background=_COLOURS[background], colours=self._colours())
        self._choose(self._label)

    def _colours(self) -> list[str]:
        """For each value of a stroke. One from an earlier example may be past the last texture."""
        return [
            _COLOURS[value % (len(self._swatches) or len(_COLOURS))]
            for value in range(len(_COLOURS))
        ]

    def _choose(self, label: int) -> None:
        self._label = label
        self._painter.show(brush=label)
        for other, swatch in enumerate(self._swatches):
            swatch.classes(replace="swatch chosen" if other == label else "swatch")


def _swatch(example: Array, is_inside: Array) -> Array:
    """A small square from the middle of a subtexture's widest part."""
    from scipy.ndimage import distance_transform_edt

    side = min(_SWATCH_SIDE, *is_inside.shape)
    centre = np.unravel_index(
        distance_transform_edt(np.pad(is_inside, 1))[1:-1, 1:-1].argmax(), is_inside.shape
    )
    top, left = np.clip(np.subtract(centre, side // 2), 0, np.subtract(is_inside.shape, side))
    return example[top : top + side, left : left + side]


def _advice(settings: GrowSettings, preview: GrowPreview) -> str:
    if settings.job == "hole":
        return "Paint over what should go."
    if settings.job == "transfer":
        return (
            "The picture, redrawn in patches of the example. A smaller example gives more detail."
        )
    if settings.job == "layout":
        if len(preview.swatches) == 1:
            return "This example has only one texture, so there is nothing to arrange."
        return f"Found {len(preview.swatches)} textures. Pick one, and paint where it should go."
    part = f" The preview is {preview.side} of the {settings.side} pixels across."
    return f"{METHODS[settings.method].summary}." + part * (preview.side < settings.side)
