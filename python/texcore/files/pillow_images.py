"""Handing an image to one of Pillow's encoders."""

from __future__ import annotations

from typing import TYPE_CHECKING

from texcore.files.bands import StoredImage, row_bands
from texcore.files.density import Dpi, as_tags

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


def exif_of(dpi: Dpi) -> bytes:
    import PIL.Image

    (exif := PIL.Image.Exif()).update(as_tags(dpi))
    return exif.tobytes()
