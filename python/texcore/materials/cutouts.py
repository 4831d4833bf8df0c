"""The colour of a cut-out, apart from whatever lies under its clear pixels."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from texcore.imageops.fitting import nearest_pixels
from texcore.pixels.conversion import white_of
from texcore.pixels.missing import stand_ins
from texcore.runtime.types import Array

_CLEAR = 0.02  # of white: lossy formats leave clear areas a little above 0


def clear_pixels(maps: Mapping[str, Array]) -> Array | None:
    """True where the colour map cannot be seen, or None if that is nowhere."""
    if "opacity" not in maps:
        return None
    clear = maps["opacity"] <= _CLEAR * white_of(maps["opacity"])
    rows, cols = maps["color"].shape[:2]
    clear = clear if clear.shape == (rows, cols) else nearest_pixels(clear, (rows, cols))
    return clear if clear.any() else None


def visible_colour(maps: Mapping[str, Array]) -> Array:
    """The colour map with what can be seen mirrored into the rest, so that its contrast is kept."""
    color, clear = maps["color"], clear_pixels(maps)
    if clear is None:
        return color
    if clear.all():
        return np.full_like(color, white_of(color) / 2)
    nearest = stand_ins(clear)
    assert nearest is not None
    nearest, last = nearest[:, clear], np.subtract(clear.shape, 1)[:, None]
    mirrored = np.clip(2 * nearest - np.nonzero(clear), 0, last)
    filled = color.copy()
    filled[clear] = color[tuple(np.where(clear[tuple(mirrored)], nearest, mirrored))]
    return filled
