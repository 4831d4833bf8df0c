"""CMYK and Lab, which become sRGB as they are read, since no method works in them."""

from __future__ import annotations

import numpy as np

from texcore.files.bands import row_bands
from texcore.files.decoders.picture import full_scale
from texcore.pixels.arrays import cast_like
from texcore.pixels.icc import XYZ_TO_SRGB, Conversion, mixed, press_profile, profile_conversion
from texcore.pixels.srgb import from_linear
from texcore.runtime.types import Array

_D50 = np.array([0.9642, 1, 0.8249])


def inks_to_rgb(pixels: Array, profile: bytes | None) -> Array:
    """Convert the first four channels, and keep any others."""
    profile = press_profile(profile)
    convert = profile_conversion(profile, 4, pixels.itemsize > 1) if profile else None
    return _converted(
        pixels, 4, convert or (lambda inks: (1 - inks[..., :3]) * (1 - inks[..., 3:]))
    )


def lab_to_rgb(pixels: Array, white: int | None = None) -> Array:
    """From unsigned values, with a and b neutral at half their range and L at 100 for `white`."""
    top = full_scale(pixels)

    def convert(values: Array) -> Array:
        y = (values[..., 0] * (100 * top / (white or top)) + 16) / 116
        a, b = np.moveaxis(values[..., 1:] * (256 * top / (top + 1)) - 128, 2, 0)
        roots = np.dstack([y + a / 500, y, y - b / 200])
        xyz = np.where(roots > 6 / 29, roots**3, (roots - 4 / 29) * 108 / 841)
        return from_linear(mixed(XYZ_TO_SRGB * _D50, xyz))

    return _converted(pixels, 3, convert)


def neutral_lab(pixels: Array, lightness: int) -> Array:
    middle = (full_scale(pixels) + 1) // 2
    return np.array([lightness, middle, middle])


def _converted(pixels: Array, count: int, convert: Conversion) -> Array:
    white = full_scale(pixels)
    colours = np.empty((*pixels.shape[:2], pixels.shape[2] - count + 3), pixels.dtype)
    for rows in row_bands(pixels.shape, values=1 << 17):
        values = pixels[rows, :, :count].astype(np.float32) / white
        colours[rows, :, :3] = cast_like(convert(values) * white, pixels.dtype)
        colours[rows, :, 3:] = pixels[rows, :, count:]
    return colours
