"""What the container of HEIC and AVIF says about its pictures."""

from __future__ import annotations

import io
import struct
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from texcore.runtime.types import Array

Properties = list[tuple[bytes, bytes]]  # the name and content of each, in the order that they apply

_BLANK = bytes(1024)  # far more than either codec spends on a flat area


def primary_properties(content: bytes) -> Properties:
    """Empty for a bare sequence of frames. Damage is left for the decoder to report."""
    with suppress(LookupError, struct.error):
        meta = _meta(content)
        primary, boxes = int.from_bytes(meta[b"pitm"][4:]), dict(_boxes(meta[b"iprp"]))
        listed, links = list(_boxes(boxes[b"ipco"])), boxes[b"ipma"]
        item_bytes, link_bytes, at = 4 if links[0] else 2, 1 + (links[3] & 1), 8
        while True:
            item, count = int.from_bytes(links[at : at + item_bytes]), links[at + item_bytes]
            start = at + item_bytes + 1
            at = start + count * link_bytes
            if item == primary:
                numbers = struct.unpack(f">{count}{'BH'[link_bytes - 1]}", links[start:at])
                indices = (number % (1 << 8 * link_bytes - 1) for number in numbers)
                return [(listed[i - 1][0], bytes(listed[i - 1][1])) for i in indices if i]
    return []


def has_blank_data(content: bytes) -> bool:
    """Whether zeros stand in for some of a picture. They decode to noise without an error."""
    with suppress(LookupError, struct.error):
        meta = _meta(content)
        pictures = {
            int.from_bytes(entry[4 : 2 * entry[0] + 2])
            for _, entry in _boxes(meta[b"iinf"][8 if meta[b"iinf"][0] else 6 :])
            if bytes(entry[2 * entry[0] + 4 : 2 * entry[0] + 8]) in (b"hvc1", b"av01")
        }
        return any(
            item in pictures and content.find(_BLANK, start, end) >= 0
            for item, start, end in _extents(meta[b"iloc"])
        )
    return False


def _extents(locations: memoryview) -> Iterator[tuple[int, int, int]]:
    """Each item, and where in the file a piece of it starts and ends."""
    version, fields = locations[0], io.BytesIO(locations[6:])
    offset_bytes, length_bytes = divmod(locations[4], 16)
    base_bytes, index_bytes = divmod(locations[5], 16)

    def take(count: int) -> int:
        if len(data := fields.read(count)) < count:
            raise IndexError
        return int.from_bytes(data)

    for _ in range(take(4 if version > 1 else 2)):
        item, is_elsewhere = take(4 if version > 1 else 2), take(4 if version else 2)
        base = take(base_bytes)
        for _ in range(take(2)):
            take(index_bytes if version else 0)
            start, length = base + take(offset_bytes), take(length_bytes)
            if not is_elsewhere:
                yield item, start, start + length


def _meta(content: bytes) -> dict[bytes, memoryview]:
    return dict(_boxes(dict(_boxes(memoryview(content)))[b"meta"][4:]))


def _boxes(data: memoryview) -> Iterator[tuple[bytes, memoryview]]:
    while len(data) >= 8:
        size, name = struct.unpack_from(">I4s", data)
        start, end = (16, int.from_bytes(data[8:16])) if size == 1 else (8, size or len(data))
        yield name, data[start:end]
        data = data[max(start, end) :]


def as_shown(pixels: Array, properties: Properties) -> Array:
    """Cropped, turned and mirrored."""
    for name, value in properties:
        if name == b"clap" and len(value) == 32:
            pixels = _cropped(pixels, value)
        elif name == b"irot":
            pixels = np.rot90(pixels, value[0] & 3)
        elif name == b"imir":
            pixels = np.flip(pixels, value[0] & 1)
    return np.ascontiguousarray(pixels)


def _cropped(pixels: Array, aperture: bytes) -> Array:
    """An aperture is four fractions: its size, and how far its centre is from the picture's."""
    parts = struct.unpack(">4IiIiI", aperture)
    if all(parts[1::2]):
        width, height, right, down = np.divide(parts[::2], parts[1::2])
        left = int((pixels.shape[1] - width) / 2 + right)
        top = int((pixels.shape[0] - height) / 2 + down)
        part = pixels[top : top + round(height), left : left + round(width)]
        if min(left, top) >= 0 and part.size and part.shape[:2] == (round(height), round(width)):
            return part
    raise OSError("its crop does not lie within its picture")
