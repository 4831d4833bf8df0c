"""A TIFF file's tags, read and changed with tifffile."""

from __future__ import annotations

import io
import struct
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from texcore.files.file_format import Encoded
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array

if TYPE_CHECKING:
    from tifffile import TiffFile

Tags: TypeAlias = dict[int, Array]

_OFFSETS_AND_SIZES = ((273, 279), (324, 325))  # of strips and of tiles
_MOST_IMAGES = 16
_DAMAGE = ValueError, LookupError, TypeError, ArithmeticError, RuntimeError, struct.error


@contextmanager
def tiff_file(encoded: Encoded) -> Iterator[TiffFile]:
    import logging

    import tifffile

    def is_shown(_: object) -> bool:
        return False

    log = logging.getLogger("tifffile")
    log.addFilter(is_shown)  # or it would print its complaints about a damaged file
    encoded.file.seek(0)
    try:
        with tifffile.TiffFile(
            encoded.file, is_lsm=False, is_ndpi=False, is_scanimage=False
        ) as file:
            yield file
    except InputError:
        raise
    except _DAMAGE as error:
        raise encoded.damaged(error) from None
    finally:
        log.removeFilter(is_shown)


def leading_images(encoded: Encoded) -> dict[int, Tags]:
    """The tags of the first few pages and their sub-images, in order, by their offsets."""
    with tiff_file(encoded) as file:
        if not file.pages:
            raise OSError("the file is truncated")
        found = {file.pages.first.offset: _tags_of(file.pages.first)}
        with suppress(*_DAMAGE):  # the first may be whole all the same
            for page in islice(file.pages, _MOST_IMAGES):
                for image in page, *islice(page.pages or (), _MOST_IMAGES):
                    found[image.offset] = _tags_of(image)
    return found


def _tags_of(page: Any) -> Tags:
    tags = {}
    for tag in page.tags:
        value = tag.value.encode() if isinstance(tag.value, str) else tag.value
        values = np.frombuffer(value, np.uint8) if isinstance(value, bytes) else np.ravel(value)
        if values.size and values.dtype.kind in "iuf":
            tags[tag.code] = values
    return tags


def starting_at(encoded: Encoded, offset: int) -> bytes:
    """The file's content, with the image at this offset as its first."""
    content = encoded.read()
    size = 8 if b"+" in content[:4] else 4
    pointer = offset.to_bytes(size, "little" if content.startswith(b"II") else "big")
    return content[:size] + pointer + content[2 * size :]


def with_changed_tags(encoded: Encoded, changes: dict[int, int]) -> bytes:
    """The file's content, with new values for some of its first image's tags."""
    content = io.BytesIO(encoded.read())
    with tiff_file(replace(encoded, file=content)) as file:
        for code, value in changes.items():
            file.pages.first.tags[code].overwrite(value)
    return content.getvalue()


def require_whole_tiff(encoded: Encoded, tags: Tags) -> None:
    """OpenImageIO returns pixels for a file that is cut short."""
    for offsets, sizes in _OFFSETS_AND_SIZES:
        if offsets in tags and sizes in tags:
            pieces = zip(tags[offsets].tolist(), tags[sizes].tolist(), strict=False)
            encoded.exactly(max(offset + size for offset, size in pieces), 0)
