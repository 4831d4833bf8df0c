"""What a POSIX shell and terminal do for a program, and Windows leaves to the program itself."""

from __future__ import annotations

import ctypes
import glob
import os
import signal
import sys
import time
from collections.abc import Sequence

_CTRL_C, _CTRL_BREAK = 0, 1
_CLOSING_SECONDS = 4.5  # Windows ends the process after 5, or as soon as the handler returns
_handlers: list[object] = []  # which must outlive the call that installs them


def expanded(arguments: Sequence[str]) -> list[str]:
    """With ~ as the home folder, and each pattern as the files that match it, if any do."""
    words = []
    for word in arguments:
        if word[:2] in ("~", "~/", "~\\"):
            word = os.path.expanduser(word)
        # No name on Windows holds * or ?, but many hold brackets.
        is_pattern = not word.startswith("-") and ("*" in word or "?" in word)
        words += (is_pattern and sorted(glob.glob(word.replace("[", "[[]")))) or [word]
    return words


def on_console_event(event: int) -> bool:
    """Ctrl-Break and closing the console act as Ctrl-C does, so that the work cleans up."""
    if event == _CTRL_C:
        return False
    signal.raise_signal(signal.SIGINT)
    if event != _CTRL_BREAK:
        time.sleep(_CLOSING_SECONDS)
    return True


def handle_console_events() -> None:
    if sys.platform == "win32":
        _handlers.append(ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)(on_console_event))
        ctypes.windll.kernel32.SetConsoleCtrlHandler(_handlers[-1], True)
