"""Writing images larger than memory to tiled BigTIFF or Zarr, a window at a time."""

from __future__ import annotations

import os
import shutil
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import product
from typing import Any, TypeAlias

import numpy as np

from texcore.files import zarr_store
from texcore.files.atomic import naming_errors, replacing
from texcore.files.colour_tags import profile_describes
from texcore.files.density import Dpi
from texcore.files.file_format import extension_of
from texcore.files.formats.tiff import TIFF, tiff_options
from texcore.runtime.types import Array, Shape

WINDOW = 1024  # the side of what is written at a time, and of a Zarr chunk
_TILE, _TILE_UNIT = 512, 16  # TIFF's tiles divide a window, and must be multiples of 16

Put: TypeAlias = Callable[[int, int, Array], None]


@dataclass(frozen=True)
class Target:
    path: str
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    profile: bytes | None = None
    dpi: Dpi | None = None


class _WriteFailed(Exception):
    """Wraps one file's error, so that the other open files do not add their names to it."""


def can_stream(path: str) -> bool:
    return zarr_store.is_named(path) or extension_of(path) in TIFF.extensions


def write_windows(
    targets: Sequence[Target], windows: Iterable[tuple[Shape, Sequence[Array]]]
) -> None:
    """Write several images at once. No older file is replaced until all are complete.

    Each window is its (top, left), in multiples of WINDOW, and its pixels for each target. They
    come in any order.
    """
    _require_disk([target for target in targets if not zarr_store.is_named(target.path)])
    try:
        with (
            ExitStack() as staged_files,
            ExitStack() as writers,
        ):  # so all close before any is renamed
            puts = [writers.enter_context(_writer(target, staged_files)) for target in targets]
            for corner, images in windows:
                for target, put, image in zip(targets, puts, images, strict=True):
                    with _blaming(target):
                        put(*corner, image)
    except _WriteFailed as failure:
        raise failure.args[0] from None


@contextmanager
def _blaming(target: Target) -> Iterator[None]:
    try:
        with naming_errors("write", target.path):
            yield
    except OSError as error:
        raise _WriteFailed(error) from None


@contextmanager
def _writer(target: Target, staged_files: ExitStack) -> Iterator[Put]:
    if zarr_store.is_named(target.path):
        staged = staged_files.enter_context(zarr_store.replacing(target.path))
        writer = zarr_store.writer(
            staged, target.shape, target.dtype, WINDOW, target.profile, target.dpi
        )
    else:
        writer = _tiff_writer(staged_files.enter_context(replacing(target.path)), target)
    with _blaming(target), writer as put:
        yield put


def _require_disk(tiffs: Sequence[Target]) -> None:
    """Refuse outputs larger than the free disk space, before hours of work are spent on them."""
    needs: dict[int, int] = {}
    for target in tiffs:
        with naming_errors("write", target.path):
            folder = os.path.dirname(os.path.realpath(target.path))
            disk, free = os.stat(folder).st_dev, shutil.disk_usage(folder).free
            size = int(np.prod(target.shape, dtype=np.int64)) * target.dtype.itemsize
            needs[disk] = need = needs.get(disk, 0) + size
            if 0 < free < need:  # some network file systems always say 0
                raise OSError(
                    f"the job needs {need / 1e9:,.2f} GB of disk and {free / 1e9:,.2f} GB is free"
                )


@contextmanager
def _tiff_writer(staged: str, target: Target) -> Iterator[Put]:
    """Write uncompressed tiles, whose offsets are known in advance, so any order will do."""
    rows, cols = (min(-(-side // _TILE_UNIT) * _TILE_UNIT, _TILE) for side in target.shape[:2])
    offsets, across = _empty_tiff(staged, target, (rows, cols)), -(-target.shape[1] // cols)
    with open(staged, "r+b") as file:

        def put(top: int, left: int, image: Array) -> None:
            for row, col in product(range(0, len(image), rows), range(0, image.shape[1], cols)):
                part = image[row : row + rows, col : col + cols]
                tile = np.zeros((rows, cols, *image.shape[2:]), target.dtype)
                tile[: len(part), : part.shape[1]] = part
                file.seek(offsets[(top + row) // rows * across + (left + col) // cols])
                file.write(tile.data)

        yield put


def _empty_tiff(staged: str, target: Target, tile: Shape) -> Sequence[int]:
    """Lay the file out, and return where each tile starts."""
    import tifffile

    channels, profile = target.shape[2] if len(target.shape) > 2 else 1, target.profile
    if profile and not profile_describes(profile, channels):
        message = f"{target.path}: the ICC profile does not suit these channels, so it was dropped"
        warnings.warn(message, UserWarning, stacklevel=2)
        profile = None
    options = tiff_options(target.shape, target.dtype, profile, target.dpi)
    tifffile.imwrite(staged, bigtiff=True, tile=tile, **options)
    with tifffile.TiffFile(staged) as file:
        return file.pages.first.dataoffsets
