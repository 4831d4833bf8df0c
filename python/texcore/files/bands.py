"""Handling an image a few rows at a time, so that Ctrl-C works and no whole copy is made."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from texcore.files.density import Dpi
from texcore.runtime.types import Array

_BAND_VALUES = 1 << 21


def row_bands(shape: tuple[int, ...], multiple: int = 1, values: int = _BAND_VALUES) -> list[slice]:
    """Cover an (H, W, C) image with slices of rows, each holding about `values` values.

    Each slice starts at a multiple of `multiple` rows.
    """
    height, width, channels = shape
    rows = max(1, values // (width * channels * multiple)) * multiple
    return [slice(top, min(top + rows, height)) for top in range(0, height, rows)]


def value_range(pixels: Array) -> tuple[float, float]:
    """The least and greatest finite values of an (H, W, C) image; zeros if there are none."""
    extremes = []
    for rows in row_bands(pixels.shape):
        band = pixels[rows]
        if band.dtype.kind == "f":
            band = band[np.isfinite(band)]
        if band.size:
            extremes += [band.min().item(), band.max().item()]
    return min(extremes, default=0), max(extremes, default=0)


@dataclass(frozen=True)
class StoredImage:
    """An (H, W, C) image as a file will hold it, converted only as its rows are asked for."""

    source: Array
    convert: Callable[[Array], Array]
    dpi: Dpi | None = None

    def __getitem__(self, rows: slice) -> Array:
        return np.ascontiguousarray(self.convert(self.source[rows]))

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.source.shape[0], self.source.shape[1], self[:0].shape[2]

    @property
    def dtype(self) -> np.dtype[np.generic]:
        return self[:0].dtype
