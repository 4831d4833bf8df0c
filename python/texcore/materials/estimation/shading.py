"""The normals and the occlusion that a height gives."""

from __future__ import annotations

import numpy as np

from texcore.imageops.blurs import wide_blur
from texcore.materials.estimation.filters import bordered, slopes
from texcore.pixels.axes import Axes
from texcore.runtime.threads import in_threads
from texcore.runtime.types import Array

_STRIP_ROWS = 32  # few enough to stay in the processor's cache


def normals_of(height: Array, steps: list[float], axes: Axes, threads: int) -> Array:
    """`steps` are the slopes, down and across, that a rise of one level in a pixel makes."""
    surrounded, normals = bordered(height, axes), np.empty((*height.shape, 3), np.uint8)

    def fill(rows: slice) -> None:
        down, across = slopes(surrounded[rows.start : rows.stop + 2])
        down, across = down * steps[0], across * steps[1]
        up = 127.5 / np.sqrt(1 + down * down + across * across)
        for channel, component in enumerate((-across * up, down * up, up)):
            normals[rows, :, channel] = component + 128

    in_threads(fill, strips(len(height)), threads)
    return normals


def occlusion_of(height: Array, axes: Axes) -> Array:
    """The share of the sky that is seen, from how steeply the surroundings rise at three radii."""
    rise = sum(np.maximum(wide_blur(height, r, axes) - height, 0) / r for r in (2, 6, 18))
    return np.asarray(1 / (1 + rise))


def strips(rows: int) -> list[slice]:
    return [slice(top, top + _STRIP_ROWS) for top in range(0, rows, _STRIP_ROWS)]
