"""Bringing a map of another resolution to the size of its exemplar."""

from __future__ import annotations

import numpy as np

from texcore.imageops.resampling import Encoding, resampled
from texcore.pixels.arrays import holds_labels, size_text
from texcore.pixels.storage import Stored
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array, Shape

_TOLERANCE = 0.01  # of the ratio of height to width


def fitted_map(image: Array, shape: tuple[int, ...], name: str, owner: str) -> Array:
    """The map at this height and width. It must have the same proportions, to within a pixel."""
    size = shape[0], shape[1]
    if image.shape[:2] == size:
        return image
    scales = np.divide(image.shape[:2], size)
    if np.ptp(scales) >= max(_TOLERANCE * scales.max(), max(scales.max(), 1) / max(size)):
        raise InputError(
            f"{name} is {size_text(image.shape)}, but {owner} is {size_text(shape)}: "
            "a map may have another resolution, but not other proportions"
        )
    if holds_labels([image]) or not np.isfinite(image).all():
        return nearest_pixels(image, size)
    return resized_image(image, size)


def nearest_pixels(image: Array, shape: Shape) -> Array:
    """At another size with no new values, as labels need."""
    rows, cols = (
        ((np.arange(n) + 0.5) * (own / n)).astype(int)
        for n, own in zip(shape, image.shape, strict=False)
    )
    return image[rows][:, cols]


def resized_image(
    image: Array, shape: Shape, *, wraps: bool = False, zero: float | None = None
) -> Array:
    """In its own type and range. For a normal map, `zero` is the value that stands for 0."""
    stored, scales = Stored.of(image), np.divide(image.shape[:2], shape)
    values = stored.values
    if zero is None:  # so that the filter cannot overshoot the range
        encoding = Encoding(float(values.min()), float(values.max()))
    else:
        encoding = Encoding(0, 2 * zero, zero, zero)
    values = resampled(
        values,
        lambda at: at * scales,
        shape,
        dtype=values.dtype,
        encoding=encoding,
        green=int(zero is not None),
        wraps=wraps,
    )
    return stored.restored(values)
