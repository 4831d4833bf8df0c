"""Writing an image file."""

from __future__ import annotations

import io
import os
import warnings
from dataclasses import replace
from typing import BinaryIO

import numpy as np
from numpy.typing import ArrayLike

from texcore.files.atomic import replacing
from texcore.files.bands import StoredImage
from texcore.files.colour_tags import ColourTags
from texcore.files.conversion import fit_to_format
from texcore.files.density import Dpi, is_placeholder
from texcore.files.destination import check_output, require_fit
from texcore.files.file_format import FilePath, Format
from texcore.files.formats import format_from_name
from texcore.pixels.arrays import as_pixels
from texcore.pixels.palette import nearest_indices
from texcore.runtime.types import Array


def imwrite(path: FilePath, image: ArrayLike) -> None:
    """Write an image file atomically, so that a failure leaves no partial file.

    Parameters
    ----------
    path : str or os.PathLike
        Its extension picks the format: PNG, JPEG, TIFF, WebP, EXR, TGA or BMP.
    image : array_like, shape (H, W) or (H, W, C)
        Booleans, integers or floats in 1 to 16 channels. The last of 2 or 4 is straight alpha.

    Raises
    ------
    ValueError
        If the extension is unknown, or the format cannot hold this size or channel count.
    OSError
        If the file cannot be written. An older file of that name is left as it was.

    Warns
    -----
    UserWarning
        If the depth or the channels had to be converted to suit the format.

    Examples
    --------
    >>> import texcore
    >>> texcore.imwrite("height.exr", np.zeros((64, 64), np.float32))
    """
    write_picture(path, image)


def write_picture(
    path: FilePath,
    image: ArrayLike,
    tags: ColourTags | None = None,
    palette: Array | None = None,
    dpi: Dpi | None = None,
) -> None:
    """Like `imwrite`, with colour tags. Given the image's palette, it is indexed if it can be."""
    name, pixels = os.fsdecode(path), np.atleast_3d(as_pixels(image, "image"))
    check_output(name, shape=pixels.shape)
    file_format = format_from_name(name)
    stored, tags = _fitted(name, pixels, tags, dpi, file_format)
    with replacing(name, file_format.extensions[0]) as staged:
        if file_format.write_named:
            file_format.write_named(staged, stored, tags)
        else:
            with open(staged, "wb") as file:
                _encode(file, file_format, stored, tags, palette)


def encode_picture(
    name: str,
    image: ArrayLike,
    tags: ColourTags | None = None,
    palette: Array | None = None,
    dpi: Dpi | None = None,
) -> bytes:
    """The content of the file that `write_picture` would write under this name."""
    pixels, file_format = np.atleast_3d(as_pixels(image, "image")), format_from_name(name)
    require_fit(name, file_format, pixels.shape)
    stored, tags = _fitted(name, pixels, tags, dpi, file_format)
    if not file_format.write_named:
        _encode(encoded := io.BytesIO(), file_format, stored, tags, palette)
        return encoded.getvalue()
    import tempfile

    with tempfile.TemporaryDirectory() as folder:
        staged = os.path.join(folder, "image" + file_format.extensions[0])
        file_format.write_named(staged, stored, tags)
        with open(staged, "rb") as file:
            return file.read()


def _fitted(
    name: str, pixels: Array, tags: ColourTags | None, dpi: Dpi | None, file_format: Format
) -> tuple[StoredImage, ColourTags]:
    stored, tags, losses = fit_to_format(pixels, tags or ColourTags(), file_format)
    if dpi and not file_format.holds_dpi and not is_placeholder(dpi):
        losses.append(f"cannot hold the {dpi[0]:.4g} dots per inch; PNG or TIFF would keep them")
    for loss in losses:
        warnings.warn(f"{name}: {file_format.name} {loss}", UserWarning, stacklevel=4)
    return replace(stored, dpi=dpi), tags


def _encode(
    file: BinaryIO, file_format: Format, image: StoredImage, tags: ColourTags, palette: Array | None
) -> None:
    assert file_format.encode
    if palette is None or (channels := palette.shape[1]) not in file_format.palette_channels:
        return file_format.encode(file, image, tags)

    def indices(band: Array) -> Array:
        return nearest_indices(band, palette).astype(np.uint8)[..., None]

    table = palette if channels > 2 else palette[:, [0, 0, *range(channels)]]
    file_format.encode(file, replace(image, convert=indices), tags, table)
