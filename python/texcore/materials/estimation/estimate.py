"""Height, normal, roughness and occlusion maps that agree, estimated from a colour tile."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from texcore.imageops.blurs import wide_blur
from texcore.imageops.resampling import resampled, resized
from texcore.materials.estimation.filters import bordered, slopes
from texcore.materials.estimation.height import coarse_height
from texcore.pixels.arrays import as_image
from texcore.pixels.axes import Axes
from texcore.pixels.conversion import luminance, white_of
from texcore.runtime import checks
from texcore.runtime.threads import in_threads, thread_count, threads_worth
from texcore.runtime.types import Array

MAX_RELIEF = 100
_SMALL_SIDE = 512  # the shape is decided on a copy of this size
_BLACK = 0.06  # added before a logarithm, or the noise of shadows would become relief
_LEAST_SPAN = 1.0  # or the rounding errors of a flat colour would fill the range of heights
_STRIP_ROWS = 32  # few enough to stay in the processor's cache


def checked_options(relief: float, invert: bool | None) -> tuple[float, bool | None]:
    """Check the options of `estimate_maps`, and return them as plain Python values."""
    relief = checks.real_number("relief", relief, 0, MAX_RELIEF)
    return relief, None if invert is None else checks.flag("invert", invert)


def estimate_maps(
    color: ArrayLike,
    *,
    relief: float = 1.0,
    invert: bool | None = None,
    axes: str = "both",
    threads: int | None = None,
) -> dict[str, Array]:
    """Estimate "height" (uint16), "normal" (OpenGL), "roughness" and "occlusion" (all uint8).

    `relief` scales the depth. With `invert=None` joints sink whatever their colour; True makes
    dark parts high and False makes bright parts high. The maps wrap along `axes`.
    """
    relief, invert = checked_options(relief, invert)
    wraps, threads = Axes.checked(axes), thread_count(threads)
    image, white = _colours(as_image(color, "color"))
    shape = image.shape[:2]
    threads = threads_worth(image.size, threads)
    small = _small_copy(image, all(wraps), threads) / white
    coarse, gain = coarse_height(_logarithm(small), invert, wraps)

    def full(plane: Array) -> Array:
        return resized(plane[None], shape, wraps, threads)[0]

    # Detail is what the small copy lacks of the brightness, so it adds nothing at that size.
    height = full(coarse)
    if coarse.shape != shape:
        height += _detail(image, white, full(luminance(small))) * full(gain)
    low, high = float(height.min()), float(height.max())
    span = max(high - low, _LEAST_SPAN)
    height -= (low + high) / 2
    height *= 65535 * min(relief, 1) / span
    height += 32768.25  # mid-grey, and rounding
    levels = np.clip(height, 0, 65535, out=height).astype(np.uint16)
    del height
    depth = span * max(relief, 1) * math.sqrt(levels.size / coarse.size)  # of the whole range
    occlusion = _occlusion(coarse * relief, wraps)
    return {
        "height": levels,
        "normal": _normals(levels, depth / 65535, wraps, threads),
        "roughness": _bytes(full(_roughness(coarse, wraps))),
        "occlusion": _bytes(full(occlusion)),
    }


def _colours(image: Array) -> tuple[Array, float]:
    """One or three channels in a type that can be resampled, and the value of white."""
    pixels, white = np.atleast_3d(image), white_of(image)
    pixels = pixels[..., : 3 if pixels.shape[2] > 2 else 1]
    if pixels.dtype not in (np.uint8, np.uint16):
        pixels = np.clip(pixels.astype(np.result_type(pixels, np.float32), copy=False), 0, 1e30)
        pixels = pixels.astype(np.float32, copy=False)
        if (brightest := float(pixels.max())) > 16 * white:  # not on the usual scale at all
            white = brightest
    return np.ascontiguousarray(pixels), white


def _small_copy(image: Array, wraps: bool, threads: int) -> Array:
    """(C, H, W) float32 planes of the small size. A long strip stays longer, to keep its detail."""
    height, width = image.shape[:2]
    reduction = min(max(height, width), math.sqrt(2 * height * width)) / _SMALL_SIDE
    if reduction > 1:
        shape = max(round(height / reduction), 1), max(round(width / reduction), 1)
        scale = np.divide((height, width), shape)
        image = resampled(image, lambda at: at * scale, shape, wraps=wraps, threads=threads)
    return np.ascontiguousarray(np.moveaxis(image, 2, 0), np.float32)


def _logarithm(values: Array) -> Array:
    return np.log(np.maximum(values, 0) + np.float32(_BLACK))


def _strips(rows: int) -> list[slice]:
    return [slice(top, top + _STRIP_ROWS) for top in range(0, rows, _STRIP_ROWS)]


def _detail(image: Array, white: float, smooth: Array) -> Array:
    """The log ratio of the image's brightness to `smooth`, which it overwrites."""
    for rows in _strips(len(image)):
        sharp = luminance(np.moveaxis(image[rows], 2, 0).astype(np.float32, order="C")) / white
        smooth[rows] = _logarithm(sharp) - _logarithm(smooth[rows])
    return smooth


def _normals(height: Array, pixels_per_level: float, axes: Axes, threads: int) -> Array:
    surrounded, normals = bordered(height, axes), np.empty((*height.shape, 3), np.uint8)

    def fill(rows: slice) -> None:
        down, across = (
            s * pixels_per_level for s in slopes(surrounded[rows.start : rows.stop + 2])
        )
        up = 127.5 / np.sqrt(1 + down * down + across * across)
        for channel, component in enumerate((-across * up, down * up, up)):
            normals[rows, :, channel] = component + 128

    in_threads(fill, _strips(len(height)), threads)
    return normals


def _occlusion(height: Array, axes: Axes) -> Array:
    """The share of the sky that is seen, from how steeply the surroundings rise at three radii."""
    rise = sum(np.maximum(wide_blur(height, r, axes) - height, 0) / r for r in (2, 6, 18))
    return np.asarray(1 / (1 + rise))


def _roughness(height: Array, axes: Axes) -> Array:
    """Grainy parts scatter light, and so do hollows, which hold dust and are never worn smooth."""
    grain = wide_blur(np.abs(height - wide_blur(height, 1.5, axes)), 2, axes)
    hollow = np.maximum(wide_blur(height, 8, axes) - height, 0)
    return np.asarray(0.55 + 0.4 * np.tanh(1.5 * grain + 0.3 * hollow))


def _bytes(plane: Array) -> Array:
    """Values from 0 to 1, which are overwritten, as uint8."""
    plane *= 255
    plane += 0.5
    return np.clip(plane, 0, 255, out=plane).astype(np.uint8)
