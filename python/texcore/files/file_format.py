"""What describes a file format, and what its decoder is given."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import BinaryIO, TypeAlias

from texcore.files.bands import StoredImage
from texcore.files.colour_tags import ColourTags
from texcore.files.decoders.picture import Picture
from texcore.runtime.memory import require_memory

FilePath: TypeAlias = str | os.PathLike[str]

SIGNATURE_BYTES = 64
LONGEST_SIDE = 1_000_000  # libpng's limit, a little under OpenImageIO's


@dataclass(frozen=True, eq=False)
class Format:
    name: str
    extensions: tuple[str, ...]
    recognises: Callable[[bytes], object]  # from a file's first SIGNATURE_BYTES
    decode: Callable[[Encoded], Picture]
    priority: int = 0  # decides between two formats that both recognise a file
    other_extensions: tuple[str, ...] = ()  # these are read, but never written

    # The rest is for formats that can be written.
    encode: Callable[..., None] | None = None  # takes (file, image, tags), and any palette
    write_named: Callable[[str, StoredImage, ColourTags], None] | None = None  # if it needs a path
    dtypes: tuple[str, ...] = ("uint8",)
    max_side: int = LONGEST_SIDE
    max_channels: int = 4
    lacking_channels: tuple[int, ...] = ()  # counts up to `max_channels` that it cannot hold
    palette_channels: tuple[int, ...] = ()  # the counts that it can hold in a palette
    holds_profile: bool = True
    holds_dpi: bool = True
    kept_tags: Callable[[ColourTags], ColourTags] | None = None  # if it holds more than a profile


@dataclass(frozen=True)
class Encoded:
    name: str  # for messages
    file: BinaryIO
    format: Format
    path: str | None = None  # None if the content is only in memory

    def read(self, offset: int = 0, count: int = -1) -> bytes:
        """Up to `count` bytes, or all that follow `offset`."""
        self.file.seek(offset)
        return self.file.read(count)

    def exactly(self, offset: int, count: int) -> bytes:
        if offset + count > self.size:
            raise OSError("the file is truncated")
        return self.read(offset, count)

    @property
    def size(self) -> int:
        return self.file.seek(0, os.SEEK_END)

    def require_memory(self, size: int) -> None:
        require_memory(size, f"reading {self.name}", "use a smaller image")

    def damaged(self, cause: object) -> OSError:
        line = str(cause).strip().partition("\n")[0]
        return OSError(f"it is a damaged or unsupported {self.format.name} file ({line})")


def starts_with(*signatures: bytes) -> Callable[[bytes], bool]:
    return lambda start: start.startswith(signatures)


def has_brand(start: bytes, *brands: bytes) -> bool:
    """Whether an ISO media file, such as AVIF, names one of these brands in its first box."""
    box = start[8 : int.from_bytes(start[:4])]
    return start[4:8] == b"ftyp" and any(brand in box for brand in brands)


def extension_of(path: str) -> str:
    return os.path.splitext(path)[1].lower()
