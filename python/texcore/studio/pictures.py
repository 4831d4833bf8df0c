"""Pixels as a browser wants them: small, in 8 bits and encoded."""

from __future__ import annotations

import io

import numpy as np
from PIL import Image

from texcore.files.colour_tags import ColourTags
from texcore.files.decoders.picture import Picture
from texcore.files.srgb import to_srgb
from texcore.materials.export.pixels import stored
from texcore.runtime.types import Array, Shape


def in_srgb(image: Array, tags: ColourTags | None = None) -> Array:
    """8-bit RGB or RGBA."""
    pixels = stored(to_srgb(Picture(image, tags or ColourTags())), dtype=np.uint8)
    return pixels if pixels.shape[2] > 2 else pixels[..., [0, 0, *range(pixels.shape[2])]]


def fitted(shape: tuple[int, ...], side: int) -> Shape:
    """The shape, reduced until its longer side is at most `side`."""
    scale = min(side / max(shape[:2]), 1)
    return max(round(shape[0] * scale), 1), max(round(shape[1] * scale), 1)


def png(image: Array) -> bytes:
    """Hardly compressed, since it only crosses from one program to another."""
    content = io.BytesIO()
    Image.fromarray(image).save(content, "PNG", compress_level=0)
    return content.getvalue()
