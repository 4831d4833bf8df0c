"""The three blurs. Each gives float32, and mirrors the edges along which it does not wrap.

- `gaussian_blur` is the one to use by default.
- `wide_blur` is for a sigma that may be tens of pixels, where a close approximation will do.
- `weighted_blur` is for a picture of which only some pixels count.
"""

from __future__ import annotations

import numpy as np

from texcore._kernels import imageops
from texcore.imageops.resampling import resized, shrunk_planes, stretched
from texcore.pixels.axes import Axes
from texcore.runtime.threads import in_threads, threads_worth
from texcore.runtime.types import Array

_MIRRORED, _ZEROS, _REPEATED = range(3)  # as in csrc/base/filters.hpp
_WIDEST_DIRECT = 12  # a wider Gaussian is applied to a reduced copy
_REDUCED_SIGMA = 4


def gaussian_blur(values: Array, sigma: float, wraps: Axes | bool = False, axes: int = 2) -> Array:
    """Blur the last one or two axes."""
    return _convolved(values, sigma, axes, *(_REPEATED if w else _MIRRORED for w in Axes.of(wraps)))


def wide_blur(values: Array, sigma: float, wraps: Axes | bool = False, threads: int = 1) -> Array:
    """Blur the last two axes, in threads, and in a time that does not grow with `sigma`."""
    shape = values.shape[-2:]
    planes, factor = values.reshape(-1, 1, *shape), min(sigma // _REDUCED_SIGMA, min(shape) // 16)
    out = np.empty(planes.shape, np.float32)

    def blur(index: int) -> None:
        if sigma <= _WIDEST_DIRECT or factor < 2:
            out[index] = gaussian_blur(planes[index], sigma, wraps)
            return
        small = resized(planes[index], tuple(round(side / factor) for side in shape), wraps)
        out[index] = resized(gaussian_blur(small, sigma / factor, wraps), shape, wraps)

    in_threads(blur, range(len(planes)), threads_worth(planes.size, threads))
    return out.reshape(values.shape)


def weighted_blur(planes: Array, weights: Array, sigma: float) -> Array:
    """The local mean of the pixels that have weight. Nothing beyond the edges counts."""
    factor = int(sigma / 2) if sigma > 5 else 1
    weighted = np.array([*(planes * weights).reshape(-1, *weights.shape), weights], np.float32)
    sums = _convolved(shrunk_planes(weighted, factor), sigma / factor, 2, _ZEROS, _ZEROS)
    means = sums[:-1] / (sums[-1] + 1e-6)
    means = means if factor == 1 else stretched(means, weights.shape, factor=factor)
    return means.reshape(planes.shape)


def _convolved(values: Array, sigma: float, axes: int, above: int, beside: int) -> Array:
    planes = np.ascontiguousarray(values, np.float32)
    planes = planes.reshape(-1, planes.shape[-2] if axes == 2 else 1, planes.shape[-1])
    out = np.empty_like(planes)
    imageops.blur(planes, sigma * (axes == 2), sigma, above, beside, out)
    return out.reshape(values.shape)
