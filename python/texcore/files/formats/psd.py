"""Photoshop's PSD and PSB: the flattened picture that is stored after the layers.

Pillow reads only 8 bits, and it takes a saved selection for transparency.
"""

from __future__ import annotations

import struct

import numpy as np

from texcore.files.colour_tags import ColourTags
from texcore.files.decoders.colour_models import inks_to_rgb, lab_to_rgb, neutral_lab
from texcore.files.decoders.picture import Picture, full_scale, unpremultiply
from texcore.files.density import dpi_from
from texcore.files.file_format import Encoded, Format, starts_with
from texcore.runtime.types import Array

_BITMAP, _GREY, _INDEXED, _RGB, _CMYK, _DUOTONE, _LAB = 0, 1, 2, 3, 4, 8, 9
_COLOURS = {_BITMAP: 1, _GREY: 1, _INDEXED: 1, _RGB: 3, _CMYK: 4, _DUOTONE: 1, _LAB: 3}
_DTYPES = {1: "u1", 8: "u1", 16: ">u2", 32: ">f4"}
_RESOLUTION, _PROFILE, _CLEAR_INDEX, _VERSION_INFO = 1005, 1039, 1047, 1057
_DEEP_LAYERS, _TRANSPARENCY = (b"Lr16", b"Lr32", b"Layr"), (b"Mtrn", b"Mt16", b"Mt32")
_LONG_IN_PSB = (*_DEEP_LAYERS, *_TRANSPARENCY, b"LMsk", b"Alph", b"FMsk", b"lnk2", b"FEid", b"PxSD")


def decode_psd(encoded: Encoded) -> Picture:
    version, count, height, width, depth, mode = struct.unpack(">H6xHIIHH", encoded.exactly(4, 22))
    if mode not in _COLOURS:
        raise OSError("it is a multichannel PSD file: save it as RGB")
    if (
        version not in (1, 2)
        or depth not in _DTYPES
        or count < _COLOURS[mode]
        or not width * height
    ):
        raise encoded.damaged("its header is wrong")
    table_at, resources_at = _section(encoded, 26, 4)
    start, layers_at = _section(encoded, resources_at, 4)
    resources = _resources(encoded.exactly(start, layers_at - start))
    if resources.get(_VERSION_INFO, b"")[4:5] == b"\0":
        raise OSError("it has no flattened picture: save it with Maximize Compatibility on")
    start, pixels_at = _section(encoded, layers_at, 4 * version)
    alpha = count > _COLOURS[mode] and _has_transparency(encoded, start, pixels_at, 4 * version)

    shape = (_COLOURS[mode] + alpha, height, (width * depth + 7) // 8)
    encoded.require_memory(3 * shape[0] * height * max(width, shape[2]))
    planes = _planes(encoded, pixels_at, shape, count, version).view(_DTYPES[depth])
    if depth == 1:
        planes = (1 - np.unpackbits(planes, axis=2, count=width)) * np.uint8(255)
    pixels = np.moveaxis(planes, 0, 2).astype(planes.dtype.newbyteorder("="), order="C")
    tags = ColourTags(resources.get(_PROFILE))
    density = resources.get(_RESOLUTION, b"")  # always per inch, whatever unit it is shown in
    dpi = dpi_from(int.from_bytes(density[:4]), int.from_bytes(density[8:12]), 65536)
    if mode == _INDEXED:
        palette = np.frombuffer(encoded.exactly(table_at, 768), np.uint8).reshape(3, 256).T
        if _CLEAR_INDEX in resources:
            opaque = np.arange(256) != int.from_bytes(resources[_CLEAR_INDEX])
            palette = np.column_stack([palette, opaque * np.uint8(255)])
        return Picture(palette[pixels[..., 0]], tags, palette, dpi)
    white = full_scale(pixels)
    if alpha:  # Photoshop flattens onto white
        unpremultiply(pixels, matte=neutral_lab(pixels, white) if mode == _LAB else white)
    if mode == _CMYK:
        pixels[..., :4] = white - pixels[..., :4]
        pixels = inks_to_rgb(pixels, tags.profile)
    elif mode == _LAB:
        pixels = lab_to_rgb(pixels)
    return Picture(pixels, tags, dpi=dpi)


def _section(encoded: Encoded, at: int, length_bytes: int) -> tuple[int, int]:
    """Where the data starts and ends that follows a length."""
    start = at + length_bytes
    return start, start + int.from_bytes(encoded.exactly(at, length_bytes))


def _resources(data: bytes) -> dict[int, bytes]:
    found, at = {}, 0
    while at + 12 <= len(data):
        key, name_length = struct.unpack_from(">HB", data, at + 4)
        at += 6 + (name_length + 2) // 2 * 2 + 4
        size = int.from_bytes(data[at - 4 : at])
        found[key] = data[at : at + size]
        at += size + size % 2
    return found


def _has_transparency(encoded: Encoded, start: int, end: int, length_bytes: int) -> bool:
    """Whether the first extra channel is transparency, which a negative count of layers says."""
    if start == end:
        return False
    layers, at = _section(encoded, start, length_bytes)
    if at > layers:
        return encoded.exactly(layers, 1) >= b"\x80"
    if at + 4 <= end:
        at = _section(encoded, at, 4)[1]  # the global mask; deeper files list their layers after it
    while at + 12 <= end:
        key = encoded.exactly(at + 4, 4)
        data, at = _section(encoded, at + 8, length_bytes if key in _LONG_IN_PSB else 4)
        if key in _TRANSPARENCY or (key in _DEEP_LAYERS and encoded.exactly(data, 1) >= b"\x80"):
            return True
        at += (data - at) % 4
    return False


def _planes(
    encoded: Encoded, at: int, shape: tuple[int, int, int], stored: int, version: int
) -> Array:
    """The bytes of the first channels, as (channel, row, byte)."""
    import PIL.Image

    coding, rows, row_bytes = int.from_bytes(encoded.exactly(at, 2)), shape[0] * shape[1], shape[2]
    if coding == 0:
        return np.frombuffer(encoded.exactly(at + 2, rows * row_bytes), np.uint8).reshape(shape)
    if coding != 1:
        raise encoded.damaged("its flattened picture is neither raw nor run-length coded")
    table = encoded.exactly(at + 2, stored * shape[1] * 2 * version)
    size = int(np.frombuffer(table, f">u{2 * version}", rows).sum(dtype=np.int64))
    data = encoded.exactly(at + 2 + len(table), size)
    try:
        image = PIL.Image.frombytes("L", (row_bytes, rows), data, "packbits", "L")
    except ValueError as error:
        raise encoded.damaged(error) from None
    return np.asarray(image).reshape(shape)


PSD = Format("PSD", (".psd", ".psb"), recognises=starts_with(b"8BPS"), decode=decode_psd)
