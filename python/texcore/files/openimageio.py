"""Opening files with OpenImageIO."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from texcore.files.file_format import Format, extension_of

if TYPE_CHECKING:
    from OpenImageIO import ImageInput

TYPE_NAMES = {
    "uint8": "uint8",
    "int8": "int8",
    "uint16": "uint16",
    "int16": "int16",
    "uint32": "uint",
    "int32": "int",
    "float16": "half",
    "float32": "float",
    "float64": "double",
}
CHUNK_ROWS = 32  # bands of whole strips are compressed and decompressed in parallel


class LibraryError(OSError):
    """An error that carries OpenImageIO's own message."""

    def __init__(self, report: str) -> None:
        super().__init__(report.strip().partition("\n")[0] or "the file is damaged")

    def claimed_bytes(self) -> int:
        """The size of an image that the library refused as too large, or 0 for other failures."""
        if found := re.search(r"(?:image size|claims a) ([\d.]+) MB", str(self)):
            return int(float(found[1]) * 2**20)
        if found := re.search(r"image size (\d+) bytes", str(self)):
            return int(found[1])
        if found := re.search(r"(?:dimension|appears to be) (\d+)x(\d+)", str(self)):
            return int(found[1]) * int(found[2])
        return 0


@contextmanager
def opened(path: str, file_format: Format) -> Iterator[ImageInput]:
    import OpenImageIO

    options = OpenImageIO.ImageSpec()
    options.attribute("oiio:UnassociatedAlpha", 1)
    with plain_name(path, file_format) as name:
        reader = OpenImageIO.ImageInput.open(name, options)
        if reader is None:
            raise LibraryError(OpenImageIO.geterror().replace(name, os.path.basename(path)))
        try:
            yield reader
        finally:
            reader.close()
            reader.geterror()  # an error nobody asked for would be printed


@contextmanager
def plain_name(path: str, file_format: Format) -> Iterator[str]:
    """Give the file a UTF-8 name with the right extension, by which the library picks a format."""
    if extension_of(path) in file_format.extensions and not re.search("[?\ud800-\udfff]", path):
        yield path
        return
    import shutil
    import tempfile

    with tempfile.TemporaryDirectory() as folder:
        alias = os.path.join(folder, "image" + file_format.extensions[0])
        try:
            os.symlink(os.path.realpath(path), alias)
        except OSError:  # Windows may not allow links
            shutil.copyfile(path, alias)
            yield alias
            if not os.path.getsize(path):  # it was staged, to be written
                shutil.copyfile(alias, path)
        else:
            yield alias
