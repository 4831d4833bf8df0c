"""A TIFF file's tags, and detecting truncation, which OpenImageIO leaves undone."""

from __future__ import annotations

import os
import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import BinaryIO, TypeAlias

import numpy as np

from texcore.runtime.types import Array

Tags: TypeAlias = dict[int, Array]

_OFFSETS_AND_SIZES = ((273, 279), (324, 325))  # of strips and of tiles
_TYPES = {1: "u1", 2: "u1", 3: "u2", 4: "u4", 5: "2u4", 7: "u1", 13: "u4", 16: "u8", 18: "u8"}
_SUB_IMAGES, _NEXT = 330, -1
_MOST_IMAGES = 16


def read_tiff_tags(file: BinaryIO) -> Tags:
    """The first image's tags. Raises OSError if one points past the end."""
    return {tag: values for tag, _, values in _entries(file)}


def leading_images(file: BinaryIO) -> dict[int, Tags]:
    """The tags of the first few pages and sub-images, by their offsets. The first is at 0."""
    found: dict[int, Tags] = {}
    waiting = [0]
    while waiting and len(found) < _MOST_IMAGES:
        if (at := waiting.pop(0)) not in found:
            with suppress(OSError):
                found[at] = tags = {tag: values for tag, _, values in _entries(file, at)}
                waiting += [int(n) for tag in (_SUB_IMAGES, _NEXT) for n in tags.get(tag, ()) if n]
    return found


def starting_at(file: BinaryIO, offset: int) -> bytes:
    """The file's content, with the image at this offset as its first."""
    content = _read_at(file, 0, file.seek(0, os.SEEK_END))
    size = 8 if b"+" in content[:4] else 4
    pointer = offset.to_bytes(size, "little" if content.startswith(b"II") else "big")
    return content[:size] + pointer + content[2 * size :]


def with_short_tags(file: BinaryIO, changes: dict[int, int]) -> bytes:
    """The file's content, with new values for tags that hold one integer."""
    file.seek(0)
    content = bytearray(file.read())
    for tag, at, values in _entries(file):
        if tag in changes:
            content[at : at + values.itemsize] = np.array(changes[tag], values.dtype).tobytes()
    return bytes(content)


def _entries(file: BinaryIO, directory: int = 0) -> Iterator[tuple[int, int, Array]]:
    """Each tag, where its entry's value field lies, and its values. A fraction is a row of two."""
    file.seek(0)
    start = file.read(4)
    order = "<" if start.startswith(b"II") else ">"
    is_big = b"+" in start
    word, count_type = (order + "Q", order + "Q") if is_big else (order + "I", order + "H")
    word_size, entry = (
        struct.calcsize(word),
        struct.Struct(order + ("HHQ8s" if is_big else "HHI4s")),
    )

    directory = directory or struct.unpack(word, _read_at(file, word_size, word_size))[0]
    (count,) = struct.unpack(count_type, _read_at(file, directory, struct.calcsize(count_type)))
    at = file.tell() - word_size
    table = _read_at(file, file.tell(), count * entry.size)
    if len(following := file.read(word_size)) == word_size:
        yield _NEXT, 0, np.array(struct.unpack(word, following))
    for tag, kind, length, value in entry.iter_unpack(table):
        at += entry.size
        if kind in _TYPES and length:
            dtype = np.dtype(order + _TYPES[kind])
            if length * dtype.itemsize > word_size:
                value = _read_at(file, struct.unpack(word, value)[0], length * dtype.itemsize)
            yield tag, at, np.frombuffer(value, dtype, length)


def require_whole_tiff(file: BinaryIO) -> None:
    tags = read_tiff_tags(file)
    for offsets, sizes in _OFFSETS_AND_SIZES:
        if offsets in tags and sizes in tags:
            pieces = zip(tags[offsets].tolist(), tags[sizes].tolist(), strict=False)
            _read_at(file, max(offset + size for offset, size in pieces), 0)


def _read_at(file: BinaryIO, offset: int, size: int) -> bytes:
    if offset + size > file.seek(0, os.SEEK_END):
        raise OSError("the file is truncated")
    file.seek(offset)
    return file.read(size)
