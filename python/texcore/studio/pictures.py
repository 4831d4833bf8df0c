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


def compact(image: Array) -> bytes:
    """A JPEG, unless the image has transparency or is small."""
    if image.shape[2] == 4 or image.size < 10**6:
        return png(image)
    content = io.BytesIO()
    Image.fromarray(image).save(content, "JPEG", quality=92)
    return content.getvalue()


def extension_of(content: bytes) -> str:
    return ".png" if content.startswith(b"\x89PNG") else ".jpg"
