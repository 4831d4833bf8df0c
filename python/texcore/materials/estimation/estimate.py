"""Height, normal, roughness and occlusion maps that agree, estimated from a colour tile."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from texcore.elements.joints import Joints
from texcore.imageops.blurs import wide_blur
from texcore.imageops.resampling import resampled, resized
from texcore.materials.estimation.cues import Cues, Terms, correlation, cues_of, fitted
from texcore.materials.estimation.filters import logarithm
from texcore.materials.estimation.shading import normals_of, occlusion_of, strips
from texcore.options.materials import USUAL_ROUGHNESS, Controls
from texcore.pixels.arrays import size_text
from texcore.pixels.axes import Axes
from texcore.pixels.conversion import luminance, white_of
from texcore.runtime.doubts import Doubt
from texcore.runtime.memory import require_memory
from texcore.runtime.threads import in_threads, threads_worth
from texcore.runtime.types import Array, Shape

SURFACE_SIDE = 512  # the shape is decided on a copy in which the photographed surface has this side
_LARGEST_COPY = 3072
_BYTES_A_PIXEL, _BYTES_A_COPY_PIXEL = 40, 190
_DETAIL_SIGMA = 1.5  # parts the large shapes from the fine detail
_LEAST_SPAN = 1.0  # or the rounding errors of a flat colour would fill the range of heights
_CLOSE_CALL, _LEAST_SEEN_CONTRAST = 0.1, 0.05
_UPSIDE_DOWN = Doubt(
    "It is unclear whether the bright parts or the dark ones are raised: if the relief looks "
    "upside down, set invert.",
    "relief",
    "invert",
)


class Estimate(NamedTuple):
    maps: dict[str, Array]  # the height in 16 bits, and the others in 8
    relief: float  # from black to white in the height map, over the tile's width
    doubts: tuple[Doubt, ...]
    joints: Joints


def estimate(
    color: Array,
    controls: Controls,
    *,
    axes: Axes,
    threads: int,
    copy_shape: Shape | None = None,
    aspect: float | None = None,
    joints: Joints | None = None,
) -> Estimate:
    """`copy_shape` is from `copy_shape_for`, and `aspect` is the true one, as in `Material`."""
    image, white = _colours(color)
    shape, threads = image.shape[:2], threads_worth(image.size, threads)
    copy_shape = copy_shape or copy_shape_for(shape, (1, 1), shape)
    job = f"a material of {size_text(shape)}"
    require_memory(memory_for(shape, copy_shape), job, "ask for a smaller one")
    small = _copy(image, copy_shape, all(axes), threads)
    small /= white
    cues = cues_of(small, axes, threads, joints)
    coarse, sign = _coarse_height(cues, controls.invert)
    # A true depth fixes the whole, so `relief` then only weighs the large shapes against the
    # detail.
    has_depth = controls.depth is not None
    shapes, strength = (controls.relief, 1.0) if has_depth else (1.0, controls.relief)
    if shapes != controls.detail:
        large = wide_blur(coarse, _DETAIL_SIGMA, axes)
        coarse = shapes * large + controls.detail * (coarse - large)
    else:
        coarse *= shapes

    def full(plane: Array) -> Array:
        return resized(plane[None], shape, axes, threads)[0]

    def full_bytes(plane: Array) -> Array:
        return _quantised(full(plane), lambda share: share * 255 + 0.5, "u1", threads)

    height, pixels = full(coarse), math.sqrt(math.prod(shape) / coarse.size)
    if pixels > 1 and controls.detail:
        # What the copy lacks counts as its finest band does, but in the tile's own pixels. Its
        # slopes then stay the same however many pixels there are.
        gain = controls.detail * sign * fitted("height").signed["band 0"] / math.sqrt(cues.contrast)
        _add_detail(height, image, white, full(luminance(small)), gain / pixels, threads)
    low, high = float(height.min()), float(height.max())
    span = max(high - low, _LEAST_SPAN * (high == low or not has_depth or cues.contrast < 0.011))
    scale = 65535 * min(strength, 1) / span
    # The sum is mid-grey, and a little for rounding.
    levels = _quantised(height, lambda h: (h - (low + high) / 2) * scale + 32768.25, "u2", threads)
    del height

    relief = span * max(strength, 1) / coarse.shape[1]
    if controls.depth is not None:
        relief = controls.depth / (controls.width or 1)
        strength = relief * coarse.shape[1] / span
    steps = np.array([shape[0] * (aspect or shape[1] / shape[0]), shape[1]]) * relief / 65535
    maps = {
        "height": levels,
        "normal": normals_of(levels, steps.tolist(), axes, threads),
        "roughness": full_bytes(_roughness(cues, controls)),
        "occlusion": full_bytes(occlusion_of(coarse * strength, axes)),
    }
    if controls.metallic:
        maps["metallic"] = np.full(shape, round(255 * controls.metallic), np.uint8)
    is_close = (
        abs(sign) < _CLOSE_CALL
        and not cues.joints.has_elements
        and cues.contrast > _LEAST_SEEN_CONTRAST
    )
    return Estimate(maps, relief, (_UPSIDE_DOWN,) if is_close and strength else (), cues.joints)


def memory_for(shape: tuple[int, ...], copy_shape: Shape) -> int:
    """Roughly, in bytes. The copy may be the larger, in a tile that holds much of the surface."""
    return (
        _BYTES_A_PIXEL * shape[0] * shape[1] + _BYTES_A_COPY_PIXEL * copy_shape[0] * copy_shape[1]
    )


def copy_shape_for(photo: tuple[int, ...], coverage: tuple[float, float], tile: Shape) -> Shape:
    """The copy has the same pixels to each stone, whatever the size or the scale of the tile.

    A long strip stays longer, to keep its detail.
    """
    side = min(max(photo[:2]), math.sqrt(2 * photo[0] * photo[1]))
    lengths = np.multiply(photo[:2], coverage) * min(SURFACE_SIDE / side, 1)
    lengths *= min(_LARGEST_COPY / math.sqrt(lengths.prod()), 1)
    if np.abs(lengths / tile - 1).max() < 0.02:
        return tile
    return max(round(lengths[0]), 1), max(round(lengths[1]), 1)


def _coarse_height(cues: Cues, invert: bool | None) -> tuple[Array, float]:
    """In pixels of the copy. With it comes how surely the bright parts are the high ones."""
    weights, terms = fitted("height"), cues.height
    sign = weights.sign(cues.evidence)
    if invert is None:
        height = weights.sum_of(terms, sign)
    else:
        sign = -0.6 if invert else 0.6
        tones = {name: plane for name, plane in terms.signed.items() if "light" not in name}
        height = weights.sum_of(Terms({}, tones), sign)
        # The weights leave sharp shapes to the network. They count as far as they follow the
        # tones, and are turned the way that was asked for.
        shapes = weights.sum_of(terms, 0)
        height += correlation(shapes, height) * shapes
    return height * np.float32(math.sqrt(cues.contrast)), sign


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


def _copy(image: Array, shape: Shape, wraps: bool, threads: int) -> Array:
    """(C, H, W) float32 planes."""
    if shape != image.shape[:2]:
        scale = np.divide(image.shape[:2], shape)
        image = resampled(image, lambda at: at * scale, shape, wraps=wraps, threads=threads)
    return np.moveaxis(image, 2, 0).astype(np.float32, order="C")


def _add_detail(
    height: Array, image: Array, white: float, smooth: Array, gain: float, threads: int
) -> None:
    def add(rows: slice) -> None:
        sharp = luminance(np.moveaxis(image[rows], 2, 0).astype(np.float32, order="C")) / white
        height[rows] += gain * (logarithm(sharp) - logarithm(smooth[rows]))

    in_threads(add, strips(len(image)), threads)


def _roughness(cues: Cues, controls: Controls) -> Array:
    weights, given = fitted("roughness"), controls.roughness
    low, high = np.broadcast_to(USUAL_ROUGHNESS if given is None else given, 2).tolist()
    rank = weights.sum_of(cues.roughness, weights.sign(cues.evidence))
    rank = np.tanh((rank - rank.mean()) / (2 * rank.std() + 0.01))
    return (low + high) / 2 + (high - low) / 2 * rank


def _quantised(plane: Array, scaled: Callable[[Array], Array], dtype: str, threads: int) -> Array:
    """The scaled values, clipped and rounded down, in strips that stay in the cache."""
    levels = np.empty(plane.shape, dtype)

    def fill(rows: slice) -> None:
        levels[rows] = scaled(plane[rows]).clip(0, np.iinfo(dtype).max)

    in_threads(fill, strips(len(plane)), threads)
    return levels
