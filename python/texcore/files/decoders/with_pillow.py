"""Decoding with Pillow, which starts quickly and shows ordinary files as viewers do."""

from __future__ import annotations

import struct
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from texcore.files.bands import row_bands
from texcore.files.colour_tags import ColourTags
from texcore.files.decoders.picture import Picture
from texcore.files.density import INCHES_PER_METRE, Dpi, dpi_from, dpi_from_tags
from texcore.files.file_format import Encoded
from texcore.files.pillow_images import repacked_rgb, shared_rgbx
from texcore.pixels.arrays import in_plain_mode, orientation_of
from texcore.runtime.types import Array

if TYPE_CHECKING:
    from PIL.Image import Image

_FAILURES = (OSError, SyntaxError, ValueError, EOFError, LookupError, RuntimeError, struct.error)
_CACHED_VALUES, _BLOCK_BYTES = 1 << 18, 1 << 22
# The member of PIL.Image.Transpose that undoes each EXIF orientation.
_TURNS = {2: 0, 3: 3, 4: 1, 5: 5, 6: 4, 7: 6, 8: 2}


def decode_with_pillow(
    encoded: Encoded, plugin: Callable[[Any], Image], *, turned: bool = True
) -> Picture:
    """Decode the first frame. Naming the plugin's class skips the import of all the others."""
    import PIL.Image

    failures = (*_FAILURES, TypeError, PIL.Image.DecompressionBombError)
    encoded.file.seek(0)
    try:
        image = plugin(encoded.file)
    except failures as error:
        raise encoded.damaged(error) from None
    encoded.require_memory(image.width * image.height * (4 + len(image.getbands())))
    try:
        # Between blocks the decoder waits for Python's lock, which another thread may hold.
        vars(image)["decodermaxblock"] = _BLOCK_BYTES
        decoded = _shared_memory(image)
        image.load()
        profile, palette = image.info.get("icc_profile"), _palette(image)
        orientation = orientation_of(image)
        turn, dpi = _TURNS.get(orientation), _dpi(image, orientation)
        image = in_plain_mode(image.convert("L") if image.mode == "1" else image)
    except failures as error:
        raise encoded.damaged(error) from None
    if turned and turn is not None:
        image = image.transpose(PIL.Image.Transpose(turn))
    pixels = _to_array(image) if decoded is None else repacked_rgb(decoded, 3)
    return Picture(pixels, ColourTags(profile or None), palette, dpi)


def _shared_memory(image: Image) -> Array | None:
    """Let an upright colour JPEG be decoded straight into an array, which saves two copies."""
    if image.format != "JPEG" or image.mode != "RGB" or orientation_of(image) in _TURNS:
        return None
    pixels = np.zeros((image.height, image.width, 4), np.uint8)
    image.im = shared_rgbx(pixels).im
    return pixels


def _dpi(image: Image, orientation: int) -> Dpi | None:
    # Pillow makes up 72 for a JPEG whose own header has no unit.
    is_stated = image.format != "JPEG" or image.info.get("jfif_unit") in (1, 2)
    if is_stated and "dpi" in image.info:
        inches = INCHES_PER_METRE if image.format == "PNG" else 1
        across, down = (float(value) * inches for value in image.info["dpi"])
        return dpi_from(across, down, inches, orientation)
    return dpi_in_exif(image.info.get("exif"), orientation)


def dpi_in_exif(content: bytes | None, orientation: int = 1) -> Dpi | None:
    import PIL.Image

    try:
        (tags := PIL.Image.Exif()).load(content or b"")
        return dpi_from_tags(tags, orientation)
    except (*_FAILURES, TypeError):  # viewers ignore EXIF that is damaged
        return None


def _palette(image: Image) -> Array | None:
    if image.mode != "P":
        return None
    import PIL.Image

    # Indices past the end of a short palette are shown too, so they count as entries.
    count = max(len(image.getpalette() or ()) // 3, int(np.max(image.getextrema())) + 1)
    swatch = image.resize((count, 1), PIL.Image.Resampling.NEAREST)
    swatch.frombytes(bytes(range(count)))
    return np.asarray(in_plain_mode(swatch))[0]


def _to_array(image: Image) -> Array:
    """Copy a few rows at a time. np.array(image) would make three whole copies."""
    import PIL.Image

    dtype = np.asarray(PIL.Image.new(image.mode, (1, 1))).dtype.newbyteorder("=")
    pixels = np.empty((image.height, image.width, len(image.getbands())), dtype)
    for rows in row_bands(pixels.shape, values=_CACHED_VALUES):
        band = PIL.Image.new(image.mode, (image.width, rows.stop - rows.start), None)
        band.paste(image, (0, -rows.start))  # crop would apply Pillow's limit on sizes
        pixels[rows] = np.atleast_3d(np.asarray(band))
    return pixels
