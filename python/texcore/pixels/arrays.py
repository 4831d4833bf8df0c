"""Checking that an array is an image, and converting floats to its pixel type."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from texcore.runtime.errors import InputError, InputTypeError
from texcore.runtime.types import Array

MAX_CHANNELS = 16
_MOST_LABELS = 16
_ORIENTATION_TAG = 274


def as_image(image: ArrayLike, name: str) -> Array:
    """Check an image and return it as an (H, W) or (H, W, C) array, which may be the caller's."""
    pixels = as_pixels(image, name)
    require_finite(pixels, name)
    return pixels


def as_pixels(image: ArrayLike, name: str) -> Array:
    """Check an image's type and shape, but not its values."""
    if isinstance(image, str | bytes) or hasattr(image, "__fspath__"):
        raise InputTypeError(f"{name} must be an image, not a path: read it with texcore.imread")
    try:
        pixels = np.asarray(_as_displayed(image))
    except ValueError as error:
        raise InputError(f"{name} cannot be made an array: {error}") from None
    if pixels.dtype.kind not in "buif" or pixels.dtype.itemsize > 8:
        raise InputTypeError(f"{name} must hold booleans, integers or floats, not {pixels.dtype}")
    if pixels.ndim not in (2, 3) or 0 in pixels.shape:
        raise InputError(
            f"{name} must have shape (height, width) or (height, width, channels) "
            f"and at least one pixel, got {pixels.shape}"
        )
    if channel_count(pixels) > MAX_CHANNELS:
        raise InputError(
            f"{name} must have 1 to {MAX_CHANNELS} channels on its last axis, "
            f"got shape {pixels.shape}"
        )
    return pixels


def require_finite(pixels: Array, name: str) -> None:
    if pixels.dtype.kind == "f" and (count := pixels.size - np.count_nonzero(np.isfinite(pixels))):
        raise InputError(f"{name} has {count} NaN or infinite value{'s' if count > 1 else ''}")


def is_image_list(value: Any) -> bool:
    """Whether this is several images, and not one written as nested lists or a list of rows."""
    return isinstance(value, list | tuple) and not any(
        isinstance(item, list | tuple | int | float) or getattr(item, "ndim", 2) < 2
        for item in value
    )


def _as_displayed(image: Any) -> Any:
    """A PIL image as a viewer shows it. Anything else is returned as it is."""
    if not hasattr(image, "getexif"):
        return image
    image.load()  # a TIFF is turned as it loads, and then has no orientation
    return upright(np.asarray(in_plain_mode(image)), orientation_of(image))


def in_plain_mode(image: Any) -> Any:
    """A PIL image as grey or RGB with straight alpha, and not as indices, inks or padding."""
    if image.mode == "CMYK":
        from texcore.pixels import icc

        if profile := icc.press_profile(image.info.get("icc_profile")):
            return icc.littlecms(profile, 4).apply(image)
    if image.mode in ("P", "PA", "CMYK", "YCbCr", "HSV", "LAB", "RGBX", "RGBa"):
        return image.convert("RGBA" if image.has_transparency_data else "RGB")
    if image.mode == "La" or (image.mode in ("L", "RGB") and "transparency" in image.info):
        return image.convert("RGBA" if image.mode == "RGB" else "LA")
    return image


def orientation_of(image: Any) -> int:
    """A loaded PIL image's EXIF orientation. Viewers ignore EXIF that is damaged."""
    try:
        return int(image.getexif().get(_ORIENTATION_TAG, 1))
    except (SyntaxError, ValueError, TypeError, OSError, struct.error):
        return 1


def upright(pixels: Array, orientation: int) -> Array:
    """A view of stored pixels that undoes an EXIF orientation."""
    row_step = -1 if orientation in (3, 4, 6, 7) else 1
    column_step = -1 if orientation in (2, 3, 7, 8) else 1
    flipped = pixels[::row_step, ::column_step]
    return flipped.swapaxes(0, 1) if orientation in (5, 6, 7, 8) else flipped


def channel_count(image: Array) -> int:
    return 1 if image.ndim == 2 else image.shape[2]


def size_text(shape: tuple[int, ...]) -> str:
    """A size in words that read the same in Python (height first) and in a shell (width first)."""
    return f"{shape[1]} wide by {shape[0]} high"


def cast_like(values: Array, pixel_type: DTypeLike) -> Array:
    """Convert floats to `pixel_type`, rounding them and clipping them to its range."""
    dtype: np.dtype[Any] = np.dtype(pixel_type)
    if dtype.kind == "b":
        return values > 0.5
    if dtype.kind == "f":
        return np.clip(values, np.finfo(dtype).min, np.finfo(dtype).max).astype(dtype)
    low, high = np.iinfo(dtype).min, np.iinfo(dtype).max
    rounded = np.rint(values)
    if dtype.itemsize < rounded.dtype.itemsize:
        return np.clip(rounded, low, high).astype(dtype)
    # As a float, the type's greatest value rounds up to one that would overflow.
    rounded, beyond = rounded.astype(np.float64, copy=False), float(high + 1)
    whole = np.clip(rounded, low, np.nextafter(beyond, 0)).astype(dtype)
    return np.where(rounded < beyond, whole, dtype.type(high)).astype(dtype, copy=False)


def require_size(image: Array, shape: tuple[int, ...], name: str, owner: str) -> None:
    if image.shape[:2] != shape[:2]:
        raise InputError(f"{name} is {size_text(image.shape)}, but {owner} is {size_text(shape)}")


def distinct(values: Array) -> Array:
    """The different values, sorted. np.unique would import numpy.ma, which slows start-up."""
    ordered = np.sort(values, axis=None)
    return np.concatenate([ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]])


def holds_labels(images: Sequence[Array]) -> bool:
    """Whether values between the images' own would mean nothing."""
    for image in images:
        if image.dtype.kind == "b" or (image.dtype.kind != "f" and image.dtype.char not in "BH"):
            continue
        for stride in (16, 1):  # a photo gives itself away in a small sample
            channels = np.moveaxis(np.atleast_3d(image)[::stride, ::stride], 2, 0)
            values = (distinct(channel) for channel in channels)  # of which each NaN is one
            if any(np.count_nonzero(np.isfinite(each)) > _MOST_LABELS for each in values):
                return False
    return True
