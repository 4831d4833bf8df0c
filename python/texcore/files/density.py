"""A picture's dots per inch, which say how large it prints."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, TypeAlias

Dpi: TypeAlias = tuple[float, float]  # across and down

INCHES_PER_METRE = 1 / 0.0254
_X_RESOLUTION, _Y_RESOLUTION, _UNIT = 282, 283, 296
_INCH, _CENTIMETRE = 2, 3
_LEAST, _MOST = 1, 1e7  # programs that know of no size write 0 or 1


def dpi_from(across: Any, down: Any, inches: float | None = 1, orientation: int = 1) -> Dpi | None:
    """From a file's dots in a unit of this many inches, or None if they state no size."""
    try:
        x, y = float(across) / (inches or 0), float(down or across) / (inches or 0)
    except (TypeError, ValueError, ZeroDivisionError):
        return None
    if not (_LEAST < x < _MOST and _LEAST < y < _MOST):
        return None
    if inches == INCHES_PER_METRE:  # whole dots per metre only come near a round number
        x, y = (round(v) if abs(v - round(v)) < 0.026 else v for v in (x, y))
    return (y, x) if orientation in (5, 6, 7, 8) else (x, y)


def dpi_from_tags(tags: Mapping[int, Any], orientation: int = 1) -> Dpi | None:
    """From the tags of TIFF, which EXIF shares."""
    inches = {_INCH: 1, _CENTIMETRE: 1 / 2.54}.get(tags.get(_UNIT, _INCH))
    return dpi_from(tags.get(_X_RESOLUTION), tags.get(_Y_RESOLUTION), inches, orientation)


def as_tags(dpi: Dpi) -> dict[int, float]:
    return {_X_RESOLUTION: dpi[0], _Y_RESOLUTION: dpi[1], _UNIT: _INCH}


def per_metre(dpi: Dpi) -> tuple[int, int]:
    return round(dpi[0] * INCHES_PER_METRE), round(dpi[1] * INCHES_PER_METRE)


def scaled(dpi: Dpi | None, across: float, down: float) -> Dpi | None:
    """For a copy that has this many pixels for each of the original's."""
    return dpi_from(dpi[0] * across, dpi[1] * down) if dpi else None


def is_placeholder(dpi: Dpi) -> bool:
    """Whether it is what cameras and paint programs write for any picture."""
    return any(math.isclose(dpi[0], usual, abs_tol=0.1) for usual in (72, 96))
