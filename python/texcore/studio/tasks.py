"""Work that runs beside the page, reports its progress and can be cancelled."""

from __future__ import annotations

import asyncio
import threading
import warnings
import weakref
from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")

_tasks: weakref.WeakSet[Task] = weakref.WeakSet()
_of_thread = threading.local()


class Cancelled(Exception):
    """The task was cancelled, or a newer one took its place."""


class Task:
    def __init__(self, label: str) -> None:
        self.label, self.done = label, 0.0
        self.warnings: list[str] = []
        self.is_cancelled = False
        self.interrupt: Callable[[], object] = lambda: None  # for work that reports seldom
        _tasks.add(self)

    def report(self, done: int, total: int) -> None:
        """The `progress` of a texcore function, which stops it by raising an exception."""
        self.stop_if_cancelled()
        self.done = done / max(total, 1)

    def stop_if_cancelled(self) -> None:
        if self.is_cancelled:
            raise Cancelled

    def cancel(self) -> None:
        self.is_cancelled = True
        self.interrupt()


class Runner:
    """Runs one task at a time. A newer one cancels the one in hand."""

    def __init__(self) -> None:
        self.current: Task | None = None
        self._turn = asyncio.Lock()

    async def run(self, task: Task, work: Callable[[Task], Result]) -> Result:
        """Raises `Cancelled` rather than give the result, or the error, of a cancelled task."""
        self.cancel()
        self.current = task
        try:
            async with self._turn:
                task.stop_if_cancelled()
                return await asyncio.to_thread(_in_this_thread, task, work)
        finally:
            if self.current is task:
                self.current = None
            task.stop_if_cancelled()

    def cancel(self) -> None:
        if self.current:
            self.current.cancel()
            self.current = None


def cancel_all() -> None:
    for task in list(_tasks):
        task.cancel()


def collect_warnings() -> None:
    """Give each task its own warnings. `catch_warnings` cannot, as it is shared by all threads."""
    print_warning = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        task = getattr(_of_thread, "task", None)
        if task and issubclass(category, UserWarning):
            text = message.args[0] if isinstance(message, Warning) else message
            task.warnings.append(text if isinstance(text, str) else str(text))  # a Doubt stays one
        else:
            print_warning(message, category, *place, **more)

    warnings.simplefilter("always", UserWarning)
    warnings.showwarning = show


def _in_this_thread(task: Task, work: Callable[[Task], Result]) -> Result:
    _of_thread.task = task
    try:
        return work(task)
    finally:
        _of_thread.task = None
