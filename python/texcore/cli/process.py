"""The `texcore` program: `main`, with savings that are only right for a process of our own."""

from __future__ import annotations

import atexit
import os
import sys
from contextlib import suppress
from typing import NoReturn

from texcore.cli import main

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from glibc's malloc.h


def run() -> NoReturn:
    statuses: list[int] = []
    atexit.register(_leave_at_once, statuses)  # the first to be registered is the last to run
    _reuse_freed_memory()
    if sys.platform == "win32":
        from texcore.cli import windows

        windows.handle_console_events()
        sys.argv[1:] = windows.expanded(sys.argv[1:])
    statuses.append(main())
    sys.exit(statuses[0])


def _leave_at_once(statuses: list[int]) -> None:
    """Taking every module apart would cost a twentieth of a small job's time."""
    with suppress(OSError, ValueError, AttributeError):  # Python itself reports a broken stream
        sys.stdout.flush()
        sys.stderr.flush()
        if statuses == [0]:
            os._exit(0)


def _reuse_freed_memory() -> None:
    """By default, glibc gives each large array back to the system, and must fetch the next anew."""
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError):
            mallopt = ctypes.CDLL(None).mallopt
            mallopt(_M_MMAP_THRESHOLD, 2**24)
            mallopt(_M_TRIM_THRESHOLD, 2**26)
