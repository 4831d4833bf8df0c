"""BMP: its palette, its channel masks, and its run-length coding."""

from __future__ import annotations

import struct
from typing import BinaryIO

import numpy as np

from texcore.files.bands import StoredImage, row_bands
from texcore.files.colour_tags import ColourTags
from texcore.files.decoders.bit_fields import blue_first, unpacked
from texcore.files.decoders.picture import Picture, without_alpha
from texcore.files.density import INCHES_PER_METRE, dpi_from, per_metre
from texcore.files.file_format import Encoded, Format, starts_with
from texcore.runtime.types import Array

_CORE_HEADER, _ALPHA_HEADER, _PROFILE_HEADER = 12, 56, 124  # their sizes
_PLAIN, _RLE8, _RLE4, _BIT_FIELDS, _ALPHA_BIT_FIELDS = 0, 1, 2, 3, 6
_DEPTHS = {
    _PLAIN: (1, 2, 4, 8, 16, 24, 32),
    _RLE8: (8,),
    _RLE4: (4,),
    _BIT_FIELDS: (16, 24, 32),
    _ALPHA_BIT_FIELDS: (16, 32),
}
_END_OF_LINE, _END_OF_IMAGE, _MOVE = 0, 1, 2


def decode_bmp(encoded: Encoded) -> Picture:
    start, header_size = struct.unpack("<II", encoded.exactly(10, 8))
    if header_size == _CORE_HEADER:
        width, height, bits = struct.unpack("<HH2xH", encoded.exactly(18, 8))
        coding = across = down = count = 0
    else:
        fields = struct.unpack("<ii2xHI4xiiI", encoded.exactly(18, 32))
        width, height, bits, coding, across, down, count = fields
    if bits not in _DEPTHS.get(coding, ()):
        raise encoded.damaged(f"it has {bits} bits a pixel with compression type {coding}")
    if width < 1 or not height:
        raise encoded.damaged("its header is wrong")
    encoded.require_memory(width * abs(height) * (4 + bits // 8))
    if coding in (_RLE8, _RLE4):
        rows = _run_length_decoded(encoded.read(start), width, abs(height), coding == _RLE4)
        bits_each = 8
    else:
        rows, bits_each = _rows(encoded, start, width * bits, abs(height)), bits
    rows, palette = rows[:: -1 if height > 0 else 1], None
    if bits > 8:
        pixels = _colours(encoded, rows.reshape(len(rows), width, -1), header_size, coding)
    else:
        entry = 3 if header_size == _CORE_HEADER else 4
        count = min(count or 1 << bits, 1 << bits, (start - 14 - header_size) // entry)
        if count < 1:
            raise encoded.damaged("it has no palette")
        table = np.frombuffer(encoded.exactly(14 + header_size, count * entry), np.uint8)
        pixels, palette = _indexed(rows, width, bits_each, table.reshape(count, entry)[:, 2::-1])
    profile = None
    if header_size == _PROFILE_HEADER and encoded.read(70, 4) == b"DEBM":
        at, size = struct.unpack("<II", encoded.exactly(126, 8))
        profile = encoded.exactly(14 + at, size)
    return Picture(pixels, ColourTags(profile), palette, dpi_from(across, down, INCHES_PER_METRE))


def _rows(encoded: Encoded, start: int, row_bits: int, height: int) -> Array:
    """Without their padding, which some writers omit from the last."""
    size, stride = -(-row_bits // 8), -(-row_bits // 32) * 4
    data = encoded.exactly(start, stride * (height - 1) + size)
    return np.ndarray((height, size), np.uint8, data, strides=(stride, 1))


def _colours(encoded: Encoded, stored: Array, header_size: int, coding: int) -> Array:
    size = stored.shape[2]
    masks = (0x7C00, 0x3E0, 0x1F) if size == 2 else (0xFF0000, 0xFF00, 0xFF)
    if coding != _PLAIN:
        masks = struct.unpack("<3I", encoded.exactly(54, 12))
    alpha = 0
    if coding == _ALPHA_BIT_FIELDS or header_size >= _ALPHA_HEADER:
        alpha = int.from_bytes(encoded.exactly(66, 4), "little")
    if coding != _PLAIN:
        return unpacked(stored, [*masks, alpha] if alpha else masks)
    if size < 4 or (header_size >= _ALPHA_HEADER and not alpha):
        return unpacked(stored, masks)
    # Many programs store alpha under the plain header, which has no way to declare it.
    pixels = unpacked(stored, [*masks, 0xFF << 24])
    return pixels if pixels[..., 3].any() else without_alpha(pixels)


def _indexed(rows: Array, width: int, bits: int, palette: Array) -> tuple[Array, Array | None]:
    shifts = np.arange(8 - bits, -1, -bits, dtype=np.uint8)
    indices = (rows[..., None] >> shifts & (1 << bits) - 1).reshape(len(rows), -1)[:, :width]
    pixels = palette[np.minimum(indices, len(palette) - 1)]
    if (pixels == pixels[..., :1]).all():
        pixels = pixels[..., :1]
        palette = palette[(palette == palette[:, :1]).all(axis=1), :1]
    # All 256 greys are how BMP stores an ordinary grey image.
    return np.ascontiguousarray(pixels), None if palette.shape == (256, 1) else palette


def _run_length_decoded(data: bytes, width: int, height: int, nibbles: bool) -> Array:
    """The indices in the file's order of rows. Pixels that the file skips have index 0."""
    indices = bytearray(width * height)
    at = row = column = 0
    while row < height:
        if at + 2 > len(data):
            if row == height - 1 and column >= width:
                break
            raise OSError("the file is truncated")
        count, code = data[at : at + 2]
        at += 2
        if count:
            run = bytes(divmod(code, 16) if nibbles else (code,)) * count
        elif code == _END_OF_IMAGE:
            break
        elif code == _END_OF_LINE:
            row, column = row + 1, 0
            continue
        elif code == _MOVE:
            right, up = data[at : at + 2].ljust(2, b"\0")
            row, column, at = row + up, column + right, at + 2
            continue
        else:
            count, size = code, (code + 1) // 2 if nibbles else code
            run, at = data[at : at + size], at + size + size % 2
            if len(run) < size:
                raise OSError("the file is truncated")
            if nibbles:
                run = bytes(half for pair in run for half in divmod(pair, 16))
        kept = max(0, min(count, width - column))  # some writers code the row's padding too
        indices[row * width + column : row * width + column + kept] = run[:kept]
        column += count
    return np.frombuffer(indices, np.uint8).reshape(height, width)


def encode_bmp(
    file: BinaryIO, image: StoredImage, tags: ColourTags, palette: Array | None = None
) -> None:
    height, width, channels = image.shape
    padding = -width * channels % 4
    data_size = height * (width * channels + padding)
    # Readers ignore alpha unless a version 4 header gives its bit mask.
    masks = struct.pack("<4I4s48x", 0xFF0000, 0xFF00, 0xFF, 0xFF000000, b"BGRs") * (channels == 4)
    if palette is None:
        palette = np.arange(256 * (channels == 1), dtype=np.uint8)[:, None].repeat(3, axis=1)
    table = np.pad(palette[:, ::-1], ((0, 0), (0, 1))).tobytes()
    compression = 3 if masks else 0  # bit fields, or none
    header = struct.pack(
        "<IiiHHIIiiI4x",
        40 + len(masks),
        width,
        height,
        1,
        8 * channels,
        compression,
        data_size,
        *per_metre(image.dpi or (0, 0)),
        len(palette),
    )
    offset = 14 + len(header + masks + table)
    file.write(struct.pack("<2sI4xI", b"BM", offset + data_size, offset) + header + masks + table)
    for rows in reversed(row_bands(image.shape)):
        lines = blue_first(image[rows][::-1]).reshape(-1, width * channels)
        file.write(np.pad(lines, ((0, 0), (0, padding))).tobytes())


BMP = Format(
    "BMP",
    (".bmp",),
    recognises=starts_with(b"BM"),
    decode=decode_bmp,
    other_extensions=(".dib",),
    encode=encode_bmp,
    max_side=32_767,  # keeps a file under 4 GiB
    lacking_channels=(2,),
    palette_channels=(1, 3),
    holds_profile=False,
)
