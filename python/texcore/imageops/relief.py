"""Between heights and normals."""

from __future__ import annotations

import numpy as np

from texcore.pixels.axes import Axes
from texcore.runtime.types import Array

_LEAST_UP = 0.2  # a steeper normal is noise, or a wall whose height it cannot tell


def integrated(normals: Array, wraps: Axes) -> Array:
    """The height, in pixels, whose slopes best fit (3, H, W) OpenGL normals (a Poisson solve).

    Along an axis that does not wrap, the surface is mirrored.
    """
    up = np.maximum(normals[2], np.float32(_LEAST_UP))
    slopes, shape = [normals[1] / up, -normals[0] / up], normals.shape[1:]
    for axis in 0, 1:
        if not wraps[axis]:
            slopes = [
                np.concatenate([slope, np.flip(-slope if own == axis else slope, axis)], axis)
                for own, slope in enumerate(slopes)
            ]
    down = (2 * np.pi * np.fft.fftfreq(len(slopes[0])))[:, None].astype(np.float32)
    across = (2 * np.pi * np.fft.rfftfreq(slopes[0].shape[1])).astype(np.float32)
    waves = down * np.fft.rfft2(slopes[0]) + across * np.fft.rfft2(slopes[1])
    waves /= down**2 + across**2 + np.float32(1e-20)
    waves[0, 0] = 0
    return np.fft.irfft2(-1j * waves, slopes[0].shape)[: shape[0], : shape[1]]
