"""TGA, and whether its spare bits are alpha."""

from __future__ import annotations

import io
import struct
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from texcore.files.bands import StoredImage, row_bands
from texcore.files.colour_tags import ColourTags
from texcore.files.decoders.bit_fields import blue_first, unpacked
from texcore.files.decoders.picture import Picture, unpremultiply, without_alpha
from texcore.files.decoders.with_openimageio import decode_with_openimageio
from texcore.files.decoders.with_pillow import decode_with_pillow
from texcore.files.file_format import Encoded, Format
from texcore.runtime.types import Array

_FOOTER_BYTES, _EXTENSION_BYTES = 26, 495
_STRAIGHT, _PREMULTIPLIED = 3, 4
_PACKED_MASKS = 0x7C00, 0x3E0, 0x1F, 0x8000


def decode_tga(encoded: Encoded) -> Picture:
    header, extension = encoded.read(0, 18), _extension_area(encoded)
    indexed, grey = header[2] & 7 == 1, header[2] & 7 == 3
    is_packed = header[7 if indexed else 16] in (15, 16) and not grey
    picture = _decode_packed(encoded, header, indexed) if is_packed else _decode(encoded)
    pixels, palette = picture.pixels, picture.palette
    if pixels.shape[2] in (2, 4):
        if extension:
            has_alpha = extension[-1] in (_STRAIGHT, _PREMULTIPLIED)
        else:  # many writers count no alpha bits, and padding is all 0 or all 255
            has_byte = grey or header[7 if indexed else 16] == 32
            alpha = pixels[..., -1]
            has_alpha = bool(header[17] & 15 or (has_byte and alpha.any() and alpha.min() < 255))
            has_alpha &= bool(not is_packed or alpha.any())  # their one bit is often left clear
        if not has_alpha:
            pixels, palette = without_alpha(pixels), None if palette is None else palette[:, :3]
        elif extension and extension[-1] == _PREMULTIPLIED and header[16] != 16:
            unpremultiply(pixels)
            palette = None
    numerator, denominator = struct.unpack_from("<HH", extension, 478) if extension else (0, 0)
    gamma = denominator / numerator if numerator and denominator else None
    return Picture(pixels, ColourTags(gamma=gamma), palette)


def _decode(encoded: Encoded) -> Picture:
    from PIL.TgaImagePlugin import TgaImageFile

    try:
        return decode_with_pillow(encoded, TgaImageFile)
    except OSError:  # some versions refuse runs that cross the end of a row
        return decode_with_openimageio(encoded)


def _decode_packed(encoded: Encoded, header: bytes, indexed: bool) -> Picture:
    """Pillow inverts the alpha bit and OpenImageIO drops it, so they get the bytes as grey."""
    first, count, entry_bits = struct.unpack_from("<HHB", header, 3)
    start, size = 18 + header[0], header[1] * count * -(-entry_bits // 8)
    bits = 8 if indexed else 16
    as_grey = struct.pack(
        "<2xB5x8sBB", header[2] | 3, header[8:16], bits, header[17] & 0x30 | bits - 8
    )
    content = io.BytesIO(as_grey + encoded.read(start + size))
    stored = _decode(replace(encoded, file=content, path=None)).pixels
    if not indexed:
        return Picture(unpacked(stored, _PACKED_MASKS))
    if header[16] != 8 or not size:
        raise encoded.damaged("its palette is missing or has more than 256 entries")
    table = np.frombuffer(encoded.exactly(start, size), np.uint8).reshape(1, count, 2)
    palette = unpacked(table, _PACKED_MASKS)[0]
    return Picture(
        palette.take(stored[..., 0].astype(int) - first, 0, mode="clip"), palette=palette
    )


def _extension_area(encoded: Encoded) -> bytes:
    footer = encoded.read(max(0, encoded.size - _FOOTER_BYTES))
    if footer[8:] != b"TRUEVISION-XFILE.\0" or not (offset := int.from_bytes(footer[:4], "little")):
        return b""
    area = encoded.read(offset, _EXTENSION_BYTES)
    return area if len(area) == _EXTENSION_BYTES else b""


def encode_tga(
    file: BinaryIO, image: StoredImage, tags: ColourTags, palette: Array | None = None
) -> None:
    """Pillow's writer does not declare alpha, so other programs may ignore it."""
    height, width, channels = image.shape
    image_type = 3 if channels < 3 else 2  # uncompressed grey or colour
    top_first, alpha_bits = 0x20, 8 if channels in (2, 4) else 0
    if palette is None:
        file.write(struct.pack("<2xB9x", image_type))
    else:
        alpha_bits = 8 if palette.shape[1] == 4 else 0
        file.write(struct.pack("<xBB2xHB4x", 1, 1, len(palette), 8 * palette.shape[1]))
    file.write(struct.pack("<HHBB", width, height, 8 * channels, top_first | alpha_bits))
    if palette is not None:
        file.write(blue_first(palette[None]).tobytes())
    for rows in row_bands(image.shape):
        file.write(blue_first(image[rows]).tobytes())
    # Without the extension area's last byte, readers guess whether alpha means anything.
    extension_offset = file.tell() if file.tell() < 1 << 32 else 0
    file.write(struct.pack("<H492xB", 495, 3 if alpha_bits else 0))
    file.write(struct.pack("<I4x", extension_offset) + b"TRUEVISION-XFILE.\0")


def _could_be_tga(header: bytes) -> bool:
    """TGA has no signature, so look for a valid palette flag, image type and depth."""
    return (
        len(header) >= 18
        and header[1] in (0, 1)
        and header[2] in (1, 2, 3, 9, 10, 11)
        and header[16] in (8, 15, 16, 24, 32)
    )


TGA = Format(
    "TGA",
    (".tga",),
    recognises=_could_be_tga,
    decode=decode_tga,
    priority=-1,
    encode=encode_tga,
    max_side=65_535,
    palette_channels=(1, 2, 3, 4),
    holds_profile=False,
    holds_dpi=False,
)
