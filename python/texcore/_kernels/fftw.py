"""Finds a single-precision FFTW, and hands the C++ cores the addresses of its functions.

The pyFFTW wheel bundles one. Opening it directly takes a few milliseconds, where importing pyfftw
takes hundreds, and spares the build from needing FFTW's headers.
"""

from __future__ import annotations

import ctypes
import importlib.util
import os
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_FUNCTIONS = {
    "plan": "fftwf_plan_dft_1d",
    "execute": "fftwf_execute_dft",
    "destroy": "fftwf_destroy_plan",
}


def function_table() -> dict[str, int]:
    """Call this just before planning, each time."""
    library = _open(library_path())
    _plan_for_one_thread()
    return {
        role: ctypes.cast(getattr(library, name), ctypes.c_void_p).value or 0
        for role, name in _FUNCTIONS.items()
    }


def library_path() -> str:
    return os.environ.get("TEXCORE_FFTW") or _installed_library()


@cache
def _installed_library() -> str:
    for path in _bundled(r"(lib)?fftw3f[-.]"):
        return str(path)
    from ctypes.util import find_library

    if found := find_library("fftw3f") or find_library("libfftw3f-3"):
        return found
    raise OSError(
        "FFTW was not found: install the pyFFTW wheel (pip install 'pyFFTW>=0.14,<0.16'), "
        "or set TEXCORE_FFTW to the path of a libfftw3f"
    )


@cache
def _open(path: str) -> ctypes.CDLL:
    try:
        library = ctypes.CDLL(path)
        for name in _FUNCTIONS.values():
            getattr(library, name)
    except (OSError, AttributeError) as error:
        raise OSError(
            f"cannot use {path} as FFTW ({error}): set TEXCORE_FFTW to the path of a libfftw3f"
        ) from None
    return library


@cache
def _bundled(pattern: str) -> list[Path]:
    spec = importlib.util.find_spec("pyfftw")
    if spec is None or spec.origin is None:
        return []
    package = Path(spec.origin).parent
    folders = (package.with_name("pyfftw.libs"), package / ".dylibs", package)
    return [
        path
        for folder in folders
        for path in sorted(folder.glob("*fftw3f*"))
        if re.match(pattern, path.name) and re.search(r"\.(so|dylib|dll)\b", path.name)
    ]


def _plan_for_one_thread() -> None:
    """The planner is shared with the user's pyFFTW, whose thread count would leak into ours."""
    for library in _loaded_thread_libraries():
        if hasattr(library, "fftwf_plan_with_nthreads"):
            library.fftwf_plan_with_nthreads(1)


def _loaded_thread_libraries() -> Iterator[ctypes.PyDLL]:
    if not hasattr(os, "RTLD_NOLOAD"):  # on Windows the threads are part of the one DLL
        yield ctypes.PyDLL(library_path())
        return
    for path in _bundled(r"libfftw3f_(omp|threads)"):
        try:
            yield ctypes.PyDLL(str(path), mode=os.RTLD_NOLOAD)
        except OSError:
            continue
