"""The line that shows the work in hand, with a button to cancel it, and then what came of it."""

from __future__ import annotations

from collections.abc import Callable

from nicegui import ui

from texcore.runtime.errors import USER_ERRORS
from texcore.studio.page.widgets import box, button
from texcore.studio.tasks import Cancelled, Result, Runner, Task
from texcore.studio.workspace import Workspace

_CANCELLED = "Cancelled."


class Status:
    """Previews and downloads each have a runner, so that a change does not stop a download."""

    def __init__(self, workspace: Workspace, downloads: Runner) -> None:
        self.workspace, self.previews, self.downloads = workspace, Runner(), downloads
        self.warnings: list[str] = []  # of the last preview
        with box("bar status"):
            with box(""):
                self._message = ui.label().classes("message").props("role=status")
                self._hint = ui.label().classes("hint")
            box("spacer")
            with box("bar busy") as self._busy:
                self._label = ui.label().classes("hint text-no-wrap")
                self._bar = ui.linear_progress(show_value=False).props("rounded instant-feedback")
                button("Cancel", None, self._cancel)
        self._client = ui.context.client
        ui.timer(0.1, self._show_progress)
        self._show_progress()
        self._client.on_delete(self.cancel_all)

    async def run(
        self, runner: Runner, label: str, work: Callable[[Task], Result]
    ) -> Result | None:
        """None if it failed, which is shown, or was cancelled."""
        task = Task(label)
        if self._message.text == _CANCELLED:
            self.say("")
        try:
            result = await runner.run(task, work)
        except Cancelled:
            return None
        except Exception as error:
            if isinstance(error, (*USER_ERRORS, MemoryError)):
                self.say(self.workspace.in_plain_words(str(error) or "the memory ran out"), "error")
                return None
            self.say(
                "That failed because of a bug in texcore. The terminal has the details.", "error"
            )
            raise
        finally:
            self._show_progress()
        if runner is self.previews:
            self.warnings = task.warnings
        return result

    def say(self, text: str, kind: str = "", hint: str = "") -> None:
        if self._message.is_deleted:  # a download failed after its view was left
            with self._client:
                ui.notify(text, type="negative", position="top")
            return
        self._message.set_text(text)
        self._hint.set_text(hint)
        self._message.classes(replace=f"message {kind}")

    def cancel_all(self) -> None:
        self.previews.cancel()
        self.downloads.cancel()

    def _cancel(self) -> None:
        (self.downloads if self.downloads.current else self.previews).cancel()
        self.say(_CANCELLED)
        self._show_progress()

    def _show_progress(self) -> None:
        if self._busy.is_deleted:
            return
        task = self.downloads.current or self.previews.current
        self._busy.set_visibility(task is not None)
        if task:
            self._label.set_text(task.label)
            self._bar.set_value(task.done)
            self._bar.props.set_bool("indeterminate", task.done in (0, 1))
