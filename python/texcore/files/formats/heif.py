"""HEIC and AVIF, which share the HEIF container."""

from __future__ import annotations

import re
import warnings
from dataclasses import replace

import numpy as np

from texcore.files.bands import row_bands
from texcore.files.colour_tags import ColourTags
from texcore.files.decoders.heif_container import (
    Properties,
    as_shown,
    has_blank_data,
    primary_properties,
)
from texcore.files.decoders.picture import BLANK_PART, Picture, unpremultiply
from texcore.files.decoders.with_pillow import decode_with_pillow, dpi_in_exif
from texcore.files.file_format import Encoded, Format, has_brand
from texcore.runtime.types import Array

_HEADER_BYTES = 1 << 16
_FAILURES = (ValueError, EOFError, SyntaxError, RuntimeError)
# The H.273 codes that are unspecified, or that viewers show as sRGB.
_PLAIN_PRIMARIES, _PLAIN_TRANSFERS = (1, 2), (1, 2, 6, 13)


def decode_avif(encoded: Encoded) -> Picture:
    """Pillow gives only 8 bits and ignores the crop."""
    from PIL import AvifImagePlugin

    if not AvifImagePlugin.SUPPORTED:
        raise OSError("this Pillow was built without AVIF: pip install --upgrade pillow")
    content = _whole_content(encoded)
    properties = primary_properties(content)
    picture = decode_with_pillow(encoded, AvifImagePlugin.AvifImageFile, turned=False)
    pixels = picture.pixels
    if (depth := _av1_depth(content, properties)) > 8:
        pixels = _deep_avif(encoded, depth, pixels)
    return _with_code_points(
        replace(picture, pixels=as_shown(pixels, properties)), content, properties
    )


def _av1_depth(content: bytes, properties: Properties) -> int:
    # A grid or a sequence leaves the codec's settings to its parts.
    settings = dict(properties).get(b"av1C") or content.partition(b"av1C")[2][:3]
    flags = int.from_bytes(settings[2:3])
    return 8 if not flags & 0x40 else 12 if flags & 0x20 else 10


def _deep_avif(encoded: Encoded, depth: int, shallow: Array) -> Array:
    try:
        from imagecodecs import avif_decode
    except ImportError:
        warnings.warn(
            f"{encoded.name} has {depth} bits, and is read in 8 without the avif extra: "
            'pip install "texcore[avif]"',
            stacklevel=2,
        )
        return shallow
    encoded.require_memory(5 * shallow.size)
    try:
        pixels = np.atleast_3d(avif_decode(encoded.read(), index=0))
    except _FAILURES as error:
        raise encoded.damaged(error) from None
    return _filled_out(np.left_shift(pixels, 16 - depth, out=pixels), depth)


def decode_heic(encoded: Encoded) -> Picture:
    """The primary image. libheif applies the crop and the rotation, which EXIF only repeats."""
    try:
        from pillow_heif import open_heif
    except ImportError:
        raise OSError('HEIC needs the heic extra: pip install "texcore[heic]"') from None
    content = _whole_content(encoded)
    try:
        image = open_heif(content, convert_hdr_to_8bit=False)
    except _FAILURES as error:
        raise encoded.damaged(error) from None
    encoded.require_memory(image.size[0] * image.size[1] * 8)
    try:
        pixels = np.ascontiguousarray(np.atleast_3d(np.array(image))[:, : image.size[0]])
    except _FAILURES as error:
        raise encoded.damaged(error) from None
    if pixels.dtype == np.uint16:
        _filled_out(pixels, image.info["bit_depth"])
    if image.premultiplied_alpha:
        unpremultiply(pixels)
    tags = ColourTags(image.info.get("icc_profile") or None)
    picture = Picture(pixels, tags, dpi=dpi_in_exif(image.info.get("exif")))
    return _with_code_points(picture, content, primary_properties(content))


def _whole_content(encoded: Encoded) -> bytes:
    if has_blank_data(content := encoded.read()):
        raise OSError(BLANK_PART)
    return content


def _filled_out(pixels: Array, depth: int) -> Array:
    """Values that were shifted up to 16 bits leave white short of 65535."""
    for rows in row_bands(pixels.shape):
        pixels[rows] |= pixels[rows] >> depth
    return pixels


def _with_code_points(picture: Picture, content: bytes, properties: Properties) -> Picture:
    own = b"".join(name + value for name, value in properties if name == b"colr")
    found = re.search(rb"colrnclx\0(.)\0(.)", own or content[:_HEADER_BYTES], re.DOTALL)
    if picture.tags.profile or not found:
        return picture
    primaries, transfer = found[1][0], found[2][0]
    if primaries in _PLAIN_PRIMARIES and transfer in _PLAIN_TRANSFERS:
        return picture
    return replace(picture, tags=ColourTags(cicp=bytes((primaries, transfer, 0, 1))))  # full RGB


AVIF = Format(
    "AVIF",
    (".avif",),
    recognises=lambda start: has_brand(start, b"avif", b"avis"),
    decode=decode_avif,
)
HEIC = Format(
    "HEIC",
    (".heic", ".heif", ".hif"),
    recognises=lambda start: has_brand(start, b"heic", b"heix", b"hevc", b"mif1", b"msf1"),
    decode=decode_heic,
)
