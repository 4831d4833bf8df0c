"""What the decoders take and return, and the steps that several of them share."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import BinaryIO

import numpy as np

from texcore.files.bands import row_bands
from texcore.files.colour_tags import ColourTags
from texcore.files.density import Dpi
from texcore.files.formats import Format
from texcore.pixels.arrays import cast_like
from texcore.runtime.memory import require_memory
from texcore.runtime.types import Array

BLANK_PART = "part of the file is blank, as after an unfinished download or copy"


@dataclass(frozen=True)
class Picture:
    """Upright pixels with straight alpha, and what else the file says about them."""

    pixels: Array
    tags: ColourTags = field(default_factory=ColourTags)
    palette: Array | None = None  # (N, C), if the file is indexed
    dpi: Dpi | None = None


@dataclass(frozen=True)
class Encoded:
    name: str  # for messages
    file: BinaryIO
    format: Format
    path: str | None = None  # None if the content is only in memory

    def read(self, offset: int = 0, count: int = -1) -> bytes:
        """Up to `count` bytes, or all that follow `offset`."""
        self.file.seek(offset)
        return self.file.read(count)

    def exactly(self, offset: int, count: int) -> bytes:
        if offset + count > self.size:
            raise OSError("the file is truncated")
        return self.read(offset, count)

    @property
    def size(self) -> int:
        return self.file.seek(0, os.SEEK_END)

    def require_memory(self, size: int) -> None:
        require_memory(size, f"reading {self.name}", "use a smaller image")

    def damaged(self, cause: object) -> OSError:
        line = str(cause).strip().partition("\n")[0]
        return OSError(f"it is a damaged or unsupported {self.format.name} file ({line})")


def full_scale(pixels: Array) -> int:
    return 1 if pixels.dtype.kind == "f" else int(np.iinfo(pixels.dtype).max)


def unpremultiply(pixels: Array, matte: float | Array = 0) -> None:
    """Undo, in place, the mixing of colours with a background of the value `matte`."""
    for rows in row_bands(pixels.shape):
        band = pixels[rows]
        opacity = band[..., -1:].astype(np.float64) / full_scale(pixels)
        straight = matte + (band[..., :-1] - np.asarray(matte, float)) / np.where(
            opacity > 0, opacity, 1
        )
        band[..., :-1] = cast_like(straight, band.dtype)


def select(pixels: Array, channels: list[int]) -> Array:
    unchanged = channels == list(range(pixels.shape[2]))
    return pixels if unchanged else np.ascontiguousarray(pixels[..., channels])


def without_alpha(pixels: Array) -> Array:
    return select(pixels, [0] if pixels.shape[2] < 3 else [0, 1, 2])
