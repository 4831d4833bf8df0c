"""The filters with which the papers go from one scale to the next, on (C, H, W) planes.

Use them only where a paper names them. `resampling` has the general ones.
"""

from __future__ import annotations

import numpy as np

from texcore.imageops.blurs import gaussian_blur
from texcore.runtime.types import Array, Shape

# The weight of each of four neighbours, as a polynomial in the position between the middle two.
_CUBIC = np.array([(0, -1, 2, -1), (2, 0, -5, 3), (0, 1, 4, -3), (0, 0, -1, 1)]) / 2


def shape_at(shape: tuple[int, ...], scale: int) -> Shape:
    """The height and width after halving `scale` times, rounded up."""
    return -(-shape[0] // 2**scale), -(-shape[1] // 2**scale)


def downsample_gaussian(planes: Array, sigma: float) -> Array:
    """Blur the planes and keep every other pixel, so that coarse pixel i lies on fine pixel 2i."""
    return np.ascontiguousarray(gaussian_blur(planes, sigma)[:, ::2, ::2])


def upsample_fft(planes: Array, shape: Shape, tileable: bool) -> Array:
    """Double the resolution by padding the spectrum with zeros.

    Half of `shape`, rounded up, must be the size of the planes. Planes that are not tileable are
    mirrored first, or the jump between their opposite edges would cause ripples near the borders.
    """
    from scipy.fft import irfft, rfft

    for axis, side in enumerate(shape, 1):
        lines = np.moveaxis(planes, axis, -1)
        if not tileable:
            lines = np.concatenate([lines, lines[..., ::-1]], axis=-1)
        length = lines.shape[-1]
        spectrum = rfft(lines, norm="forward")[..., : (length + 1) // 2]
        lines = irfft(spectrum, side if tileable else 2 * length, norm="forward")
        planes = np.moveaxis(lines[..., :side], -1, axis)
    return np.ascontiguousarray(planes)


def upsample_cubic(planes: Array, shape: Shape) -> Array:
    """Enlarge tileable planes to `shape` by cubic convolution.

    At twice the size, each new pixel is its four neighbours weighted by (-1, 9, 9, -1) / 16.
    """
    for axis, side in enumerate(shape, 1):
        below, t = np.divmod(np.arange(side) * planes.shape[axis] / side, 1)
        powers = np.vander(t, 4, increasing=True)
        weights = np.einsum("kp,np->kn", _CUBIC, powers).astype(np.float32)
        total = np.zeros((*planes.shape[:axis], side, *planes.shape[axis + 1 :]), planes.dtype)
        for i, weight in enumerate(weights, -1):
            part = planes.take(below.astype(int) + i, axis, mode="wrap")
            part *= weight.reshape((-1,) + (1,) * (2 - axis))
            total += part
        planes = total
    return planes
