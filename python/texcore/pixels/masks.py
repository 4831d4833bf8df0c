"""Reading a mask from any kind of image, and finding its bounds and nearest pixels."""

from __future__ import annotations

import warnings

import numpy as np
from numpy.typing import ArrayLike

from texcore.pixels.arrays import as_image, require_size
from texcore.pixels.conversion import white_of
from texcore.pixels.transparency import alpha_of, is_erased_picture, opaque_pixels
from texcore.runtime.types import Array

# An 8-bit mask whose brightest pixel is from 2 to this is black, with a JPEG's noise.
_NOISE = 15


def as_mask(
    mask: ArrayLike, shape: tuple[int, ...], name: str, owner: str, *, erased: bool = False
) -> Array:
    """True where the mask is white, meaning over half as bright as its brightest pixel.

    A picture with parts erased is a mask too. `erased` is the value that those parts get.
    """
    pixels = as_image(mask, name)
    require_size(pixels, shape, name, owner)
    if pixels.ndim == 3:
        has_alpha = pixels.shape[2] in (2, 4)
        colours = pixels[..., : -1 if has_alpha else None]
        brightness = np.maximum.reduce([colours[..., i] for i in range(colours.shape[2])])
        if has_alpha and (alpha := pixels[..., -1]).min() < alpha.max():
            if is_erased_picture(pixels):
                return opaque_pixels(pixels) != erased
            # On a transparent layer, use the white paint, or all the paint if none is white.
            painted = _upper_half(alpha)
            white = painted & _upper_half(brightness)
            return white if white.any() else painted
        pixels = brightness
    return _upper_half(pixels)


def as_coverage(mask: ArrayLike, name: str) -> Array:
    """From 0 to 1: a mask read as `as_mask` reads it, but with its greys and soft edges kept.

    Paint in a colour counts in full, however dark that colour is.
    """
    pixels = as_image(mask, name)
    colours, alpha = np.atleast_3d(pixels), alpha_of(pixels)
    colours = (colours if alpha is None else colours[..., :-1]).astype(np.float32)
    brightness = colours.max(axis=2).clip(0)
    if alpha is not None and alpha.min() < alpha.max():
        is_painted = as_mask(pixels, pixels.shape, name, "itself")
        if is_erased_picture(pixels):
            return is_painted.astype(np.float32)
        is_other_paint = _upper_half(alpha) & ~is_painted
        return np.where(is_other_paint, 0, alpha.clip(0) / alpha.max()).astype(np.float32)
    top = float(brightness.max())
    if not _upper_half(np.atleast_3d(pixels)[..., :3]).any():
        return np.zeros_like(brightness)
    is_coloured = np.ptp(colours, axis=2).max() > top / 4
    if is_coloured and brightness.min() > top / 3:
        warnings.warn(
            f"{name} is bright all over, as a splat map is, so it covers nearly everything: give "
            "one of its channels, such as splat.png:r",
            stacklevel=4,
        )
    # Otherwise its brightest value is white, as in a mask of 0 and 1, or of 8 bits stored in 16.
    has_white = (pixels.dtype.char in "BH" and top > white_of(pixels) / 257 * 2) or (
        pixels.dtype.kind == "f" and top <= 1
    )
    coverage = brightness / (white_of(pixels) if has_white and not is_coloured else top)
    # Lossy files leave specks in their black, and ripples in their white.
    slack = _NOISE / 255
    return np.clip((coverage - slack) / (1 - 2 * slack), 0, 1)


def _upper_half(values: Array) -> Array:
    if values.dtype.kind == "b":
        return values
    top = values.max()
    if top <= 0 or (values.dtype == np.uint8 and 1 < top <= _NOISE):
        return np.zeros(values.shape, bool)
    return values > (top / 2 if values.dtype.kind == "f" else top // 2)


def bounds(mask: Array) -> tuple[slice, slice]:
    """The smallest rectangle that holds every True pixel. The mask must have at least one."""
    rows, cols = (np.flatnonzero(mask.any(axis=axis)) for axis in (1, 0))
    return slice(int(rows[0]), int(rows[-1]) + 1), slice(int(cols[0]), int(cols[-1]) + 1)


def distance_from(mask: Array) -> Array:
    """Each pixel's distance to the nearest True pixel, of which there must be one."""
    from scipy.ndimage import distance_transform_edt

    return distance_transform_edt(~mask)


def nearest_set(mask: Array, box: tuple[slice, slice]) -> Array | None:
    """The row and column of the nearest True pixel to each pixel, as a (2, H, W) array.

    The mask covers `box` in a larger image, and the coordinates are that image's. The result is
    None if the mask is True everywhere.
    """
    if mask.all():
        return None
    from scipy.ndimage import distance_transform_edt

    nearest = distance_transform_edt(~mask, return_distances=False, return_indices=True)
    nearest[0] += box[0].start
    nearest[1] += box[1].start
    return nearest
