"""Moving the mean and the spread of a material's colour to those of another picture."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from texcore.files.bands import row_bands
from texcore.materials.cutouts import clear_pixels, visible_colour
from texcore.materials.exposure import doubts_about_exposure, exposed
from texcore.materials.maps import is_grey
from texcore.pixels.arrays import cast_like
from texcore.pixels.conversion import white_of
from texcore.pixels.srgb import from_linear, to_linear
from texcore.runtime.doubts import Doubt
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array

Maps = Mapping[str, Array]

# Brightness, and two differences of colour that a grey does not have.
_OPPONENTS = np.array([[0.299, 0.587, 0.114], [0.5, 0, -0.5], [-0.25, 0.5, -0.25]])
_SAMPLES = 2**17
_NOISE = (1 / 255) ** 2  # a variance that is only rounding, and must not be stretched
_CLIPPING_PASSES = 8


def recoloured(
    maps: Maps, exposure: float, reference: Maps | None
) -> tuple[Array, tuple[Doubt, ...]]:
    """The colour map, matched to any reference and then exposed, and the doubts about it."""
    color = maps["color"] if reference is None else _matched(maps, reference)
    doubts = doubts_about_exposure(visible_colour({**maps, "color": color}), exposure)
    return exposed(color, exposure), tuple(doubts)


def require_visible(maps: Maps) -> None:
    if (clear := clear_pixels(maps)) is not None and clear.all():
        raise InputError("match_color is wholly transparent, so it has no colour to match")


def _matched(maps: Maps, reference: Maps) -> Array:
    color, own, wanted = maps["color"], _sample(maps), _sample(reference)
    matrix = _transfer(own, wanted)
    moved, mean = _mixed(own, matrix), wanted.mean(axis=0)
    offset = mean - moved.mean(axis=0)
    for _ in range(_CLIPPING_PASSES):  # what is clipped at black or white shifts the mean
        offset += mean - np.clip(moved + offset, 0, 1).mean(axis=0)
    out = np.empty((*color.shape[:2], 3), color.dtype)
    for rows in row_bands(out.shape):
        values = np.clip(_mixed(_encoded(np.atleast_3d(color)[rows]), matrix) + offset, 0, 1)
        values = to_linear(values) if color.dtype.kind == "f" else values * white_of(color)
        out[rows] = cast_like(values, color.dtype)
    if color.ndim == 2 and is_grey(reference["color"]):
        return np.ascontiguousarray(out[..., 0])
    return out


def _transfer(own: Array, wanted: Array) -> Array:
    """The matrix that gives the first colours the covariance of the second.

    Brightness is only scaled, which keeps the detail. The hues that do not follow it take the
    shortest way (the Monge-Kantorovich map). If either picture is of one colour, nothing is scaled.
    """
    own_light, own_tint, own_hues = _spread(own)
    light, tint, hues = _spread(wanted)
    if max(own_light, np.trace(own_hues)) < _NOISE or max(light, np.trace(hues)) < _NOISE:
        return np.eye(3)
    gain = np.sqrt((light + _NOISE) / (own_light + _NOISE))
    root = _square_root(own_hues + _NOISE * np.eye(2))
    inverse = np.linalg.inv(root)
    turn = inverse @ _square_root(root @ hues @ root) @ inverse
    matrix = np.zeros((3, 3))
    matrix[0, 0], matrix[1:, 0], matrix[1:, 1:] = gain, gain * tint - turn @ own_tint, turn
    return np.linalg.solve(_OPPONENTS, matrix @ _OPPONENTS)


def _spread(colours: Array) -> tuple[float, Array, Array]:
    """The variance of brightness, how the hues change with it, and the covariance of the rest."""
    values = _mixed(colours - colours.mean(axis=0), _OPPONENTS)
    moments = np.einsum("na,nb->ab", values, values) / len(values)
    tint = moments[1:, 0] / (moments[0, 0] + 1e-12)
    return float(moments[0, 0]), tint, moments[1:, 1:] - np.outer(tint, moments[1:, 0])


def _square_root(matrix: Array) -> Array:
    values, vectors = np.linalg.eigh(matrix)
    return vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T


def _sample(maps: Maps) -> Array:
    """(N, 3) colours that can be seen. Picking at random cannot fall in step with a pattern."""
    color, clear = np.atleast_3d(maps["color"]), clear_pixels(maps)
    pixels = color.reshape(-1, color.shape[2]) if clear is None or clear.all() else color[~clear]
    if len(pixels) > _SAMPLES:
        pixels = pixels[np.random.default_rng(0).integers(len(pixels), size=_SAMPLES)]
    return _encoded(pixels)


def _encoded(pixels: Array) -> Array:
    """Three sRGB channels from 0 to 1. Floats are linear light."""
    values = pixels.astype(np.float64) / white_of(pixels)
    values = from_linear(values) if pixels.dtype.kind == "f" else values
    return np.broadcast_to(values, (*values.shape[:-1], 3))


def _mixed(colours: Array, matrix: Array) -> Array:
    return np.asarray(np.einsum("...c,dc->...d", colours, matrix))
