"""The file that holds a saved model of any kind. docs/reference/model-format.md describes it."""

from __future__ import annotations

import json
import os
import stat
import zipfile
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import DTypeLike

from texcore.files import npz
from texcore.files.atomic import naming_errors, replacing
from texcore.files.density import Dpi, dpi_from
from texcore.files.formats import FilePath
from texcore.pixels.arrays import as_image
from texcore.runtime import checks
from texcore.runtime.types import Array

FORMAT, VERSION = "texcore-model", 1
_HEADER = "header.npy"
_FOREIGN = "it is not a texcore model"


def write_model(
    path: FilePath, kind: str, options: Mapping[str, Any], arrays: Mapping[str, Array]
) -> None:
    """Write to exactly `path`, whole or not at all."""
    header = {"format": FORMAT, "version": VERSION, "kind": kind, "options": dict(options)}
    members = {"header": bytes_array(json.dumps(header, allow_nan=False).encode()), **arrays}
    with replacing(os.fsdecode(path)) as draft, zipfile.ZipFile(draft, "w") as archive:
        for name, array in members.items():
            # A ZipInfo has a fixed date, so one model always gives one file.
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as stream:
                np.lib.format.write_array(stream, array, (1, 0), allow_pickle=False)


def dpi_entry(dpi: Dpi | None) -> dict[str, Array]:
    return {"dpi": np.array(dpi, np.float64)} if dpi else {}


def bytes_array(data: bytes | None) -> Array:
    """Wrap bytes in an array, which `ModelFile.blob` reads back."""
    return np.frombuffer(data or b"", np.uint8)


@dataclass(frozen=True)
class ModelFile:
    """A file's content. Each accessor raises ValueError or TypeError unless it is as described."""

    kind: str
    _options: Mapping[str, Any]
    _arrays: Mapping[str, Array]

    def has(self, name: str) -> bool:
        return name in self._arrays or self._options.get(name) is not None

    def whole_number(self, name: str, low: int = 1, high: int | None = checks.MAX_SIDE) -> int:
        return checks.whole_number(name, _entry(self._options, name), low, high)

    def real_number(self, name: str, low: float = 0, high: float | None = None) -> float:
        return checks.real_number(name, _entry(self._options, name), low, high)

    def flag(self, name: str) -> bool:
        return checks.flag(name, _entry(self._options, name))

    def one_of(self, name: str, choices: Collection[str]) -> str:
        return checks.one_of(name, _entry(self._options, name), choices)

    def array(
        self, name: str, dtype: DTypeLike, shape: tuple[int | None, ...], low: float, high: float
    ) -> Array:
        """Read a finite array, contiguous and in native byte order. A None side has any length."""
        array = _entry(self._arrays, name)
        if array.dtype.newbyteorder("=") != dtype:
            raise ValueError(f"{name} must hold {np.dtype(dtype)}, not {array.dtype}")
        sides = zip(shape, array.shape, strict=False)
        if array.ndim != len(shape) or any(want not in (None, have) for want, have in sides):
            raise ValueError(f"{name} must have shape {shape}, got {array.shape}")
        if array.size and not (
            np.isfinite(array).all() and low <= array.min() <= array.max() <= high
        ):
            raise ValueError(f"{name} must hold finite values from {low} to {high}")
        return np.asarray(array, dtype)

    def image(self, name: str) -> Array:
        return as_image(_entry(self._arrays, name), name)

    def blob(self, name: str) -> bytes | None:
        return self.array(name, np.uint8, (None,), 0, 255).tobytes() or None

    def dpi(self) -> Dpi | None:
        if not self.has("dpi"):
            return None
        return dpi_from(*self.array("dpi", np.float64, (2,), 0, np.inf))


@contextmanager
def opened_model(path: FilePath, kinds: Collection[str]) -> Iterator[ModelFile]:
    """Open a model file. A check that fails inside the block becomes an OSError naming the file."""
    name = os.fsdecode(path)
    with naming_errors("read", name):
        if not stat.S_ISREG(os.stat(name).st_mode):  # opening a pipe would wait for ever
            raise OSError("it is not a regular file")
        with open(name, "rb") as file, _archive(file) as archive:
            npz.check_memory(archive, name)
            with _as_damage():
                kind, options = _header(archive, kinds)
                members = [member for member in archive.namelist() if member != _HEADER]
                arrays = {m.removesuffix(".npy"): npz.read_array(archive, m) for m in members}
        with _as_damage():
            yield ModelFile(kind, options, arrays)


def _archive(file: BinaryIO) -> zipfile.ZipFile:
    if file.read(2) != b"PK":
        raise OSError(_FOREIGN)
    try:
        return zipfile.ZipFile(file)
    except npz.DAMAGE:
        raise OSError("the file is truncated or damaged") from None


def _header(archive: zipfile.ZipFile, kinds: Collection[str]) -> tuple[str, dict[str, Any]]:
    if _HEADER not in archive.namelist():
        raise OSError(_FOREIGN)
    header = json.loads(npz.read_array(archive, _HEADER).tobytes())
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise OSError(_FOREIGN)
    version = checks.whole_number("version", _entry(header, "version"), 1, None)
    if version > VERSION:
        raise OSError(f"its format is version {version}, newer than {VERSION}: upgrade texcore")
    kind, options = _entry(header, "kind"), _entry(header, "options")
    if not isinstance(kind, str) or not isinstance(options, dict):
        raise ValueError("its header has no proper kind or options")
    if kind not in kinds:
        raise OSError(f"it holds an unknown kind of model, {kind[:40]!r}: upgrade texcore")
    return kind, options


def _entry(table: Mapping[str, Any], name: str) -> Any:
    if name not in table:
        raise ValueError(f"{name} is missing")
    return table[name]


@contextmanager
def _as_damage() -> Iterator[None]:
    try:
        yield
    except (*npz.DAMAGE, TypeError) as error:
        cause = " ".join(str(error).split())[:200] or "it ends early"
        raise OSError(f"the model is damaged: {cause}") from None
