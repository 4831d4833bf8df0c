"""The planes that the network reads. Its training script computes them with this same code."""

from __future__ import annotations

import numpy as np

from texcore.imageops.blurs import wide_blur
from texcore.pixels.axes import Axes
from texcore.pixels.conversion import luminance
from texcore.runtime.types import Array

_BLACK, _LEAST_CONTRAST = 0.06, 0.012
_REACH = 16  # in pixels: broader changes of light and contrast are taken out


def input_planes(colours: Array, wraps: Axes | bool) -> Array:
    """(4, H, W) from (1 or 3, H, W) sRGB planes: tone and two hues at even contrast, and tone."""
    logs = np.log(np.maximum(colours, 0, dtype=np.float32) + np.float32(_BLACK))
    bands = np.zeros((3, *logs.shape[1:]), np.float32)
    bands[0] = luminance(logs)
    if len(logs) == 3:
        bands[1], bands[2] = logs[0] - logs[2], 2 * logs[1] - logs[0] - logs[2]
    bands -= wide_blur(bands, _REACH, wraps)
    energy = wide_blur(np.einsum("chw,chw->hw", bands, bands), 1.5 * _REACH, wraps)
    contrast = np.sqrt(np.maximum(energy, 0)) + np.float32(_LEAST_CONTRAST)
    return np.concatenate([bands / contrast, 4 * bands[:1]]).clip(-4, 4)
