"""Resampling images of any size through any smooth mapping.

- `shrunk` and `shrunk_planes` reduce by a whole factor, and are the quickest.
- `stretched` enlarges planes that are smooth, such as gains and weights.
- `resized` gives planes any size, and `fitting.resized_image` does so in an image's own type.
- `resampled` does all the rest, such as a perspective.

Positions are (row, column) and continuous: pixel (0, 0) covers the square from (0, 0) to (1, 1).
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import DTypeLike

from texcore._kernels import imageops
from texcore.pixels.axes import Axes
from texcore.runtime.types import Array, Shape

Field: TypeAlias = Callable[[Array], Array]  # from (..., 2) positions to (..., N) values

_MOST_NODES = 96
_FLOAT_LIMIT = float(np.finfo(np.float32).max)


class Encoding(NamedTuple):
    """The range of the values, and for a normal map its zero and the length of its vectors."""

    low: float = -_FLOAT_LIMIT
    high: float = _FLOAT_LIMIT
    zero: float = 0
    length: float = 0


UNBOUNDED = Encoding()


def shrunk(image: Array, factor: int, threads: int = 1) -> Array:
    """The float32 mean of each square of `factor` pixels of an (H, W, C) image."""
    height, width, channels = image.shape
    out = np.empty((-(-height // factor), -(-width // factor), channels), np.float32)
    imageops.shrink(image, factor, out, threads)
    return out


def shrunk_planes(planes: Array, factor: int) -> Array:
    """As `shrunk`, for (C, H, W) planes."""
    if factor == 1:
        return planes
    return np.array([shrunk(_floats(plane)[..., None], factor)[..., 0] for plane in planes])


def resampled(
    image: Array,
    source_of: Field,
    shape: Shape,
    *,
    dtype: DTypeLike = np.float32,
    encoding: Encoding = UNBOUNDED,
    tones: Field | None = None,
    green: int = 0,
    nearest: bool = False,
    wraps: bool = False,
    threads: int = 1,
    step: int = 12,
) -> Array:
    """An image of `shape` that shows, at each position, what `image` has at its `source_of`.

    The image is a contiguous (H, W, C) array of uint8, uint16 or float32. `tones` gives a gain for
    each channel and then an offset for each. For a normal map, whose vectors turn with the mapping,
    `green` is 1 if that channel points up and -1 if down. The fields are evaluated at least `step`
    pixels apart.
    """
    step = max(step, -(-max(shape) // _MOST_NODES))
    nodes = positions(*(np.arange(0, side + step, step) + 0.5 for side in shape))
    sources = source_of(nodes)
    row, col = len(sources) // 2, sources.shape[1] // 2
    sides = sources[row, col] - sources[[row - 1, row], [col, col - 1]]
    reduction = np.sqrt(np.hypot(*sides.T).prod()) / step
    shift = np.rint(sources[0, 0] - nodes[0, 0])
    is_shift = abs(reduction - 1) < 1e-6 and np.abs(sources - nodes - shift).max() < 1e-6
    width = 0.0 if nearest or is_shift else 1.0
    if width and (factor := _box_factor(reduction, image.shape, wraps)) > 1:
        image, sources, reduction = (
            shrunk(image, factor, threads),
            sources / factor,
            reduction / factor,
        )
    if width and reduction > 1.25:
        width = min(reduction, 2.0)
    turns = None
    if green and not is_shift:
        down, across = np.gradient(sources, axis=(0, 1))
        angles = np.arctan2(across[..., 0] - down[..., 1], across[..., 1] + down[..., 0])
        turns = _floats(np.stack([np.cos(angles), green * np.sin(angles)], axis=2))
    out = np.empty((*shape, image.shape[2]), dtype)
    indices = _floats(np.clip(sources - 0.5, -(2**22), 2**22))
    gains = None if tones is None else _floats(tones(nodes))
    imageops.warp(image, step, indices, gains, turns, width, wraps, encoding, out, threads)
    return out


def resized(
    planes: Array, shape: tuple[int, ...], wraps: Axes | bool = False, threads: int = 1
) -> Array:
    """(C, H, W) planes as float32, larger or smaller."""
    axes, scale = Axes.of(wraps), np.divide(planes.shape[1:], shape)
    image, corner = np.moveaxis(planes, 0, 2), np.zeros(2)
    if axes and not all(axes):  # the kernel wraps both ways or neither
        image, inner = axes.wrapped(image, 4 * int(scale.max() + 1))
        corner += [side.start for side in inner]
    size = shape[0], shape[1]
    pixels = resampled(
        _floats(image), lambda at: at * scale + corner, size, wraps=all(axes), threads=threads
    )
    return np.moveaxis(pixels, 2, 0)


def stretched(
    planes: Array, shape: tuple[int, ...], wraps: bool = False, factor: int | None = None
) -> Array:
    """Smooth (C, h, w) planes at a larger size, by linear interpolation, which is far quicker.

    With a `factor`, the planes came from `shrunk`, whose last squares may be incomplete.
    """
    down, across = (1 / factor,) * 2 if factor else np.divide(planes.shape[1:], shape)
    out = np.empty((len(planes), *shape), np.float32)
    imageops.stretch(_floats(planes), down, across, 2 * wraps, out)
    return out


def positions(rows: Array, cols: Array) -> Array:
    """Every pair of a row and a column, as an (R, C, 2) array."""
    return np.stack(np.broadcast_arrays(rows[:, None], cols), axis=2)


def centres(shape: tuple[int, ...]) -> Array:
    """The position of each pixel's centre."""
    return positions(np.arange(shape[0]) + 0.5, np.arange(shape[1]) + 0.5)


def interpolated(planes: Array, points: Array) -> Array:
    """The (..., C) values of (C, H, W) planes at (..., 2) positions, with the edges repeated."""
    values = planes.reshape(len(planes), -1)
    corners = bilinear_corners(points, planes.shape[1:])
    return np.moveaxis(np.sum([values.take(at, 1) * share for at, share in corners], axis=0), 0, -1)


def bilinear_corners(points: Array, shape: tuple[int, ...]) -> list[tuple[Array, Array]]:
    """For the four pixels around each position, their flat indices and their shares."""
    sides = []
    for axis, length in enumerate(shape):
        at = np.clip(points[..., axis] - 0.5, 0, length - 1)
        first = at.astype(np.intp)
        share = (at - first).astype(np.float32)
        sides.append([(first, 1 - share), (np.minimum(first + 1, length - 1), share)])
    return [(row * shape[1] + col, a * b) for row, a in sides[0] for col, b in sides[1]]


def _box_factor(reduction: float, shape: tuple[int, ...], wraps: bool) -> int:
    """How far to shrink an image first. A tile keeps its period only if that divides its sides."""
    factor = max(int(reduction + 1e-6), 1)
    dividing = (f for f in range(factor, factor // 2, -1) if not (shape[0] % f or shape[1] % f))
    return next(dividing, factor) if wraps else factor


def _floats(values: Array) -> Array:
    return np.ascontiguousarray(values, np.float32)
