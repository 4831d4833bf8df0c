"""SciPy's BLAS, for kernels that share out its work themselves."""

from __future__ import annotations

import ctypes
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any


@cache
def sgemm_address() -> int:
    from scipy.linalg import cython_blas

    capsule = cython_blas.__pyx_capi__["sgemm"]
    name_of = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)
    pointer_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    name = name_of(("PyCapsule_GetName", ctypes.pythonapi))(capsule)
    return pointer_of(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, name)


class _Limit:
    """The limit is the whole process's, so only the last of several callers may lift it."""

    def __init__(self) -> None:
        self.lock, self.callers = threading.Lock(), 0
        self.limiter: Any = None


_limit = _Limit()
if hasattr(os, "register_at_fork"):  # another thread may hold the lock
    os.register_at_fork(after_in_child=lambda: _Limit.__init__(_limit))


@cache
def _controller() -> Any:
    from threadpoolctl import ThreadpoolController

    sgemm_address()  # it only sees libraries that are loaded
    return ThreadpoolController()


@contextmanager
def _taking_control() -> Iterator[None]:
    """From 3.8, threadpoolctl silently ignores every thread but the first that set a limit."""
    from threadpoolctl import OpenBLASController

    release = getattr(OpenBLASController, "clear_controlling_thread", lambda force: None)
    with _limit.lock:
        release(force=True)
        try:
            yield
        finally:
            release(force=True)


@contextmanager
def one_thread() -> Iterator[None]:
    """BLAS's own threads would fight with ours, and change its rounding with their number."""
    with _taking_control():
        # Every caller sets it, since some builds of BLAS keep a limit for each thread.
        limiter = _controller().limit(limits=1, user_api="blas")
        if _limit.callers == 0:
            _limit.limiter = limiter
        _limit.callers += 1
    try:
        yield
    finally:
        with _taking_control():
            _limit.callers -= 1
            if _limit.callers == 0:
                _limit.limiter.restore_original_limits()
