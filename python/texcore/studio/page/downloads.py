"""The download button, and beside it the command that gives the same bytes."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from nicegui import ui

import texcore
from texcore.studio.command import Command
from texcore.studio.page import widgets
from texcore.studio.page.status import Status
from texcore.studio.page.widgets import box
from texcore.studio.source import Source
from texcore.studio.tasks import Runner, Task

_NEEDED = "The command reads this file"
_COPY = """(event) => navigator.clipboard.writeText(
    event.target.closest(".command").firstElementChild.textContent)"""


class Downloads:
    """`command_for` gives the command for each of the `kinds`, as the settings now stand."""

    def __init__(
        self, status: Status, kinds: Mapping[str, str], command_for: Callable[[str], Command]
    ) -> None:
        self._status, self._command_for = status, command_for
        self._made: dict[str, Path] = {}
        self._client = ui.context.client
        with box("downloads"):
            with box("bar choices"):
                self._kind = widgets.toggle(
                    kinds, next(iter(kinds)), lambda _: self._show_command()
                )
                self._kind.set_visibility(len(kinds) > 1)
                widgets.main_button("Download", "download", self._download)
                box("spacer")
                self._needs = box("bar needs hint")
            with box("bar command"):
                self._text = ui.label().classes("text")
                widgets.icon_button("Copy the command", "content_copy").on(
                    "click", js_handler=_COPY
                )

    def settings_changed(self) -> None:
        self._made = {}
        self._show_command()

    async def make(self, kind: str) -> Path | None:
        """The full-size file, which is kept until the settings change."""
        status, made, command = self._status, self._made, self._command_for(kind)
        if kind not in made or not made[kind].exists():
            made.pop(kind, None)
            work = partial(command.run, status.workspace.new_output_folder())
            if path := await status.run(status.downloads, "Making it at full size", work):
                made[kind] = path
        return made.get(kind)

    async def _download(self) -> None:
        if path := await self.make(self._kind.value):
            self._send(path)

    def _send(self, path: Path, name: str | None = None) -> None:
        address = self._status.workspace.publish(path, path.suffix)
        # NiceGUI puts the page's prefix before the address.
        self._client.download(
            address.removeprefix(self._status.workspace.prefix), name or path.name
        )

    def _show_command(self) -> None:
        command = self._command_for(self._kind.value)
        self._text.set_text(command.text)
        inputs = [each for step in command.steps for each in step.inputs]
        offered = [each for each in inputs if isinstance(each, Source) and each.is_offered]
        images = {name: step for step in command.steps for name in step.images}
        self._needs.clear()
        self._needs.set_visibility(bool(offered or images))
        with self._needs:
            for source in offered:
                send = partial(self._send, source.path, source.argument)
                widgets.button(source.argument, "download", send).tooltip(_NEEDED)
            for name, step in images.items():
                widgets.button(name, "download", partial(self._send_image, step, name)).tooltip(
                    _NEEDED
                )

    async def _send_image(self, command: Command, name: str) -> None:
        status = self._status

        def write(task: Task) -> Path:
            path = status.workspace.new_output_folder() / name
            texcore.imwrite(path, command.images[name]())
            return path

        if path := await status.run(Runner(), "Saving", write):
            self._send(path)
