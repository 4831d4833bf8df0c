"""Telling when an image needs `tile`, since new borders alone would not hide its repeat."""

from __future__ import annotations

import numpy as np

from texcore.imageops.periodicity.lattice import find_lattice
from texcore.imageops.resampling import shrunk_planes
from texcore.patches.features import Features
from texcore.pixels.axes import Axes
from texcore.pixels.transparency import opaque_pixels
from texcore.runtime.types import Array

_LEAST_SIDE = 64
_UNEVEN = 0.05  # the root mean square of the broad trend, as a share of the range of values
_MISFIT = 0.2  # of a period


def reason_for_tile(features: Features, image: Array, axes: Axes) -> str | None:
    shape = image.shape[:2]
    if min(shape) < _LEAST_SIDE:
        return None
    reduction = max(min(round(np.sqrt(np.prod(shape)) / 256), min(shape) // 32), 1)
    grey = features.luminance(reduction)[None, *features.first_entry(reduction)]
    sample = np.ix_(
        *(np.arange(n) * side // n for n, side in zip(grey.shape[1:], shape, strict=True))
    )
    shown = opaque_pixels(image[sample]) & features.usable[features.first_entry()][sample]
    if shown.any():  # what is clear or left out says nothing about the light
        grey = np.where(shown, grey, grey[:, shown].mean())
    cells = shrunk_planes(grey, min(grey.shape[1:]) // 8)[0]
    y, x = (np.indices(cells.shape).reshape(2, -1).T / cells.shape - 0.5).T
    terms = np.column_stack(
        [np.ones_like(y), *[y, y * y] * axes.vertical, *[x, x * x] * axes.horizontal]
    )
    trend = terms @ np.linalg.lstsq(terms, cells.ravel())[0]
    if trend.std() > max(_UNEVEN * 255, 0.7 * cells.std()):
        return "the light is uneven, which will show as a chequer"
    vectors = features.lattice_vectors
    lattice = find_lattice(grey, None if vectors is None else vectors / reduction)
    if lattice is not None:
        cycles = lattice.basis * shape / reduction * axes
        if np.abs(cycles - np.rint(cycles)).max() > _MISFIT:
            return "the pattern does not fit a whole number of times, and will break at the edges"
    return None
