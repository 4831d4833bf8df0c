"""Handing pixels to Pillow's encoders, and taking them from its decoders."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from texcore._kernels import imageops
from texcore.files.bands import StoredImage, row_bands
from texcore.files.density import Dpi, as_tags
from texcore.runtime.threads import in_threads, thread_count, threads_worth
from texcore.runtime.types import Array

if TYPE_CHECKING:
    from PIL.Image import Image

_MODES = {1: "L", 3: "RGB", 4: "RGBA"}


def to_pillow(image: StoredImage) -> Image:
    """Copied a few rows at a time, so that Pillow's is the only whole copy."""
    import PIL.Image

    height, width, channels = image.shape
    picture = PIL.Image.new(_MODES[channels], (width, height), None)
    for rows in row_bands(image.shape):
        size = width, rows.stop - rows.start
        picture.paste(PIL.Image.frombytes(picture.mode, size, image[rows].data), (0, rows.start))
    return picture


def shared_rgbx(pixels: Array) -> Image:
    """An image in the memory of an (H, W, 4) array, whose large pages are far quicker to fill."""
    import PIL.Image

    return PIL.Image.frombuffer("RGBX", pixels.shape[1::-1], pixels, "raw", "RGBX", 0, 1)


def repacked_rgb(image: StoredImage | Array, pixel_bytes: int) -> Array:
    """8-bit colours in three bytes a pixel, or in four as Pillow keeps them."""
    out = np.empty((*image.shape[:2], pixel_bytes), np.uint8)
    threads = threads_worth(out.size, thread_count())
    in_threads(
        lambda rows: imageops.repack_rgb(image[rows], out[rows]), row_bands(out.shape), threads
    )
    return out


def exif_of(dpi: Dpi) -> bytes:
    import PIL.Image

    (exif := PIL.Image.Exif()).update(as_tags(dpi))
    return exif.tobytes()
