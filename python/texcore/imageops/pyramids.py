"""Blurring images and changing their resolution, which is how pyramids of scales are built.

Images are planes of shape (C, H, W). The papers use different filters, so each has a function.
`gaussian_blur`, `fft_blur`, `downsample_gaussian` and `upsample_fft` import SciPy when they are
called, which takes longer than a small quilt does, so quilting and tiling must not call them.
"""

from __future__ import annotations

import numpy as np

from texcore._kernels import imageops
from texcore.imageops.resampling import resized, shrunk, stretched
from texcore.imageops.window_sums import window_sums
from texcore.pixels.axes import Axes
from texcore.runtime.threads import in_threads, threads_worth
from texcore.runtime.types import Array, Shape

_WIDEST_DIRECT = 12  # a wider Gaussian is applied to a reduced copy
_REDUCED_SIGMA = 4
# The weight of each of four neighbours, as a polynomial in the position between the middle two.
_CUBIC = np.array([(0, -1, 2, -1), (2, 0, -5, 3), (0, 1, 4, -3), (0, 0, -1, 1)]) / 2


def shape_at(shape: tuple[int, ...], scale: int) -> Shape:
    """The height and width after halving `scale` times, rounded up."""
    return -(-shape[0] // 2**scale), -(-shape[1] // 2**scale)


def box_blur(values: Array, sigma: float, tileable: bool = False) -> Array:
    """Approximate a Gaussian blur of the last two axes by three passes of a box filter."""
    radius = max(round((np.sqrt(4 * sigma**2 + 1) - 1) / 2), 1)
    margins = [(0, 0)] * (values.ndim - 2) + [(3 * radius, 3 * radius)] * 2
    values = np.pad(values, margins, "wrap" if tileable else "symmetric")
    side = 2 * radius + 1
    for _ in range(3):
        values = window_sums(values, (side, side))
    return np.ascontiguousarray(values / side**6, np.float32)


def quick_blur(values: Array, sigma: float, border: str = "mirror", axes: int = 2) -> Array:
    """A float32 Gaussian blur of the last one or two axes. See csrc/base/filters.hpp."""
    planes = np.ascontiguousarray(values, np.float32)
    planes = planes.reshape(-1, planes.shape[-2] if axes == 2 else 1, planes.shape[-1])
    out = np.empty_like(planes)
    imageops.blur(
        planes, sigma * (axes == 2), sigma, ("mirror", "zeros", "wrap").index(border), out
    )
    return out.reshape(values.shape)


def wide_blur(planes: Array, sigma: float, tileable: bool = False, threads: int = 1) -> Array:
    """As `quick_blur`, in threads, and in a time that does not grow with `sigma`."""
    shape, border = planes.shape[1:], "wrap" if tileable else "mirror"
    factor = max(min(int(sigma / _REDUCED_SIGMA), min(shape) // 16), 1)
    out = np.empty(planes.shape, np.float32)

    def blur(index: int) -> None:
        plane = planes[index : index + 1]
        if sigma <= _WIDEST_DIRECT:
            out[index] = quick_blur(plane, sigma, border)[0]
            return
        small = resized(plane, tuple(round(side / factor) for side in shape), tileable)
        out[index] = resized(quick_blur(small, sigma / factor, border), shape, tileable)[0]

    in_threads(blur, range(len(planes)), threads_worth(planes.size, threads))
    return out


def fft_blur(plane: Array, sigma: float, axes: Axes) -> Array:
    """An exact Gaussian blur of an (H, W) plane that wraps along `axes`, or is mirrored."""
    from scipy import fft

    margins = [(0, 0) if wraps else (int(3 * sigma) + 1,) * 2 for wraps in axes]
    padded = np.pad(plane, margins, "symmetric")
    down, across = (
        np.exp(-2 * (np.pi * sigma * frequencies) ** 2).astype(np.float32)
        for frequencies in (fft.fftfreq(len(padded)), fft.rfftfreq(padded.shape[1]))
    )
    result: Array = fft.irfft2(fft.rfft2(padded) * down[:, None] * across, padded.shape)
    return result[margins[0][0] :, margins[1][0] :][: len(plane), : plane.shape[1]]


def gaussian_blur(
    planes: Array, sigma: float, tileable: bool = False, truncate: float = 4.0
) -> Array:
    """Blur each plane with a Gaussian that is cut off at `truncate` standard deviations."""
    from scipy.ndimage import gaussian_filter

    mode = "wrap" if tileable else "reflect"
    return gaussian_filter(planes, (0, sigma, sigma), mode=mode, truncate=truncate)


def downsample_box(planes: Array, factor: int) -> Array:
    """Shrink planes by replacing each square of `factor` pixels a side with its mean.

    Where a side does not divide by `factor`, the last row or column is repeated to fill the square.
    """
    if factor == 1:
        return planes
    margins = [(0, 0)] + [(0, -side % factor) for side in planes.shape[1:]]
    if any(after for _, after in margins):
        planes = np.pad(planes, margins, "edge")
    rows = planes.reshape(len(planes), -1, factor, planes.shape[2]).sum(axis=2)
    return np.mean([rows[:, :, start::factor] for start in range(factor)], axis=0) / factor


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


def weighted_blur(planes: Array, weights: Array, sigma: float) -> Array:
    """The local mean of the pixels that have weight. A wide blur is done at a smaller size."""
    factor = int(sigma / 2) if sigma > 5 else 1
    weighted = [*(planes * weights).reshape(-1, *weights.shape), weights]
    if factor > 1:
        weighted = [
            shrunk(np.ascontiguousarray(plane, "f4")[..., None], factor)[..., 0]
            for plane in weighted
        ]
    sums = quick_blur(np.array(weighted), sigma / factor, "zeros")
    means = sums[:-1] / (sums[-1] + 1e-6)
    means = means if factor == 1 else stretched(means, weights.shape, factor=factor)
    return means.reshape(planes.shape)
