"""The file that holds a saved model of any kind. docs/reference/model-format.md describes it."""

from __future__ import annotations

import io
import json
import math
import os
import stat
import warnings
import zipfile
import zlib
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from tokenize import TokenError
from typing import Any, BinaryIO

import numpy as np
from numpy.lib import format as npy
from numpy.typing import DTypeLike

from texcore.files.atomic import naming_errors, replacing
from texcore.files.density import Dpi, dpi_from
from texcore.files.file_format import FilePath
from texcore.pixels.arrays import as_image
from texcore.runtime import checks
from texcore.runtime.errors import InputError
from texcore.runtime.memory import require_memory
from texcore.runtime.types import Array

FORMAT, VERSION = "texcore-model", 2
_HEADER = "header.npy"
_FOREIGN = "it is not a texcore model"

# What zipfile and NumPy raise on bytes that make no sense.
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OverflowError)
_BAD_HEADER = (ValueError, TypeError, LookupError, SyntaxError, TokenError, RecursionError, Warning)
_CHUNK, _LONGEST_HEADER = 1 << 24, 1 << 14


def write_model(
    path: FilePath,
    kind: str,
    options: Mapping[str, Any],
    arrays: Mapping[str, Array],
    version: int = 1,
) -> None:
    """Write to exactly `path`, whole or not at all."""
    header = {"format": FORMAT, "version": version, "kind": kind, "options": dict(options)}
    members = {"header": bytes_array(json.dumps(header, allow_nan=False).encode()), **arrays}
    with replacing(os.fsdecode(path)) as staged, zipfile.ZipFile(staged, "w") as archive:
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
            raise InputError(f"{name} must hold {np.dtype(dtype)}, not {array.dtype}")
        sides = zip(shape, array.shape, strict=False)
        if array.ndim != len(shape) or any(want not in (None, have) for want, have in sides):
            raise InputError(f"{name} must have shape {shape}, got {array.shape}")
        if array.size and not (
            np.isfinite(array).all() and low <= array.min() <= array.max() <= high
        ):
            raise InputError(f"{name} must hold finite values from {low} to {high}")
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
            check_memory(archive, name)
            with _as_damage():
                kind, options = _header(archive, kinds)
                members = [member for member in archive.namelist() if member != _HEADER]
                arrays = {m.removesuffix(".npy"): read_array(archive, m) for m in members}
        with _as_damage():
            yield ModelFile(kind, options, arrays)


def _archive(file: BinaryIO) -> zipfile.ZipFile:
    if file.read(2) != b"PK":
        raise OSError(_FOREIGN)
    try:
        return zipfile.ZipFile(file)
    except DAMAGE:
        raise OSError("the file is truncated or damaged") from None


def _header(archive: zipfile.ZipFile, kinds: Collection[str]) -> tuple[str, dict[str, Any]]:
    if _HEADER not in archive.namelist():
        raise OSError(_FOREIGN)
    header = json.loads(read_array(archive, _HEADER).tobytes())
    if not isinstance(header, dict) or header.get("format") != FORMAT:
        raise OSError(_FOREIGN)
    version = checks.whole_number("version", _entry(header, "version"), 1, None)
    if version > VERSION:
        raise OSError(f"its format is version {version}, newer than {VERSION}: upgrade texcore")
    kind, options = _entry(header, "kind"), _entry(header, "options")
    if not isinstance(kind, str) or not isinstance(options, dict):
        raise InputError("its header has no proper kind or options")
    if kind not in kinds:
        raise OSError(f"it holds an unknown kind of model, {kind[:40]!r}: upgrade texcore")
    return kind, options


def _entry(table: Mapping[str, Any], name: str) -> Any:
    if name not in table:
        raise InputError(f"{name} is missing")
    return table[name]


@contextmanager
def _as_damage() -> Iterator[None]:
    try:
        yield
    except (*DAMAGE, TypeError) as error:
        cause = " ".join(str(error).split())[:200] or "it ends early"
        raise OSError(f"the model is damaged: {cause}") from None


def check_memory(archive: zipfile.ZipFile, name: str) -> None:
    need = 3 * sum(member.file_size for member in archive.infolist())  # with copies for checking
    require_memory(need, f"the model {name}", "check that the file is sound")


def read_array(archive: zipfile.ZipFile, member: str) -> Array:
    """An array of plain numbers, parsed only once its checksum has passed."""
    info = archive.getinfo(member)
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{member!r} is compressed in an unknown way")
    if not 0 <= info.header_offset < archive.start_dir:
        raise InputError(f"{member!r} lies outside the file")
    content = bytearray()
    with archive.open(info) as stream:
        while chunk := stream.read(_CHUNK):
            content += chunk
    header = io.BytesIO(content[:_LONGEST_HEADER])
    try:
        with warnings.catch_warnings(action="error"):
            npy.read_magic(header)
            shape, is_fortran, dtype = npy.read_array_header_1_0(header)
    except _BAD_HEADER:
        raise InputError(f"{member!r} is not an array") from None
    if dtype.kind not in "buif" or dtype.itemsize > 8:
        raise InputError(f"{member!r} does not hold plain numbers")
    sides_are_counts = all(type(side) is int and side >= 0 for side in shape)
    if not sides_are_counts or math.prod(shape) * dtype.itemsize != len(content) - header.tell():
        raise InputError(f"{member!r} is not the size that its header claims")
    values = np.frombuffer(content, np.uint8, offset=header.tell())
    values = values != 0 if dtype.kind == "b" else values.view(dtype)
    return values.reshape(shape, order="F" if is_fortran else "C").copy()
