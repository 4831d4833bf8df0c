"""Opening files with OpenImageIO, and writing EXR with it."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from texcore.files.bands import StoredImage, row_bands
from texcore.files.colour_tags import ColourTags
from texcore.files.formats import EXR, Format, extension_of

if TYPE_CHECKING:
    from OpenImageIO import ImageInput, ImageSpec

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
STRAIGHT_ALPHA = "straightAlpha"  # our own attribute, since EXR has no way to say so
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
    with _plain_name(path, file_format) as name:
        reader = OpenImageIO.ImageInput.open(name, options)
        if reader is None:
            raise LibraryError(OpenImageIO.geterror().replace(name, os.path.basename(path)))
        try:
            yield reader
        finally:
            reader.close()
            reader.geterror()  # an error nobody asked for would be printed


@contextmanager
def _plain_name(path: str, file_format: Format) -> Iterator[str]:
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


def write_exr(path: str, image: StoredImage, tags: ColourTags) -> None:
    try:
        with _plain_name(path, EXR) as name:
            _write_bands(name, image, tags)
        _verify(path)
    except OSError as error:
        raise OSError("the file came out incomplete; the disk may be full") from error


def _write_bands(path: str, image: StoredImage, tags: ColourTags) -> None:
    import OpenImageIO

    writer = OpenImageIO.ImageOutput.create("exr")
    if writer is None:
        raise LibraryError(OpenImageIO.geterror())
    try:
        written = writer.open(path, _describe(image, tags)) and all(
            writer.write_scanlines(rows.start, rows.stop, 0, image[rows])
            for rows in row_bands(image.shape, CHUNK_ROWS)
        )
    finally:
        closed, report = writer.close(), writer.geterror()
    if report or not (written and closed):
        raise LibraryError(report)


def _describe(image: StoredImage, tags: ColourTags) -> ImageSpec:
    import OpenImageIO

    height, width, channels = image.shape
    spec = OpenImageIO.ImageSpec(width, height, channels, TYPE_NAMES[image.dtype.name])
    # EXR sorts channels by name, so the numbers need leading zeros.
    names = [*("YA" if channels < 3 else "RGBA"), *(f"channel{n:02}" for n in range(4, channels))]
    spec.channelnames = tuple(names[:channels])
    spec.alpha_channel = names.index("A") if channels in (2, 4) else -1
    spec.attribute("compression", "zip:1")
    spec.attribute("DateTime", "1980:01:01 00:00:00")  # or one seed would not give one file
    if channels in (2, 4) and not tags.premultiplied:
        spec.attribute(STRAIGHT_ALPHA, 1)
    if image.dpi:
        spec.attribute("xDensity", float(image.dpi[0]))
        spec.attribute("PixelAspectRatio", image.dpi[1] / image.dpi[0])
    if tags.chromaticities:
        spec.attribute("chromaticities", "float[8]", tags.chromaticities)
    return spec


def _verify(path: str) -> None:
    """Check the written file, since the writer can lose its end without an error."""
    with opened(path, EXR) as reader:
        height = reader.spec().height
        last_row = reader.read_scanlines(0, 0, height - 1, height, 0, 0, 1)
        if (report := reader.geterror()) or last_row is None:
            raise LibraryError(report)
