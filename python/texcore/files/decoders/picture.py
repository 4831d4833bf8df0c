"""What the decoders return, and the steps that several of them share."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from texcore.files.bands import row_bands
from texcore.files.colour_tags import ColourTags
from texcore.files.density import Dpi
from texcore.pixels.arrays import cast_like
from texcore.runtime.types import Array

BLANK_PART = "part of the file is blank, as after an unfinished download or copy"


@dataclass(frozen=True)
class Picture:
    """Upright pixels with straight alpha, and what else the file says about them."""

    pixels: Array
    tags: ColourTags = field(default_factory=ColourTags)
    palette: Array | None = None  # (N, C), if the file is indexed
    dpi: Dpi | None = None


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
