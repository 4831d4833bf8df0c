"""Reading an image file."""

from __future__ import annotations

import io
import os
import stat
from dataclasses import replace
from typing import BinaryIO

from texcore.files import formats
from texcore.files.atomic import naming_errors
from texcore.files.colour_tags import profile_describes
from texcore.files.decoders.picture import Picture
from texcore.files.file_format import SIGNATURE_BYTES, Encoded, FilePath
from texcore.runtime.types import Array


def imread(path: FilePath) -> Array:
    """Read an image file as a viewer shows it, whatever its extension.

    Parameters
    ----------
    path : str or os.PathLike
        A PNG, JPEG, TIFF, WebP, EXR, TGA, BMP, GIF, AVIF, DDS, PSD or Radiance HDR file. HEIC
        needs the ``heic`` extra, and a camera's raw file the ``raw`` extra.

    Returns
    -------
    ndarray, shape (H, W) for grey, else (H, W, C)
        Upright pixels at the file's own depth, or 8 bits if it has fewer. Palettes, CMYK and
        Lab become RGB. Alpha is the last of 2 or 4 channels and is never multiplied in.

    Raises
    ------
    OSError
        If the file is missing, truncated, damaged or not an image.
    ValueError
        If its pixels would not fit in memory.

    Examples
    --------
    >>> import texcore, skimage.data
    >>> texcore.imwrite("bricks.png", skimage.data.brick())
    >>> texcore.imread("bricks.png").shape
    (512, 512)
    """
    return read_picture(path).pixels


def read_picture(path: FilePath) -> Picture:
    """Like `imread`, with the file's colour tags, palette and dots per inch."""
    name = os.fsdecode(path)
    with naming_errors("read", name):
        _require_regular_file(name)
        with open(name, "rb") as file:
            return _decode(name, file, path=name)


def decode_picture(content: bytes, name: str) -> Picture:
    """Like `read_picture`, for a file's content. Messages call it `name`."""
    with naming_errors("read", name):
        return _decode(name, io.BytesIO(content), path=None)


def _require_regular_file(name: str) -> None:
    mode = os.stat(name).st_mode
    if stat.S_ISDIR(mode):
        raise IsADirectoryError("it is a folder")
    if not stat.S_ISREG(mode):
        raise OSError("it is not a regular file")


def _decode(name: str, file: BinaryIO, path: str | None) -> Picture:
    file_format = formats.format_from_content(file.read(SIGNATURE_BYTES))
    picture = file_format.decode(Encoded(name, file, file_format, path))
    pixels, tags = picture.pixels, picture.tags
    if tags.profile and not profile_describes(tags.profile, pixels.shape[2]):
        tags = replace(tags, profile=None)
    return replace(picture, pixels=pixels[..., 0] if pixels.shape[2] == 1 else pixels, tags=tags)
