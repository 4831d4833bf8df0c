"""The exposure of a material's colour."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from texcore.files.bands import row_bands
from texcore.pixels.arrays import cast_like
from texcore.pixels.conversion import luminance, white_of
from texcore.pixels.srgb import from_linear, to_linear
from texcore.runtime.doubts import Doubt
from texcore.runtime.types import Array

_DARKEST, _BRIGHTEST = 0.013, 0.87  # 30 and 240 of 255: charcoal and fresh snow lie between
_MOST_CLIPPED = 0.02


def exposed(color: Array, stops: float) -> Array:
    """A colour map under this many stops more light. Integers are sRGB, and floats are linear."""
    if not stops:
        return color
    if color.dtype.kind == "f":
        return (color * 2**stops).astype(color.dtype)
    white = white_of(color)
    kind = np.uint16 if white > 255 else np.uint8
    levels = np.arange(np.iinfo(kind).max + 1)
    table = cast_like(from_linear(to_linear(levels / levels[-1]) * 2**stops) * levels[-1], kind)
    out = np.empty(color.shape, kind)
    for rows in row_bands(np.atleast_3d(color).shape):
        values = color[rows] * np.uint8(255) if white == 1 else color[rows]
        out[rows] = table.take(values, mode="clip")
    return out


def doubts_about_exposure(color: Array, stops: float) -> Iterator[Doubt]:
    """`color` is the map before its exposure is changed."""
    sample = np.atleast_3d(color[:: max(len(color) // 64, 1), :: max(color.shape[1] // 64, 1)])
    values = np.moveaxis(sample, 2, 0) / np.float64(white_of(color))
    light = luminance(np.clip(values, 0, 1e6) if color.dtype.kind == "f" else to_linear(values))
    typical = float(np.median(light)) * 2**stops
    if not _DARKEST <= typical <= _BRIGHTEST:
        word, verb = ("darker", "raise") if typical < _DARKEST else ("brighter", "lower")
        text = f"The colour is {word} than real surfaces, so it will light badly: {verb} exposure."
        yield Doubt(text, "exposure", "exposure")
    elif stops > 0 and np.mean((light * 2**stops > 1) & (light < 1)) > _MOST_CLIPPED:
        text = "The brightest parts have burnt out to white: lower exposure."
        yield Doubt(text, "exposure", "exposure")
