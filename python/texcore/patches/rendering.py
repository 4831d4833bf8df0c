"""Turns a source map into pixels, and blends them across the cuts."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import product

import numpy as np

from texcore._kernels import rendering
from texcore.patches.atlas import Atlas
from texcore.patches.source_map import FIXED, SourceMap
from texcore.pixels.arrays import cast_like
from texcore.pixels.box import Box
from texcore.pixels.conversion import white_of
from texcore.pixels.normals import keeping_length, zero_of
from texcore.pixels.transparency import alpha_of
from texcore.runtime.threads import in_threads
from texcore.runtime.types import Array

_BAND_PIXELS = 2**18  # blended at a time by each thread
_RADIUS_SHARE, _LEAST_RADIUS = 0.075, 3  # of a patch; in pixels
_MOST_RADIUS = 48  # beyond it, blending one square would keep Ctrl-C waiting

_LEAST_NEAR_RADIUS, _WIDE_RADIUS = 5, 24  # from which cells of 4 pixels, and of 8, are fine enough
_CELLS = 16  # along the periodic square on which both solutions are found


def blend_radius(patch_size: int) -> float:
    """How far to each side of a cut its step in lighting is spread, in pixels."""
    return min(max(_RADIUS_SHARE * patch_size, _LEAST_RADIUS), _MOST_RADIUS)


class Renderer:
    """One map of the exemplars, laid out as their atlas."""

    def __init__(self, atlas: Atlas, images: Sequence[Array], normal: str | None) -> None:
        self.pixels = atlas.of(images, normal)
        atlas.require_finite(self.pixels, images, "other_map")
        self.channel_axes = images[0].shape[2:]
        self._zero = zero_of(self.pixels) if normal else None

    def render(self, output: SourceMap, radius: float, threads: int, margin: int = 0) -> Array:
        """The (H, W, C) pixels. A `radius` of 0 does not blend. The `margin` is cut off."""
        inner = (slice(margin, -margin or None),) * 2
        picture = rendering.gather(self.pixels, np.ascontiguousarray(output.source[inner]), threads)
        if not radius or self.pixels.dtype.kind == "b":
            return picture
        planes, scale, low, high = self._for_blending
        tile = rendering.blend_tile(radius)

        def blend(box: Box, threads: int = 1) -> None:
            rows, start = picture[box.slices], box.moved(margin, margin)[:2]
            change = rendering.blend(
                planes, opacity, output, radius, stamps, start, box.shape, threads
            )
            if scale != 1:
                with np.errstate(over="ignore"):  # at the ends of float64, and bounded below
                    change = change * scale
            for channel in cut_outs:
                change[..., channel] *= _softness(rows[..., channel])
            if self._zero is not None:
                change = keeping_length(rows, change, self._zero)
            _add_within(rows, change, low, high, output.state[inner][box.slices] == FIXED)

        opacity, cut_outs, stamps = self._opacity, self.cut_outs, near_field(radius)
        side = tile * max(math.isqrt(_BAND_PIXELS) // tile, 1)
        boxes = list(Box(0, 0, *picture.shape[:2]).squares(side))
        if len(boxes) == 1:
            blend(boxes[0], threads)
            return picture
        for first in range(0, len(boxes), 4 * threads):  # a few at a time, which lets Ctrl-C in
            in_threads(blend, boxes[first : first + 4 * threads], threads)
        return picture

    def changes(self, output: SourceMap, radius: float, threads: int) -> Array:
        """What blending adds to each pixel, as float32, before any limits."""
        planes, scale, _, _ = self._for_blending
        change = rendering.blend(
            planes, self._opacity, output, radius, near_field(radius), (0, 0), output.shape, threads
        )
        change *= np.float32(scale)
        return change

    def feather(self, picture: Array, output: SourceMap, threads: int) -> None:
        source, inner = output.tileable.wrapped(output.source, 1)
        for channel in range(picture.shape[2]):
            plane, scale = _in_single_precision(self.pixels[..., channel])
            change = rendering.feather(plane, source, threads)[inner]
            with np.errstate(over="ignore"):  # at the ends of float64, where the cast clips it
                values = picture[..., channel] + (change if scale == 1 else change * scale)
            picture[..., channel] = cast_like(values, picture.dtype)

    @cached_property
    def _opacity(self) -> Array | None:
        """Alpha from 0 to 1, if any pixel is clear. Such pixels hide colours that mean nothing."""
        alpha = None if self._zero is not None else alpha_of(self.pixels)
        if alpha is None or alpha.min() != 0 or alpha.max() != white_of(alpha):
            return None
        return np.ascontiguousarray(alpha / white_of(alpha), np.float32)

    @cached_property
    def cut_outs(self) -> list[int]:
        """The channels in which black means clear and white means solid."""
        last = self.pixels.shape[2] - 1
        if self._zero is not None or last not in (0, 1, 3):
            return []
        values, white = self.pixels[..., last], white_of(self.pixels)
        clear, solid = np.mean(values == 0), np.mean(values == white)
        if last:
            return [last] if clear or solid else []
        return [0] if min(clear, solid) > 0.01 and clear + solid > 0.3 else []  # an opacity map

    @cached_property
    def _for_blending(self) -> tuple[Array, np.float64, Array, Array]:
        """Planes, what they were divided by, and each channel's bounds."""
        channels = np.ascontiguousarray(np.moveaxis(self.pixels, 2, 0))
        low, high = channels.min(axis=(1, 2)), channels.max(axis=(1, 2))
        # A channel of two values is a cut-out, and must stay one.
        two_valued = [
            ((c == a) | (c == b)).all() for c, a, b in zip(channels, low, high, strict=True)
        ]
        planes, scale = _in_single_precision(channels)
        planes[two_valued] = 0
        if self._zero is not None:
            # A turned vector may leave a channel's range, but not the encoding's.
            extent = self._zero or max(float(high[:3].max()), 1)
            low[:3] = np.minimum(low[:3], self._zero - extent)
            high[:3] = np.maximum(high[:3], self._zero + extent)
        return planes, scale, low, high


def _softness(alpha: Array) -> Array:
    """0 where a cut-out is clear or solid, rising to 1 in the middle of its soft edge."""
    fraction = alpha / white_of(alpha)
    return 4 * np.minimum(np.abs(np.minimum(fraction, 1 - fraction)), 0.25)


def _in_single_precision(values: Array) -> tuple[Array, np.float64]:
    """And what they were divided by, since floats may be too large or too small for it."""
    scale = np.float64(np.abs(values).max() or 1 if values.dtype.kind == "f" else 1)
    return (values if scale == 1 else values / scale).astype(np.float32), scale


def _add_within(pixels: Array, change: Array, low: Array, high: Array, fixed: Array) -> None:
    flat = pixels.reshape(len(pixels), -1)  # long rows make for fast loops
    values = change.reshape(flat.shape).astype(np.result_type(change, pixels), copy=False)
    with np.errstate(over="ignore"):
        values += flat
    if pixels.dtype.kind != "f":
        np.rint(values, out=values)
    np.maximum(values, np.tile(low, pixels.shape[1]).astype(values.dtype), out=values)
    np.minimum(values, np.tile(high, pixels.shape[1]).astype(values.dtype), out=values)
    if pixels.dtype.kind != "f" and pixels.dtype.itemsize == 8:  # floats round these bounds
        values = cast_like(values, pixels.dtype).reshape(pixels.shape).clip(low, high)
        values = values.reshape(flat.shape)
    if fixed.any():
        np.copyto(pixels, values.reshape(pixels.shape), "unsafe", where=~fixed[..., None])
    else:
        flat[:] = values


# csrc/patches/split_poisson.hpp says how it is used, and how it is laid out.
@lru_cache(8)
def near_field(radius: float) -> Array | None:
    """None if the radius is so small that blending should be solved at full size."""
    if radius < _LEAST_NEAR_RADIUS:
        return None
    factor = 8 if radius >= _WIDE_RADIUS else 4
    side = _CELLS * factor
    # Each pixel's bilinear share of each cell, along one axis.
    distances = (np.arange(side)[:, None] + 0.5) / factor - 0.5 - np.arange(_CELLS)
    shares = np.maximum(1 - np.abs((distances + _CELLS / 2) % _CELLS - _CELLS / 2), 0)
    fine, coarse = _green(side, radius), _green(_CELLS, radius / factor)
    offsets = np.arange(_CELLS)[:, None] - np.arange(_CELLS)
    # From a load at pixel p to the value at pixel x, through a step of d cells: [p, x, d].
    places, window = np.arange(factor + 1), np.arange(1 - 2 * factor, 2 * factor + 1)
    steps = (offsets % _CELLS)[..., None] == np.arange(_CELLS)
    through = np.einsum("pb,abd->pad", shares[places], steps)
    stamps = np.empty((2, factor, factor, len(window), len(window)), np.float32)
    paths = np.einsum("qxa,pad->qpxd", shares[places[:, None] + window], through)
    for is_down, row, col in product((0, 1), range(factor), range(factor)):
        stamp = 0
        for sign, down, across in ((-1, 0, 0), (1, is_down, 1 - is_down)):
            smooth = paths[row, row + down] @ coarse @ paths[col, col + across].T
            stamp = stamp + sign * (fine[np.ix_(window - down, window - across)] - smooth)
        stamps[is_down, row, col] = stamp
    return stamps


def _green(side: int, radius: float) -> Array:
    """The response to a unit load at the origin of a periodic square."""
    waves = 2 - 2 * np.cos(2 * np.pi * np.arange(side) / side)
    return np.fft.ifft2(1 / (np.add.outer(waves, waves) + radius**-2)).real
