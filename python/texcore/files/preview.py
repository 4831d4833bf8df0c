"""An 8-bit picture of any image, for notebooks."""

from __future__ import annotations

import io

import numpy as np
from numpy.typing import ArrayLike

from texcore.files.bands import StoredImage, value_range
from texcore.files.colour_tags import ColourTags
from texcore.files.conversion import rescale
from texcore.files.formats.png import encode_png
from texcore.pixels.arrays import as_pixels
from texcore.runtime.types import Array

_MOST_LABELS = 32  # grey that never gets this bright in 8 bits is treated as labels


def png_bytes(image: ArrayLike) -> bytes:
    """An 8-bit PNG of an image, stretched if need be. Of five or more channels it shows three."""
    pixels = np.atleast_3d(as_pixels(image, "image"))
    channels = pixels.shape[2]
    colours = slice(0, 1 if channels < 3 else 3)
    parts = [(colours, _shown_range(pixels[..., colours], may_be_labels=channels == 1))]
    if channels in (2, 4):
        parts.append((slice(-1, None), _shown_range(pixels[..., -1:], may_be_labels=False)))

    def to_8_bits(band: Array) -> Array:
        return np.dstack([rescale(band[..., part], *shown, "uint8") for part, shown in parts])

    encoded = io.BytesIO()
    encode_png(encoded, StoredImage(pixels, to_8_bits), ColourTags())
    return encoded.getvalue()


def _shown_range(pixels: Array, *, may_be_labels: bool) -> tuple[float, float]:
    """The values to show as black and as white."""
    low, high = value_range(pixels)
    if pixels.dtype.kind in "bf":
        white, too_dark = 1, False
    else:
        white = 65535 if pixels.dtype.name == "uint16" else 255
        too_dark = may_be_labels and high < _MOST_LABELS * white // 255
    if low >= 0 and high <= white and not too_dark:
        return 0, white
    return (low, high) if low < high else (min(low, 0), max(high, 0))
