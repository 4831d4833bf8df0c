"""PNG, with an encoder of our own that is several times as fast as the libraries'."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import BinaryIO

import numpy as np
from isal import isal_zlib

from texcore._kernels import imageops
from texcore.files.bands import StoredImage, row_bands
from texcore.files.colour_tags import ColourTags
from texcore.files.decoders.picture import Picture
from texcore.files.decoders.with_openimageio import decode_with_openimageio
from texcore.files.decoders.with_pillow import decode_with_pillow
from texcore.files.density import per_metre
from texcore.files.file_format import LONGEST_SIDE, Encoded, Format, starts_with
from texcore.runtime.types import Array

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_COLOUR_TYPES = {1: 0, 2: 4, 3: 2, 4: 6}  # by channel count
_SAMPLES = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}  # by colour type
_INDEXED = 3
_UNIT = 100_000  # of gamma and chromaticities
_TAG_BYTES = {b"gAMA": 4, b"sRGB": 1, b"cHRM": 32, b"cICP": 4}
_CACHED_VALUES = 1 << 18  # a band stays in the cache from its filter to its compression
_BLOCK_BYTES = 1 << 15  # inflates to 33 MB at most


def decode_png(encoded: Encoded) -> Picture:
    from PIL.PngImagePlugin import PngImageFile

    width, height, depth, colour_type = _read_header(encoded.file)
    size = height * (1 + (width * depth * _SAMPLES[colour_type] + 7) // 8)
    encoded.require_memory(size)
    if max(width, height) > LONGEST_SIDE:
        raise OSError(f"it has a side of more than {LONGEST_SIDE:,} pixels")
    tags, picture = _colour_tags(encoded.file), None
    if depth == 8 or colour_type == _INDEXED:
        # Pillow refuses long or damaged optional chunks, which viewers skip.
        with suppress(OSError):
            picture = decode_with_pillow(encoded, PngImageFile)
        # Where the data ends early, Pillow may leave the last rows blank and raise no error.
        is_suspect = picture is None or (picture.pixels[-1] == picture.pixels[-1, 0]).all()
        if is_suspect and _inflated_size(encoded.file) < size:
            raise OSError("it holds fewer pixels than its header claims")
    picture = picture or decode_with_openimageio(encoded)
    return replace(picture, tags=replace(tags, profile=picture.tags.profile))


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
        lines = np.empty((1 + rows.stop - rows.start, above.size), np.uint8)
        lines[0], lines[1:].view(f">u{depth}")[:] = above, image[rows].reshape(len(lines) - 1, -1)
        if palette is None:
            filtered = _paeth_filtered(lines, channels * depth)
        else:  # differences of indices mean nothing, so use no filter
            filtered = np.pad(lines[1:], ((0, 0), (1, 0)))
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


def _paeth_filtered(lines: Array, pixel_bytes: int) -> Array:
    """Filter each line but the first, and start it with the byte that names PNG's Paeth filter."""
    filtered = np.empty((len(lines) - 1, 1 + lines.shape[1]), np.uint8)
    imageops.paeth_filter(lines, pixel_bytes, filtered)
    return filtered


def _write_chunk(file: BinaryIO, kind: bytes, data: bytes) -> None:
    checksum = isal_zlib.crc32(data, isal_zlib.crc32(kind))
    file.writelines((struct.pack(">I4s", len(data), kind), data, struct.pack(">I", checksum)))


def _read_header(file: BinaryIO) -> tuple[int, int, int, int]:
    file.seek(len(_SIGNATURE))
    kind, width, height, depth, colour_type = struct.unpack(">4x4sIIBB3x", _read_exactly(file, 21))
    if kind != b"IHDR" or colour_type not in _SAMPLES or not width * height * depth:
        raise OSError("its header is damaged")
    return width, height, depth, colour_type


def _colour_tags(file: BinaryIO) -> ColourTags:
    """Those other than the ICC profile. Reading to the end finds any damage."""
    found: dict[bytes, bytes] = {}
    for kind, block in _blocks(file):
        if _TAG_BYTES.get(kind) == len(block):
            found.setdefault(kind, block)
    points = (np.frombuffer(found.get(b"cHRM", b""), ">u4") / _UNIT).tolist()
    return ColourTags(
        gamma=int.from_bytes(found.get(b"gAMA", b"")) / _UNIT or None,
        srgb_intent=found[b"sRGB"][0] if b"sRGB" in found else None,
        chromaticities=(*points[2:], *points[:2]) or None,
        cicp=found.get(b"cICP"),
    )


def _inflated_size(file: BinaryIO) -> int:
    inflater = zlib.decompressobj()
    try:
        return sum(
            len(inflater.decompress(data)) for kind, data in _blocks(file) if kind == b"IDAT"
        )
    except zlib.error:
        raise OSError("its pixel data is damaged") from None


def _blocks(file: BinaryIO) -> Iterator[tuple[bytes, bytes]]:
    """Each chunk's kind and data, in pieces, with its checksum compared.

    Pillow does not compare those of the pixels, and libpng reports a wrong one on stderr.
    """
    file.seek(len(_SIGNATURE))
    kind = b""
    while kind != b"IEND":
        length, kind = struct.unpack(">I4s", _read_exactly(file, 8))
        checksum = isal_zlib.crc32(kind)
        for done in range(0, length, _BLOCK_BYTES):
            block = _read_exactly(file, min(_BLOCK_BYTES, length - done))
            checksum = isal_zlib.crc32(block, checksum)
            yield kind, block
        is_intact = _read_exactly(file, 4) == struct.pack(">I", checksum)
        is_optional = kind.isalpha() and kind[:1].islower()  # libpng skips a damaged one
        if not is_intact and not is_optional:
            raise OSError("it is damaged: a checksum is wrong")


def _read_exactly(file: BinaryIO, count: int) -> bytes:
    if len(data := file.read(count)) < count:
        raise OSError("the file is truncated")
    return data


def _kept_tags(tags: ColourTags) -> ColourTags:
    if not all(0 <= value <= 1 for value in tags.chromaticities or ()):
        tags = replace(tags, chromaticities=None)
    return replace(tags, premultiplied=False)


PNG = Format(
    "PNG",
    (".png",),
    recognises=starts_with(_SIGNATURE),
    decode=decode_png,
    other_extensions=(".apng",),
    encode=encode_png,
    dtypes=("uint8", "uint16"),
    palette_channels=(1, 2, 3, 4),
    kept_tags=_kept_tags,
)
