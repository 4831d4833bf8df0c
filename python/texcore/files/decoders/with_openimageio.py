"""Decoding with OpenImageIO, which reads every depth but is slow to import."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from texcore.files.bands import row_bands
from texcore.files.colour_tags import ColourTags
from texcore.files.decoders.picture import Picture
from texcore.files.density import INCHES_PER_METRE, dpi_from
from texcore.files.file_format import Encoded
from texcore.files.openimageio import CHUNK_ROWS, TYPE_NAMES, LibraryError, opened
from texcore.runtime.types import Array

if TYPE_CHECKING:
    from OpenImageIO import ImageInput, ImageSpec

_DTYPES = {library_name: dtype for dtype, library_name in TYPE_NAMES.items()}
_DENSITY = "XResolution", "YResolution", "ResolutionUnit"
# EXIF's units come as its own numbers.
_INCHES = {"in": 1, "inch": 1, 2: 1, "cm": 1 / 2.54, 3: 1 / 2.54, "m": INCHES_PER_METRE}
# libjpeg's warnings about files whose pixels are all there.
_HARMLESS = re.compile("extraneous bytes|unknown JFIF revision|Invalid SOS parameters")


def decode_with_openimageio(encoded: Encoded) -> Picture:
    return decode_with_header(encoded)[0]


def decode_with_header(encoded: Encoded) -> tuple[Picture, ImageSpec]:
    """The first image with all its channels, and the library's description of it."""
    import OpenImageIO

    try:
        with _on_disk(encoded) as path, opened(path, encoded.format) as reader:
            spec = reader.spec()
            if spec.deep or spec.depth > 1:
                raise OSError("it holds deep or volume data, not a flat image")
            # Channels of mixed types are read as the widest, which is what `format` holds.
            dtype = np.dtype(_DTYPES[str(spec.format)])
            encoded.require_memory(spec.height * spec.width * spec.nchannels * dtype.itemsize)
            shape = (spec.height, spec.width, spec.nchannels)
            orientation = spec.get_int_attribute("Orientation", 1)
            upright, as_stored = _allocate(shape, dtype, orientation)
            _read_bands(reader, as_stored)
            profile = spec.getattribute("ICCProfile")
            tags = ColourTags(
                None if profile is None else bytes(profile),
                chromaticities=spec.getattribute("chromaticities"),
            )
            across, down, unit = map(spec.getattribute, _DENSITY)
            dpi = dpi_from(across, down, _INCHES.get(unit), orientation)
            return Picture(upright, tags, dpi=dpi), OpenImageIO.ImageSpec(spec)
    except LibraryError as error:
        encoded.require_memory(error.claimed_bytes())
        raise encoded.damaged(error) from None
    except UnicodeDecodeError:  # the library's report quoted the damaged bytes
        raise OSError(f"it is a damaged {encoded.format.name} file") from None


@contextmanager
def _on_disk(encoded: Encoded) -> Iterator[str]:
    """The library's Python binding opens only named files."""
    if encoded.path is not None:
        yield encoded.path
        return
    import tempfile

    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "image" + encoded.format.extensions[0])
        with open(path, "wb") as file:
            file.write(encoded.read())
        yield path


def _allocate(
    shape: tuple[int, int, int], dtype: np.dtype[np.generic], orientation: int
) -> tuple[Array, Array]:
    """Allocate the upright image, and a view of it in which the file's rows can be stored."""
    height, width, channels = shape
    sideways = orientation in (5, 6, 7, 8)
    upright = np.empty((width, height, channels) if sideways else shape, dtype)
    row_step = -1 if orientation in (3, 4, 6, 7) else 1
    column_step = -1 if orientation in (2, 3, 7, 8) else 1
    return upright, (upright.swapaxes(0, 1) if sideways else upright)[::row_step, ::column_step]


def _read_bands(reader: ImageInput, pixels: Array) -> None:
    spec = reader.spec()
    columns, channels = (spec.x, spec.x + spec.width), (0, spec.nchannels)
    for rows in row_bands(pixels.shape, spec.tile_height or CHUNK_ROWS):
        top, bottom = spec.y + rows.start, spec.y + rows.stop
        if spec.tile_width:
            band = reader.read_tiles(0, 0, *columns, top, bottom, 0, 1, *channels, spec.format)
        else:
            band = reader.read_scanlines(0, 0, top, bottom, 0, *channels, spec.format)
        report = reader.geterror()  # a truncated JPEG gives pixels and an error
        if band is None or not all(_HARMLESS.search(line) for line in report.splitlines()):
            raise LibraryError(report)
        pixels[rows] = band.reshape(pixels[rows].shape)
