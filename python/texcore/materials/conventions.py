"""Which way up a set's normals and heights are, told from their pixels."""

from __future__ import annotations

import numpy as np

from texcore.imageops.resampling import resized, shrunk
from texcore.pixels.storage import Stored
from texcore.runtime.types import Array

_SIDE = 512
_TELLING, _CERTAIN = 0.1, 0.5  # correlations: enough with no name, and enough against a name
_CLEAR = 0.25


def convention_of(normal: Array, height: Array | None, named: str | None) -> tuple[str, str]:
    """The convention, and in a few words how it is known. `named` is what the file's name says."""
    evidence = _evidence(normal, height)
    seen = "opengl" if evidence > 0 else "directx"
    if named and (seen == named or abs(evidence) < _CERTAIN):
        return named, "as named"
    if abs(evidence) < _TELLING:
        return "opengl", "assumed, since the pixels do not show which"
    return seen, "detected from the pixels" + (", although named otherwise" if named else "")


def holds_depths(height: Array, normal: Array) -> bool:
    """Whether white is deep. The normals' red tells, since it is the same in both conventions."""
    return _slope_agreement(height, normal) < -_CLEAR


def holds_heights(image: Array, normal: Array) -> bool:
    """Whether the normals follow a picture's slopes more closely than they do a colour map's."""
    return abs(_slope_agreement(image, normal)) > _CERTAIN


def _slope_agreement(height: Array, normal: Array) -> float:
    across = -_small(normal)[..., 0]
    if min(across.shape) < 3:
        return 0
    surface = resized(Stored.of(height).values[None, ..., 0], across.shape)[0]
    return _correlation(across, np.gradient(surface, axis=1))


def _small(normal: Array) -> Array:
    return shrunk(Stored.of(normal).values, max(min(normal.shape[:2]) // _SIDE, 1))


def _evidence(normal: Array, height: Array | None) -> float:
    """From -1 for DirectX to 1 for OpenGL."""
    small = _small(normal)
    if min(small.shape[:2]) < 3:
        return 0
    # Under OpenGL these are the surface's slopes along a row and down a column.
    across, down = -small[..., 0], small[..., 1]
    # The mixed second derivatives of a surface are equal, which holds for one sign of green.
    evidence = _correlation(np.gradient(across, axis=0), np.gradient(down, axis=1))
    if height is None:
        return evidence
    surface = resized(Stored.of(height).values[None, ..., 0], down.shape)[0]
    return max(evidence, _correlation(down, np.gradient(surface, axis=0)), key=abs)


def _correlation(first: Array, second: Array) -> float:
    """0 where chance could explain it."""
    first, second = (values - values.mean(dtype=np.float64) for values in (first, second))
    norm = np.sqrt((first**2).sum() * (second**2).sum())
    value = float((first * second).sum() / norm) if norm else 0.0
    return value if abs(value) > 4 / np.sqrt(first.size) else 0.0
