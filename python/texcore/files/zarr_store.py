"""A Zarr array as an output: a folder that is written whole or not at all."""

from __future__ import annotations

import base64
import json
import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from texcore.files.atomic import naming_errors, replacing_folder, require_writable
from texcore.files.density import Dpi
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array

_OWN_ENTRY = re.compile(r"zarr\.json|\.zarray|\.zattrs|\.DS_Store|c|(c\.)?\d+(\.\d+)*")


def is_named(path: str) -> bool:
    return Path(path).suffix.lower() == ".zarr"


def check_output(path: str, others: Iterable[str] = ()) -> None:
    """Raise if writing a store at `path` would destroy an input, an output or unrelated files."""
    _zarr()
    store = Path(os.path.realpath(path))
    for other in others:
        if Path(os.path.realpath(other)).is_relative_to(store):
            raise InputError(f"cannot write {path}: that would replace {other}")
    if not store.exists():
        require_writable(str(Path(path)))
        return
    with naming_errors("write", path):
        _require_replaceable(store)


@contextmanager
def replacing(path: str) -> Iterator[str]:
    """Yield an empty folder, which becomes the store at `path` if the block succeeds."""
    check_output(path)
    with replacing_folder(path) as staged:
        yield staged
        if os.path.exists(path):  # again, since the folder may have changed during a long job
            _require_replaceable(Path(os.path.realpath(path)))


def _require_replaceable(store: Path) -> None:
    if not _holds_only_an_array(store):
        raise FileExistsError("it exists, and is not just a Zarr array")
    if not all(os.access(folder, os.W_OK | os.X_OK) for folder in (store, store.parent)):
        raise PermissionError("it or its folder is read-only")


@contextmanager
def writer(
    folder: str,
    shape: tuple[int, ...],
    dtype: np.dtype[Any],
    side: int,
    profile: bytes | None,
    dpi: Dpi | None,
) -> Iterator[Callable[[int, int, Array], None]]:
    """Yield a function of (top, left, pixels) that writes one chunk of this side."""
    from concurrent.futures import ThreadPoolExecutor

    attributes = {"icc_profile": profile and base64.b64encode(profile).decode(), "dpi": dpi}
    # Zarr writes in the background, and would go on after Ctrl-C while the folder is removed.
    # Called from this thread, it is waited for.
    with ThreadPoolExecutor(1) as thread:
        array = thread.submit(
            _zarr().create_array,
            Path(folder),
            shape=shape,
            dtype=dtype,
            chunks=(min(shape[0], side), min(shape[1], side), *shape[2:]),
            dimension_names=("y", "x", "c")[: len(shape)],
            attributes={name: value for name, value in attributes.items() if value},
        ).result()

        def put(top: int, left: int, image: Array) -> None:
            where = slice(top, top + len(image)), slice(left, left + image.shape[1])
            thread.submit(array.__setitem__, where, image).result()

        yield put


def _holds_only_an_array(store: Path) -> bool:
    if not store.is_dir() or not all(map(_OWN_ENTRY.fullmatch, os.listdir(store))):
        return False
    try:
        return bool(json.loads((store / "zarr.json").read_bytes())["node_type"] == "array")
    except (OSError, ValueError, KeyError, TypeError):
        return (store / ".zarray").is_file()


def _zarr() -> Any:
    try:
        import zarr

        if hasattr(zarr, "create_array"):
            return zarr
    except ImportError:
        pass
    raise ImportError('a .zarr output needs Zarr 3: pip install "zarr>=3", or write a .tif')
