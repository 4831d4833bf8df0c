"""Importing modules while a large file is decoded, which would else leave a CPU idle."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

LATE_NUMPY = "numpy.random", "numpy.fft", "numpy.ma"  # it imports these at their first use


@contextmanager
def preloading(*modules: str) -> Iterator[None]:
    thread = threading.Thread(target=lambda: [import_module(name) for name in modules], daemon=True)
    thread.start()
    try:
        yield
    finally:
        thread.join()
