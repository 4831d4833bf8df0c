"""A small U-Net that sees joints. `benchmarks/train_elements.py` trains it, and writes its weights.

It learned from elements of about 12 to 100 pixels, and from joints of up to about 10.
"""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from texcore._kernels import elements as kernels
from texcore.elements.inputs import input_planes
from texcore.imageops.resampling import resized
from texcore.pixels.axes import Axes
from texcore.runtime.types import Array

FILE = Path(__file__).with_name("network.npz")
_STRIDE = 16  # of the coarsest level
_LANES = 16  # the kernel makes this many channels at a time


class Seen(NamedTuple):
    """Planes of the picture's size."""

    joints: Array  # the probability of a joint
    height: Array  # a guess at the relief, of no set scale
    laid: Array  # the probability that the surface there is made of elements


def seen_by_network(colours: Array, side: float, wraps: Axes, threads: int) -> Seen:
    """Run it on (1 or 3, H, W) sRGB planes, resampled to a mean side of about `side` pixels."""
    shape = colours.shape[1:]
    scale = side / np.sqrt(np.prod(shape))
    size = tuple(max(round(n * scale / _STRIDE), 1) * _STRIDE for n in shape)
    if size != shape:
        colours = resized(colours, size, wraps, threads)
    planes = _outputs(input_planes(colours, wraps), wraps, threads)
    if size != shape:
        planes = resized(planes, shape, wraps, threads)
    joints, laid = 0.5 + 0.5 * np.tanh(planes[::2] / 2)
    return Seen(joints, planes[1], laid)


def _outputs(planes: Array, wraps: Axes, threads: int) -> Array:
    def layer(name: str, values: Array, stride: int = 1) -> Array:
        weights, bias = _layers()[name]
        is_linear = name.startswith(("narrow", "last"))
        padded = _padded(values, wraps) if len(weights) > 1 else values
        return kernels.convolve(padded, weights, bias, stride, not is_linear, threads)

    rows, cols = planes.shape[1] // 2, planes.shape[2] // 2
    squares = planes.reshape(-1, rows, 2, cols, 2).transpose(1, 3, 0, 2, 4)
    levels = [layer("first", squares.reshape(rows, cols, -1))]
    for level in 1, 2, 3:
        levels.append(layer(f"across{level}", layer(f"down{level}", levels[-1], stride=2)))
    values = levels[3] + layer("bottom", levels[3])
    for level in 3, 2, 1:
        coarse, fine = layer(f"narrow{level}", values), levels[level - 1]
        fine.reshape(len(coarse), 2, coarse.shape[1], 2, -1)[:] += coarse[:, None, :, None]
        values = layer(f"up{level}", fine)
    squares = layer("last", values)[..., :12].reshape(rows, cols, 3, 2, 2)
    return squares.transpose(2, 0, 3, 1, 4).reshape(3, 2 * rows, 2 * cols)


def _padded(values: Array, wraps: Axes) -> Array:
    padded = np.zeros((len(values) + 2, values.shape[1] + 2, values.shape[2]), np.float32)
    padded[1:-1, 1:-1] = values
    if wraps.vertical:
        padded[0], padded[-1] = padded[-2], padded[1]
    if wraps.horizontal:
        padded[:, 0], padded[:, -1] = padded[:, -2], padded[:, 1]
    return padded


@cache
def _layers() -> dict[str, tuple[Array, Array]]:
    def widened(values: Array) -> Array:
        widths = [(0, 0)] * (values.ndim - 1) + [(0, -values.shape[-1] % _LANES)]
        return np.ascontiguousarray(np.pad(values, widths), np.float32)

    with np.load(FILE) as file:
        names = [name for name in file if not name.endswith("_bias")]
        return {name: (widened(file[name]), widened(file[f"{name}_bias"])) for name in names}
