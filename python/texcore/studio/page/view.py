"""What every view does: keep its settings, preview each change and offer the full size."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any, Generic, TypeVar

from nicegui import background_tasks, ui

from texcore.materials.export.layouts import ENGINE_LAYOUTS
from texcore.runtime.doubts import Doubt
from texcore.studio.command import Command
from texcore.studio.page import widgets
from texcore.studio.page.controls import OptionControls
from texcore.studio.page.downloads import Downloads
from texcore.studio.page.elements import Repeats
from texcore.studio.page.status import Status
from texcore.studio.settings import Settings
from texcore.studio.tasks import Runner, Task
from texcore.studio.workspace import Workspace

Chosen = TypeVar("Chosen", bound=Settings)
Preview = TypeVar("Preview")
ENGINE_KINDS = {name: layout.title for name, layout in ENGINE_LAYOUTS.items()}
IN_THE_FIRST_VIEW = "the Tile and material view can mend that"


class View(ABC, Generic[Chosen, Preview]):
    """`remember` receives the settings after each change. `KINDS` are its downloads."""

    KINDS: Mapping[str, str]
    PREVIEW_NAME = "Preview"

    def __init__(
        self,
        workspace: Workspace,
        downloads: Runner,
        settings: Chosen,
        remember: Callable[[Chosen], object],
    ) -> None:
        self.workspace = workspace
        self._remember: Callable[[Chosen], object] = remember
        self.settings: Chosen = settings
        self._preview_address: str | None = None
        self._size_shown: ui.toggle | None = None
        with widgets.box("view") as self.element:
            self._panels = self.add_panels()
            self.status = Status(workspace, downloads)
            with widgets.box("controls-frame"), widgets.box("controls"):
                self.controls = OptionControls(settings, self.change)
                self.add_controls()
            self.downloads = Downloads(self.status, self.KINDS, self.command)

    @abstractmethod
    def add_panels(self) -> ui.element: ...

    @abstractmethod
    def add_controls(self) -> None: ...

    @abstractmethod
    def command(self, kind: str) -> Command: ...

    def show_settings(self) -> None:
        """Update whatever does not wait for the preview."""

    @abstractmethod
    def make_preview(self, settings: Chosen, task: Task) -> Preview:
        """Runs in another thread, so it must not touch the page."""

    @abstractmethod
    def show_preview(self, preview: Preview) -> None: ...

    def undo(self) -> None:
        """Take back the last stroke, if the view has a brush."""

    def advise(self, remedy: str, advice: str) -> str:
        """What to do about a doubt whose remedy is none of this view's controls."""
        return ""

    @contextmanager
    def result_panel(self, heading: str, has_full_size: bool = True) -> Iterator[None]:
        """What is made inside goes under the picture. The full size is the first of `KINDS`."""
        with widgets.panel(heading, "main") as (bar, stage):
            with bar:
                options = {False: self.PREVIEW_NAME, True: "Full size"}
                self._size_shown = widgets.toggle(options, False, self._show_size)
                self._size_shown.set_visibility(has_full_size)
            with stage:
                self.repeats = Repeats()
            with widgets.box("bar tools"):
                yield

    def add_variation(self) -> None:
        widgets.button(
            "Another variation", "casino", lambda: self.change(rng=self.settings.rng + 1)
        )

    def show_picture(self, address: str, across: bool, down: bool) -> None:
        self._preview_address = address
        self.repeats.show(src=address, across=across, down=down, actualSize=False)

    def show_preview_again(self) -> None:
        self._leave_full_size()
        self.repeats.show(src=self._preview_address, actualSize=False)

    def _leave_full_size(self) -> None:
        if self._size_shown:
            self._size_shown.set_value(False)

    def report(self, summary: str, doubts: Iterable[str] = (), hint: str = "") -> None:
        """Say how a preview turned out. Each doubt and each warning gets a place of its own."""
        texts: dict[str, str] = {}
        for warning in (*doubts, *self.status.warnings):
            plain = self.workspace.in_plain_words(warning)
            texts.setdefault(plain, warning if isinstance(warning, Doubt) else plain)
        self.controls.show_doubts(texts.values(), self.advise)
        self.status.say(summary, hint=hint)

    def setter(self, name: str) -> Callable[[Any], None]:
        return lambda value: self.change(**{name: value})

    def change(self, **changes: Any) -> None:
        self.settings = self.settings.changed(**changes)
        self._remember(self.settings)
        self._leave_full_size()
        self.show_settings()
        self.downloads.settings_changed()
        background_tasks.create(self._preview(self.settings))

    async def _preview(self, settings: Chosen) -> None:
        status = self.status
        preview = await status.run(
            status.previews, "Making the preview", partial(self.make_preview, settings)
        )
        if settings is not self.settings or self.element.is_deleted:
            return
        if preview is None:
            self._panels.classes(add="stale")
        else:
            self._panels.classes(remove="stale")
            self.show_preview(preview)

    async def _show_size(self, is_full: bool) -> None:
        if not is_full:
            return self.show_preview_again()
        settings, path = self.settings, await self.downloads.make(next(iter(self.KINDS)))
        if settings is not self.settings or not (self._size_shown and self._size_shown.value):
            return
        if path is None:
            self._leave_full_size()
        else:
            self.repeats.show(src=self.workspace.publish(path, path.suffix), actualSize=True)
