"""From the values that an ICC profile describes to sRGB."""

from __future__ import annotations

import io
import struct
import warnings
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from texcore.pixels.srgb import from_linear
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array

if TYPE_CHECKING:
    from PIL.ImageCms import ImageCmsTransform

Conversion: TypeAlias = Callable[[Array], Array]  # of (H, W, C) floats in which 1 is full scale

_MODES = {1: "L", 3: "RGB", 4: "CMYK"}
_PARAMETERS = (1, 3, 4, 5, 7)  # of each kind of parametric curve
# Linear sRGB from XYZ under D50, the white of every profile and of Lab.
XYZ_TO_SRGB = np.linalg.inv(
    [[0.436041, 0.385113, 0.143046], [0.222485, 0.716905, 0.060610], [0.013920, 0.097067, 0.713913]]
).astype(np.float32)


def profile_conversion(profile: bytes, channels: int, deep: bool) -> Conversion | None:
    """The conversion of grey, RGB or CMYK, or None if the profile is sRGB's.

    `deep` says that the values have more than 8 bits. Raises ValueError for a useless profile.
    """
    transform = partial(_of_levels, littlecms(profile, channels))
    if channels < 4:
        probe = np.moveaxis(np.indices((18,) * channels), 0, -1).reshape(1, -1, channels) * 15
        if np.abs(transform(probe) - probe).max() <= 1:
            return None
    if not deep:
        return lambda values: transform(np.rint(np.clip(values, 0, 1) * 255)) / 255
    # Pillow gives LittleCMS only 8 bits, which would band the shadows of a linear file.
    return _from_curves(profile, channels) or partial(_between_levels, transform)


def mixed(matrix: Array, values: Array) -> Array:
    """Each pixel times a matrix. Not by BLAS, whose rounding changes with its thread count."""
    return np.einsum("ij,hwj->hwi", matrix.astype(np.float32), values)


def press_profile(profile: bytes | None) -> bytes | None:
    """The profile of a CMYK image, or with a warning None if it cannot be used."""
    try:
        return profile if profile and littlecms(profile, 4) else None
    except ValueError as error:
        warnings.warn(
            f"a CMYK image is converted to RGB without colour management, because {error}",
            stacklevel=2,
        )
        return None


def littlecms(profile: bytes, channels: int) -> ImageCmsTransform:
    """From a PIL image of 8 bits to sRGB."""
    from PIL import ImageCms

    # A press cannot print black, and viewers stretch its range to the screen's.
    intent = ImageCms.Intent.PERCEPTUAL if channels == 4 else ImageCms.Intent.RELATIVE_COLORIMETRIC
    # LittleCMS's short cut for grey is coarse in the shadows.
    flags = ImageCms.Flags.NOOPTIMIZE if channels == 1 else ImageCms.Flags.NONE
    try:
        source, mode = ImageCms.ImageCmsProfile(io.BytesIO(profile)), _MODES[channels]
        srgb = ImageCms.createProfile("sRGB")
        return ImageCms.buildTransform(source, srgb, mode, "RGB", intent, flags)
    except (OSError, ImageCms.PyCMSError):
        raise InputError("its ICC profile is damaged or does not fit its channels") from None


def _of_levels(transform: ImageCmsTransform, levels: Array) -> Array:
    from PIL import Image

    height, width, channels = levels.shape
    picture = Image.frombytes(_MODES[channels], (width, height), levels.astype(np.uint8).tobytes())
    return np.asarray(transform.apply(picture), np.float32)[..., :channels]


def _between_levels(transform: Conversion, values: Array) -> Array:
    """Interpolate along a path from the level below to the level above, a channel at a time."""
    levels = np.clip(values, 0, 1) * 255
    corner = np.minimum(np.floor(levels), 254)
    rest = levels - corner
    result = before = transform(corner)
    for channel in np.moveaxis(np.argsort(-rest, axis=2), 2, 0)[..., None]:
        corner += channel == np.arange(values.shape[2])
        after = transform(corner)
        result, before = result + np.take_along_axis(rest, channel, 2) * (after - before), after
    return result / 255


def _from_curves(profile: bytes, channels: int) -> Conversion | None:
    """The exact conversion, if the profile is just curves and a matrix, as working spaces are."""
    entries = struct.iter_unpack(
        ">4sII", profile[132 : 132 + 12 * int.from_bytes(profile[128:132])]
    )
    tags = {name: profile[at : at + size] for name, at, size in entries}
    if channels == 4 or profile[20:24] != b"XYZ " or tags.keys() & {b"A2B0", b"A2B1", b"D2B1"}:
        return None
    names = (b"k",) if channels == 1 else (b"r", b"g", b"b")
    curves = [tags[name + b"TRC"] for name in names]
    matrix = np.ones((1, 1))
    if channels == 3:
        primaries = [np.frombuffer(tags[name + b"XYZ"], ">i4", 3, 8) / 65536 for name in names]
        matrix = XYZ_TO_SRGB @ np.transpose(primaries)

    def convert(values: Array) -> Array:
        light = [_on_curve(curve, values[..., i].clip(0, 1)) for i, curve in enumerate(curves)]
        return from_linear(mixed(matrix, np.dstack(light)))

    return convert


def _on_curve(curve: bytes, x: Array) -> Array:
    if curve.startswith(b"curv"):
        table = np.frombuffer(curve, ">u2", int.from_bytes(curve[8:12]), 12)
        if len(table) < 2:
            return x ** (int(table[0]) / 256) if len(table) else x
        return np.interp(x, np.linspace(0, 1, len(table)), table / 65535).astype(np.float32)
    kind = curve[9]
    given = (np.frombuffer(curve, ">i4", _PARAMETERS[kind], 12) / 65536).tolist()
    power, a, b, c, d, e, f = given + [1, 1, 0, 0, 0, 0, 0][len(given) :]
    upper = np.maximum(a * x + b, 0) ** power
    return upper + c if kind < 3 else np.where(x >= d, upper + e, c * x + f)
