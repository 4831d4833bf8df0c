"""The one step that turns a colour map into straight-alpha sRGB. Data maps never take it."""

from __future__ import annotations

import warnings

import numpy as np

from texcore.files.bands import row_bands
from texcore.files.colour_tags import ColourTags
from texcore.files.decoders.picture import Picture
from texcore.pixels.arrays import cast_like
from texcore.pixels.conversion import white_of
from texcore.pixels.icc import Conversion, mixed, profile_conversion
from texcore.pixels.srgb import from_linear, to_linear
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array

_BAND_VALUES = 1 << 17
_D65 = (0.3127, 0.3290)
_SRGB = (0.64, 0.33, 0.30, 0.60, 0.15, 0.06, *_D65)
_P3 = (0.68, 0.32, 0.265, 0.69, 0.15, 0.06)
# By their codes in ITU-T H.273. A transfer is its encoding exponent, or None if shown as sRGB.
_PRIMARIES = {
    1: _SRGB,
    2: _SRGB,
    5: (0.64, 0.33, 0.29, 0.60, 0.15, 0.06, *_D65),
    6: (0.63, 0.34, 0.31, 0.595, 0.155, 0.07, *_D65),
    9: (0.708, 0.292, 0.170, 0.797, 0.131, 0.046, *_D65),
    11: (*_P3, 0.314, 0.351),
    12: (*_P3, *_D65),
}
_TRANSFERS = {**dict.fromkeys((1, 2, 4, 6, 13, 14, 15)), 5: 1 / 2.8, 8: 1.0}
_BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)


def to_srgb(picture: Picture) -> Array:
    """The picture's colours in sRGB with straight alpha, in its own shape.

    The result is uint8 for 8 bits and otherwise uint16, and is the picture's own array if there
    is nothing to convert. Floats are linear light unless a tag says otherwise. Tags that cannot be
    followed give a warning.
    """
    source, tags = np.atleast_3d(picture.pixels), picture.tags
    colours = 1 if source.shape[2] < 3 else 3
    premultiplied = tags.premultiplied and source.shape[2] in (2, 4)
    dtype = np.dtype(np.uint8 if source.itemsize == 1 else np.uint16)
    try:
        convert = _conversion(tags, colours, source)
    except ValueError as error:
        warnings.warn(f"the colour map is taken as sRGB, because {error}", stacklevel=2)
        convert = _conversion(ColourTags(), colours, source)
    if convert is None and not premultiplied and source.dtype == dtype:
        return picture.pixels
    result = np.empty(source.shape, dtype)
    for rows in row_bands(source.shape, values=_BAND_VALUES):
        band = source[rows]
        if band.dtype.kind == "f":
            band = np.nan_to_num(band.clip(-6e4, 6e4))
        values = band.astype(np.float32) / white_of(source)
        if premultiplied:
            values[..., :-1] /= np.where(values[..., -1:] > 1e-6, values[..., -1:], 1)
        if convert:
            values[..., :colours] = convert(values[..., :colours])
        result[rows] = cast_like(values * np.iinfo(dtype.name).max, dtype)
    return result.reshape(picture.pixels.shape)


def _conversion(tags: ColourTags, colours: int, pixels: Array) -> Conversion | None:
    """Follow the tags in the order of precedence that PNG gives them."""
    if tags.cicp:
        primaries, transfer = tags.cicp[:2]
        if primaries not in _PRIMARIES or transfer not in _TRANSFERS:
            raise InputError(f"its cICP codes {primaries} and {transfer} are HDR or unknown")
        return _from_primaries(_PRIMARIES[primaries], _TRANSFERS[transfer], colours)
    if tags.profile:
        return profile_conversion(tags.profile, colours, deep=pixels.itemsize > 1)
    if tags.srgb_intent is not None:
        return None
    gamma = tags.gamma or (1.0 if pixels.dtype.kind == "f" else None)
    if gamma and abs(gamma - 1 / 2.2) < 0.01:  # how programs write sRGB without an sRGB tag
        gamma = None
    return _from_primaries(tags.chromaticities or _SRGB, gamma, colours)


def _from_primaries(xy: tuple[float, ...], gamma: float | None, colours: int) -> Conversion | None:
    matrix = None
    if colours == 3 and not np.allclose(xy, _SRGB, atol=1e-3):
        matrix = np.linalg.solve(_to_cones(_SRGB), _to_cones(xy))
    elif gamma is None:
        return None

    def convert(values: Array) -> Array:
        if gamma != 1:
            values = to_linear(values) if gamma is None else np.clip(values, 0, 1) ** (1 / gamma)
        return from_linear(values if matrix is None else mixed(matrix, values))

    return convert


def _to_cones(xy: tuple[float, ...]) -> Array:
    """The matrix from linear RGB to Bradford's cone responses, relative to those of white."""
    x, y = np.reshape(xy, (4, 2)).T
    cones = _BRADFORD @ np.stack([x, y, 1 - x - y])
    primaries, white = cones[:, :3], cones[:, 3]
    if abs(np.linalg.det(primaries)) < 1e-6 or white.min() <= 0:
        raise InputError("its chromaticities describe no colour space")
    return primaries * np.linalg.solve(primaries, white) / white[:, None]
