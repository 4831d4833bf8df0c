"""Letting work clean up, or finish a step, when the process is told to stop."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

# Closing a terminal sends SIGHUP, and Windows sends SIGBREAK for that and for Ctrl-Break.
ENDING = [
    getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
]


class _Ended(BaseException):
    pass


@contextmanager
def unwinding() -> Iterator[None]:
    """A signal that would end the process at once first unwinds this block, as Ctrl-C does."""

    def stop() -> None:
        raise _Ended

    with _intercepting([n for n in ENDING if signal.getsignal(n) == signal.SIG_DFL], stop):
        yield


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Ctrl-C and the signals that end a process wait until this block is done."""
    with _intercepting([signal.SIGINT, *ENDING], lambda: None):
        yield


@contextmanager
def _intercepting(numbers: Sequence[int], on_first: Callable[[], None]) -> Iterator[None]:
    """Afterwards, the first signal that came is sent again, to whatever handled it before."""
    received: list[int] = []

    def receive(number: int, _: object) -> None:
        received.append(number)
        if len(received) == 1:
            on_first()

    is_main = threading.current_thread() is threading.main_thread()  # only it can handle them
    known = [number for number in numbers if is_main and signal.getsignal(number) is not None]
    before = {number: signal.signal(number, receive) for number in known}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        if received:
            signal.raise_signal(received[0])
