"""Running the command line from a test."""

import contextlib
import io
import os
import signal
import subprocess
import sys
import tempfile
import uuid
from pathlib import Path
from typing import NamedTuple

from texcore.cli import main
from texcore.methods import registry
from textures import QUICK

PROGRAM = [sys.executable, "-m", "texcore"]


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def growing_lines():
    """name -> a quick command line with {} for the exemplar, for every method that grows."""
    lines = {}
    for name, method in registry.growing().items():
        options = {**method.options, **QUICK.get(name, {})}
        flags = [f"--{option.replace('_', '-')} {value}" for option, value in options.items()]
        lines[name] = " ".join([method.command, "{}", *flags])
    return lines


def run(*arguments):
    """Run a command in this process, which is quicker than starting another."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as exit:
            status = exit.code
    return Outcome(status, out.getvalue(), err.getvalue())


def succeed(*arguments):
    outcome = run(*arguments)
    assert outcome.status == 0, outcome.err
    return outcome


def refuse(*arguments):
    """Check that a command fails as a user's mistake should, and return its one line."""
    outcome = run(*arguments)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1), outcome
    return outcome.err


# A console's events would reach every process on it, and Wine has none to send. So this calls the
# program's own handler from another thread, as Windows does, once a file appears.
_AWAITING_BREAK = """
import os, threading, time
from texcore.cli import process, windows
def wait(path=os.environ["TEXCORE_TEST_STOP"]):
    while not os.path.exists(path):
        time.sleep(0.05)
    os.remove(path)
    windows.on_console_event(1)
threading.Thread(target=wait, daemon=True).start()
process.run()
"""


def interrupt(process, how=signal.SIGINT):
    """Stop a process from `spawn` with a signal, or on Windows as Ctrl-Break does."""
    if sys.platform == "win32":
        process.stop_file.touch()
    else:
        process.send_signal(how)


def spawn(*arguments, **settings):
    """Start a command in a new process that reacts to Ctrl-C, even if this one ignores it."""
    if sys.platform == "win32":
        stop_file = Path(tempfile.gettempdir(), f"texcore-stop-{uuid.uuid4()}")
        settings["env"] = {**settings.get("env", os.environ), "TEXCORE_TEST_STOP": str(stop_file)}
        command = [sys.executable, "-c", _AWAITING_BREAK, *map(str, arguments)]
        process = subprocess.Popen(command, **settings)
        process.stop_file = stop_file
        return process
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        return subprocess.Popen([*PROGRAM, *map(str, arguments)], **settings)
    finally:
        signal.signal(signal.SIGINT, before)
