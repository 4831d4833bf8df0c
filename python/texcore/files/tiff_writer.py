"""Writing TIFF with tifffile."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np
from isal import isal_zlib

from texcore.files.bands import StoredImage, row_bands
from texcore.files.colour_tags import ColourTags
from texcore.files.density import Dpi
from texcore.runtime.types import Array

_STRIP_VALUES = 1 << 18
_LARGEST_CLASSIC = 3_900_000_000  # bytes of pixels; noise grows a little when it is deflated


def encode_tiff(
    file: BinaryIO, image: StoredImage, tags: ColourTags, palette: Array | None = None
) -> None:
    """With a palette, the image holds indices into it."""
    import tifffile

    options = tiff_options(image.shape, image.dtype, tags.profile, image.dpi)
    if palette is not None:
        table = np.pad(palette.T * np.uint16(257), ((0, 0), (0, 256 - len(palette))))
        options |= {"photometric": "palette", "colormap": table}
    # Many readers lack the floating-point predictor, and differences of indices mean nothing.
    predicts = image.dtype.kind != "f" and palette is None
    bands = row_bands(image.shape, values=_STRIP_VALUES)

    def strips() -> Iterator[bytes]:
        for rows in bands:
            band = image[rows]
            if predicts:
                band = np.concatenate([band[:, :1], band[:, 1:] - band[:, :-1]], axis=1)
            yield isal_zlib.compress(band.tobytes(), 2)

    tifffile.imwrite(
        file,
        strips(),
        bigtiff=np.prod(image.shape, dtype=float) * image.dtype.itemsize > _LARGEST_CLASSIC,
        rowsperstrip=bands[0].stop,
        compression="zlib",
        predictor=predicts,
        **options,
    )


def tiff_options(
    shape: tuple[int, ...], dtype: np.dtype[Any], profile: bytes | None, dpi: Dpi | None
) -> dict[str, Any]:
    """The keywords that describe an image to tifffile."""
    channels = shape[2] if len(shape) > 2 else 1
    colours = 1 if channels < 3 else 3
    extra = ["unassalpha" if channels in (2, 4) else "unspecified"] * (channels - colours)
    return {
        "shape": shape if channels > 1 else shape[:2],
        "dtype": dtype,
        "photometric": "minisblack" if colours == 1 else "rgb",
        "planarconfig": "contig" if channels > 1 else None,
        "extrasamples": extra or None,
        "iccprofile": profile,
        "resolution": dpi,
        "metadata": None,
        "software": "texcore",  # by which imread knows to keep every channel
    }
