"""PNG: a quick encoder, its colour tags, and a check that a file is whole."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np
from isal import isal_zlib

from texcore._kernels import imageops
from texcore.files.bands import StoredImage, row_bands
from texcore.files.colour_tags import ColourTags
from texcore.files.density import per_metre
from texcore.files.formats import PNG
from texcore.runtime.types import Array

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_COLOUR_TYPES = {1: 0, 2: 4, 3: 2, 4: 6}  # by channel count
_SAMPLES = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}  # by colour type
_INDEXED = 3
_UNIT = 100_000  # of gamma and chromaticities
_TAG_BYTES = {b"gAMA": 4, b"sRGB": 1, b"cHRM": 32, b"cICP": 4}
_CACHED_VALUES = 1 << 18  # a band stays in the cache from its filter to its compression
_BLOCK_BYTES = 1 << 15  # inflates to 33 MB at most
# Left, top, column step and row step of each interlaced pass.
_ADAM7 = (
    (0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)
)  # fmt: skip


def encode_png(
    file: BinaryIO, image: StoredImage, tags: ColourTags, palette: Array | None = None
) -> None:
    """With a palette, the image holds indices into it."""
    height, width, channels = image.shape
    depth = image.dtype.itemsize
    file.write(_SIGNATURE)
    colour_type = _COLOUR_TYPES[channels] if palette is None else _INDEXED
    _write_chunk(file, b"IHDR", struct.pack(">IIBB3x", width, height, 8 * depth, colour_type))
    _write_tags(file, tags)
    if image.dpi:
        _write_chunk(file, b"pHYs", struct.pack(">IIB", *per_metre(image.dpi), 1))
    if palette is not None:
        _write_chunk(file, b"PLTE", palette[:, :3].tobytes())
        if palette.shape[1] == 4:
            _write_chunk(file, b"tRNS", palette[:, 3].tobytes())
    deflater = isal_zlib.compressobj(2)  # four times as fast as zlib's fastest, and smaller
    above = np.zeros(width * channels * depth, np.uint8)
    for rows in row_bands(image.shape, values=_CACHED_VALUES):
        lines = image[rows].astype(f">u{depth}").view(np.uint8).reshape(-1, above.size)
        if palette is None:
            filtered = _paeth_filtered(lines, above, channels * depth)
        else:  # differences of indices mean nothing, so use no filter
            filtered = np.pad(lines, ((0, 0), (1, 0)))
        if data := deflater.compress(filtered.data):
            _write_chunk(file, b"IDAT", data)
        above = lines[-1]
    _write_chunk(file, b"IDAT", deflater.flush())
    _write_chunk(file, b"IEND", b"")


def _write_tags(file: BinaryIO, tags: ColourTags) -> None:
    if tags.cicp:
        _write_chunk(file, b"cICP", tags.cicp)
    if tags.profile:
        _write_chunk(file, b"iCCP", b"ICC profile\0\0" + zlib.compress(tags.profile))
    elif tags.srgb_intent is not None:
        _write_chunk(file, b"sRGB", bytes([tags.srgb_intent]))
    if tags.gamma:
        _write_chunk(file, b"gAMA", struct.pack(">I", round(tags.gamma * _UNIT)))
    if tags.chromaticities:
        values = [round(value * _UNIT) for value in tags.chromaticities]
        _write_chunk(file, b"cHRM", struct.pack(">8I", *values[6:], *values[:6]))  # white first


def read_png_tags(file: BinaryIO) -> ColourTags:
    """The colour tags of a whole file, other than its ICC profile."""
    file.seek(len(_SIGNATURE))
    found, kind = {}, b""
    while kind not in (b"IDAT", b"IEND"):
        length, kind = struct.unpack(">I4s", _read_exactly(file, 8))
        end = file.tell() + length + 4
        if _TAG_BYTES.get(kind) == length:
            found[kind] = file.read(length)
        file.seek(end)
    points = (np.frombuffer(found.get(b"cHRM", b""), ">u4") / _UNIT).tolist()
    return ColourTags(
        gamma=int.from_bytes(found.get(b"gAMA", b"")) / _UNIT or None,
        srgb_intent=found[b"sRGB"][0] if b"sRGB" in found else None,
        chromaticities=(*points[2:], *points[:2]) or None,
        cicp=found.get(b"cICP"),
    )


def _paeth_filtered(lines: Array, above: Array, pixel_bytes: int) -> Array:
    """Apply PNG's Paeth filter, and start each row with the byte that names that filter."""
    filtered = np.empty((len(lines), 1 + above.size), np.uint8)
    imageops.paeth_filter(np.vstack([above, lines]), pixel_bytes, filtered)
    return filtered


def _write_chunk(file: BinaryIO, kind: bytes, data: bytes) -> None:
    checksum = zlib.crc32(data, zlib.crc32(kind))
    file.writelines((struct.pack(">I4s", len(data), kind), data, struct.pack(">I", checksum)))


def png_data_size(file: BinaryIO) -> int:
    """How many bytes the header says the pixel data inflates to."""
    width, height, depth, colour_type, interlaced = _read_header(file)
    size = 0
    for left, top, column_step, row_step in _ADAM7 if interlaced else ((0, 0, 1, 1),):
        if columns := len(range(left, width, column_step)):
            line = 1 + (columns * depth * _SAMPLES[colour_type] + 7) // 8
            size += line * len(range(top, height, row_step))
    return size


def require_whole_png(file: BinaryIO) -> None:
    """Find damage before libpng does, because it reports to stderr and cannot be told not to."""
    if max(_read_header(file)[:2]) > PNG.max_side:
        raise OSError(f"it has a side of more than {PNG.max_side:,} pixels")
    missing, inflater = png_data_size(file), isal_zlib.decompressobj()
    try:
        for block in _pixel_blocks(file):
            missing -= len(inflater.decompress(block))
    except isal_zlib.error:  # type: ignore[misc]  # its stub is not a class
        raise OSError("its pixel data is damaged") from None
    if missing > 0 or not inflater.eof:
        raise OSError("it holds fewer pixels than its header claims")


def _read_header(file: BinaryIO) -> tuple[int, int, int, int, int]:
    file.seek(len(_SIGNATURE))
    kind, width, height, depth, colour_type, interlaced = struct.unpack(
        ">4x4sIIBB2xB", _read_exactly(file, 21)
    )
    if kind != b"IHDR" or colour_type not in _SAMPLES or not width * height * depth:
        raise OSError("its header is damaged")
    return width, height, depth, colour_type, interlaced


def _pixel_blocks(file: BinaryIO) -> Iterator[bytes]:
    """The compressed pixels, checking every chunk up to the closing one on the way."""
    file.seek(len(_SIGNATURE))
    kind = b""
    while kind != b"IEND":
        length, kind = struct.unpack(">I4s", _read_exactly(file, 8))
        checksum = zlib.crc32(kind)
        for done in range(0, length, _BLOCK_BYTES):
            block = _read_exactly(file, min(_BLOCK_BYTES, length - done))
            checksum = zlib.crc32(block, checksum)
            if kind == b"IDAT":
                yield block
        intact = _read_exactly(file, 4) == struct.pack(">I", checksum)
        optional = kind.isalpha() and kind[:1].islower()  # libpng skips these if they are damaged
        if not intact and not optional:
            raise OSError("it is damaged: a checksum is wrong")


def _read_exactly(file: BinaryIO, count: int) -> bytes:
    if len(data := file.read(count)) < count:
        raise OSError("the file is truncated")
    return data
