"""The page's frame: the top bar, the welcome, opening a file, and the views."""

from __future__ import annotations

import gc
import weakref
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from nicegui import ui

import texcore
from texcore.files.samples import sample
from texcore.runtime.errors import USER_ERRORS
from texcore.studio import pictures
from texcore.studio.floor_settings import FloorSettings, MixSettings
from texcore.studio.page import widgets
from texcore.studio.page.elements import CHOOSE_FILE, SECOND_INPUT, Uploader
from texcore.studio.page.floor_view import FloorView
from texcore.studio.page.grow_view import GrowView
from texcore.studio.page.mix_view import MixView
from texcore.studio.page.tile_view import TileView
from texcore.studio.page.widgets import box
from texcore.studio.source import Source
from texcore.studio.tasks import Cancelled, Runner, Task
from texcore.studio.uploads import write_zip, zip_name_for
from texcore.studio.work import Work
from texcore.studio.workspace import UPLOAD_LIMIT, Workspace

ACCENT = "#f0a040"
ICON = (
    f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16" fill="{ACCENT}">'
    '<path d="M0 1h10v4H0zM11 1h5v4h-5zM0 6h5v4H0zM6 6h10v4H6zM0 11h10v4H0zM11 11h5v4h-5z"/></svg>'
)
_STYLE = Path(__file__).parents[1] / "browser" / "studio.css"
_SAMPLES = {"brick": "Bricks", "gravel": "Gravel", "grass": "Grass"}


def add_style() -> None:
    ui.add_css(_STYLE)
    ui.colors(primary=ACCENT, dark="#222")


class Page:
    def __init__(self, workspace: Workspace, work: Work) -> None:
        self._workspace, self._work, self._opening = workspace, work, Runner()
        self._view: TileView | FloorView | MixView | GrowView | None = None
        self._downloads = Runner()  # the page's, so that a download outlives a change of view
        with box("bar top"):
            with box("bar brand"):
                ui.html(ICON)
                ui.label("texcore studio").classes("name")
            with ui.tabs().props("dense no-caps indicator-color=primary") as self._tabs:
                ui.tab("tile", "Tile and material")
                ui.tab("floor", "Floor")
                ui.tab("mix", "Mix")
                ui.tab("grow", "Grow and paint")
            self._tabs.set_value(work.view)
            self._tabs.on_value_change(self._show)
            box("spacer")
            self._name = ui.label().classes("file hint ellipsis")
            widgets.button("Open", "folder_open").on("click", js_handler=CHOOSE_FILE)
        self._body = box("column no-wrap col-grow")
        uploader = Uploader(workspace)
        uploader.on("uploaded", self._open_upload).on(
            "refused", lambda event: self._refuse(event.args)
        )
        Uploader(workspace, SECOND_INPUT).on("uploaded", self._open_second).on(
            "refused", lambda event: self._refuse(event.args)
        )
        ui.keyboard(self._press, repeating=False, ignore=[])
        self._show()

    def _show(self) -> None:
        work = self._work
        if self._view:
            self._view.status.previews.cancel()
        work.view = str(self._tabs.value)
        self._body.clear()
        self._tabs.set_visibility(work.tile is not None)
        with self._body:
            if work.tile is None or work.grow is None:
                return self._add_welcome()
            shared = self._workspace, self._downloads
            if work.view == "tile":
                self._view = TileView(*shared, work.tile, partial(setattr, work, "tile"))
            elif work.view == "floor":
                floor = replace(work.floor or FloorSettings(work.tile), tile=work.tile)
                self._view = FloorView(*shared, floor, partial(setattr, work, "floor"))
            elif work.view == "mix":
                mix = replace(work.mix or MixSettings(work.tile), tile=work.tile)
                self._view = MixView(*shared, mix, partial(setattr, work, "mix"))
            else:
                self._view = GrowView(*shared, work.grow, partial(setattr, work, "grow"))
            self._view.change()
        self._show_name()

    def _show_name(self) -> None:
        source = self._work.tile and self._work.tile.source
        size = source and f"{source.path.name}, {source.shape[1]} \u00d7 {source.shape[0]}"
        self._name.set_text(size or "")

    def _add_welcome(self) -> None:
        with box("welcome"), box(""):
            ui.icon("add_photo_alternate", size="56px", color="primary")
            ui.label("Drop a photo of a surface here").classes("title")
            ui.label(
                f"A material's maps or its zip work too. The limit is {UPLOAD_LIMIT}, "
                "and nothing leaves this computer."
            ).classes("hint")
            widgets.main_button("Choose files", "folder_open").on("click", js_handler=CHOOSE_FILE)
            ui.label("Or try a sample:").classes("hint q-mt-lg")
            with box("bar"):
                for name, title in _SAMPLES.items():
                    with widgets.button("", None, partial(self._open_sample, name)).classes(
                        "sample"
                    ):
                        corner = pictures.png(sample(name)[:240:2, :240:2])
                        ui.element("img").props["src"] = self._workspace.publish(corner, ".png")
                        ui.label(title)

    async def _open_sample(self, name: str) -> None:
        texcore.imwrite(path := self._workspace.place_for(f"{name}.png"), sample(name))
        self._open(await self._read(path, is_offered=True))

    async def _open_upload(self, event: Any) -> None:
        self._open(await self._read_upload(event.args["keys"]))

    async def _open_second(self, event: Any) -> None:
        source = await self._read_upload(event.args["keys"])
        if source and isinstance(self._view, GrowView | FloorView | MixView):
            self._view.open_second(source)
        self._show_name()

    def _open(self, source: Source | None) -> None:
        if source:
            opened = Work.on(source)
            self._work.tile, self._work.grow = opened.tile, opened.grow
            self._work.floor = self._work.mix = None
            self._show()
        self._show_name()

    async def _read_upload(self, keys: list[str]) -> Source | None:
        """Several files are zipped, so that a command can name them as one set."""
        workspace = self._workspace
        paths = [workspace.uploads.pop(key) for key in keys if key in workspace.uploads]
        if len(paths) < 2:
            return await self._read(paths[0]) if paths else None
        try:
            target = workspace.place_for(zip_name_for(paths))
            return await self._read(target, is_offered=True, members=paths)
        finally:
            for path in paths:
                workspace.remove(path.parent)

    async def _read(
        self, path: Path, *, is_offered: bool = False, members: Sequence[Path] = ()
    ) -> Source | None:
        def read(task: Task) -> Source:
            if members:
                write_zip(path, members)
            source = Source.read(path, is_offered=is_offered)
            return replace(source, warnings=tuple(task.warnings))

        self._name.set_text(f"Opening {path.name}")
        try:
            source = await self._opening.run(Task("Opening"), read)
        except (*USER_ERRORS, MemoryError, Cancelled) as error:
            self._workspace.remove(path.parent)
            if not isinstance(error, Cancelled):
                self._refuse(self._workspace.in_plain_words(error))
            return None
        weakref.finalize(source, self._workspace.remove, path.parent)
        gc.collect()  # the last view's elements refer to each other, and would keep its file
        return source

    def _refuse(self, message: str) -> None:
        with self._body:
            ui.notify(
                message, type="negative", position="top", timeout=12_000, close_button="Close"
            )

    def _press(self, event: Any) -> None:
        is_command = event.modifiers.ctrl or event.modifiers.meta
        if self._view and event.action.keydown and is_command and event.key == "z":
            self._view.undo()
        elif isinstance(self._view, TileView) and event.key.code == "KeyB" and not is_command:
            self._view.show_uncorrected(event.action.keydown)
