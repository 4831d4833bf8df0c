"""Laying one material into another, so that the border follows their heights."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from texcore.imageops.blurs import wide_blur
from texcore.imageops.regions import labelled
from texcore.imageops.resampling import resized, stretched
from texcore.materials.channels import COLOURS, ROLES, packing_of
from texcore.materials.export.pixels import packed, shading_normals, srgb, stored
from texcore.materials.record import Dimensions
from texcore.pixels.arrays import as_image, channel_count
from texcore.pixels.conversion import luminance, white_of
from texcore.pixels.masks import as_mask
from texcore.runtime.run import Run
from texcore.runtime.types import Array, Shape

_WORKING_SIDE = 1024  # the border is planned on a copy of about this size
_SOFTNESS, _PATCH_SIGMA, _WANDER_SIGMA = 0.02, 0.07, 0.015  # as shares of the side
_HIGHEST, _MASK_LEAD, _WANDER = 1.8, 4, 1.2  # in standard deviations of the height
_STONE_LEVELS = -0.3, 0.1, 0.5, 1.0  # at which stones may part from each other, in the same unit
_STONE_AREAS = 2e-5, 0.04  # as shares of the whole


class Layer(NamedTuple):
    maps: Mapping[str, Array]  # the extra ones too, all of one size
    height: Array  # its own, or an estimate
    size: Dimensions


def checked_mask(mask: ArrayLike) -> Array:
    """(H, W) from 0 to 1. Greys are kept, unless it is a picture with transparency."""
    image = as_image(mask, "mask")
    if channel_count(image) in (2, 4) and np.ptp(image[..., -1]):
        return as_mask(image, image.shape, "mask", "itself").astype(np.float32)
    grey = luminance(np.moveaxis(np.atleast_3d(image), 2, 0).astype(np.float32))
    white = 1 if image.max() <= 1 else white_of(image) if image.dtype.kind != "f" else grey.max()
    return np.clip(grey / np.float32(white), 0, 1)


def shape_for(tile: tuple[int, ...], mask: Array | None) -> Shape:
    if mask is None:
        return tile[0], tile[1]
    scale = max(min(tile[0] / mask.shape[0], tile[1] / mask.shape[1]), 1)
    return round(mask.shape[0] * scale), round(mask.shape[1] * scale)


def mixed(
    first: Layer, second: Layer, mask: Array | None, share: float, run: Run
) -> tuple[dict[str, Array], float | None]:
    """The maps, in which each pixel is wholly one layer's, and the depth of their height."""
    layers = first, second
    shows_second = _border(first.height, second.height, mask, share, run)
    depths = [layer.size.depth for layer in layers]
    deepest = max(filter(None, depths), default=None)
    maps = {}
    for role in {**first.maps, **second.maps}:
        pair = [
            _map_of(layer, role, (first.maps.get(role), second.maps.get(role))) for layer in layers
        ]
        if role == "height" and deepest and all(depths) and all(x.size.width for x in layers):
            pair = [_scaled(x, (d or 0) / deepest) for x, d in zip(pair, depths, strict=True)]
        kind = np.result_type(*pair)
        ours, theirs = (
            np.atleast_3d(x if x.dtype == kind else stored(x, dtype=kind)) for x in pair
        )
        chosen = np.where(shows_second[..., None], theirs, ours)
        maps[role] = chosen[..., 0] if chosen.shape[2] == 1 else chosen
    return maps, deepest


def _map_of(layer: Layer, role: str, pair: tuple[Array | None, Array | None]) -> Array:
    """As 8-bit or 16-bit values, with the usual value if the layer has no such map."""
    maps = {**layer.maps, "height": layer.height}
    if role in COLOURS and role in maps:
        return srgb(maps[role])
    if role == "normal" and role not in maps and "height" in layer.maps:
        return np.asarray(shading_normals(maps, layer.size))
    if role in ROLES:
        return packed(maps, packing_of(role))
    if role in maps:
        return stored(maps[role])
    warnings.warn(
        f"only one material has the {role} map, so it is black in the other", stacklevel=4
    )
    return np.zeros_like(stored(next(image for image in pair if image is not None)))


def _scaled(height: Array, gain: float) -> Array:
    return stored(height, lambda values: 0.5 + (values - 0.5) * gain, np.uint16)


def _border(ours: Array, theirs: Array, mask: Array | None, share: float, run: Run) -> Array:
    """Where the second material shows."""
    full = ours.shape
    scale = min(_WORKING_SIDE / np.sqrt(ours.size), 1)
    shape = max(round(full[0] * scale), 1), max(round(full[1] * scale), 1)
    side = float(np.sqrt(shape[0] * shape[1]))
    heights = [_relief(height, shape, side, run.threads) for height in (ours, theirs)]
    stones = sorted((_stones(height, side) for height in heights), key=_stoniness)
    rise, wander = heights[1] - heights[0], _WANDER * _noise(shape, _WANDER_SIGMA * side, run)

    def lead_for(wish: Array) -> Array:
        lead = _MASK_LEAD * wish + rise + wander.clip(-2, 2) * (1 - wish * wish)
        for labels in stones:  # the clearer stones have the last word
            votes = np.bincount(labels.ravel(), np.sign(lead).ravel())
            lead = np.where(labels > 0, np.where(votes > 0, 1, -1).astype(np.float32)[labels], lead)
        return lead

    if mask is not None:
        # A mask that does not tile must not leak across the edges.
        wraps = bool(
            max(np.abs(mask[0] - mask[-1]).mean(), np.abs(mask[:, 0] - mask[:, -1]).mean()) < 0.05
        )
        lead = lead_for(
            2 * wide_blur(resized(mask[None], shape, wraps)[0], _SOFTNESS * side, wraps).clip(0, 1)
            - 1
        )
    else:
        patches, (low, high) = _noise(shape, _PATCH_SIGMA * side, run), (-8.0, 8.0)
        tries = []
        for _ in range(12):  # bisection, since the stones decide the last of the share
            level = (low + high) / 2 if 0 < share < 1 else 99 * (1 - 2 * share)
            lead = lead_for(np.clip(1.5 * (patches - level), -1, 1))
            tries.append((abs(excess := np.mean(lead > 0) - share), level))
            low, high = (level, high) if excess > 0 else (low, level)
        lead = lead_for(np.clip(1.5 * (patches - min(tries)[1]), -1, 1))
    return stretched(lead.clip(-1, 1)[None], full, True)[0] > 0


def _relief(height: Array, shape: Shape, side: float, threads: int) -> Array:
    """The height over that of its surroundings, in standard deviations."""
    values = stored(height)[..., 0] if height.dtype.kind != "f" else height
    plane = resized(values[None].astype(np.float32), shape, True, threads)[0]
    plane = wide_blur(plane, 0.7, True) - wide_blur(plane, side / 16, True)
    least = 1e-3 * (white_of(values) if values.dtype.kind != "f" else np.abs(values).max() + 1e-9)
    return np.clip(plane / max(plane.std(), least), -_HIGHEST, _HIGHEST).astype(np.float32)


def _noise(shape: Shape, sigma: float, run: Run) -> Array:
    field = wide_blur(run.rng.standard_normal(shape, np.float32), sigma, True)
    return (field - field.mean()) / (field.std() + np.float32(1e-9))


def _stones(relief: Array, side: float) -> Array:
    """A number from 1 for each thing that stands apart, out to its foot, and 0 between them."""
    from scipy.ndimage import grey_dilation

    smooth, stones = wide_blur(relief, side / 600, True), np.zeros(relief.shape, np.int32)
    least, most = np.multiply(_STONE_AREAS, relief.size)
    for level in _STONE_LEVELS:
        labels = _wrapped_labels((smooth > level) & (stones == 0))
        areas = np.bincount(labels.ravel())
        tops = np.bincount(labels[smooth > level + 0.4], minlength=len(areas))
        is_stone = (areas >= least) & (areas <= most) & (tops > 0)
        stones = np.where(is_stone[labels] & (labels > 0), labels + stones.max(), stones)
    for _ in range(max(round(side / 400), 2)):
        stones = np.where(stones > 0, stones, grey_dilation(stones, 3, mode="wrap"))
    return stones


def _stoniness(stones: Array) -> float:
    """High for large, compact stones, and low for grit or for the ragged swell of the ground."""
    areas = np.bincount(stones.ravel())[1:]
    sides = sum(stones != np.roll(stones, step, axis) for step in (1, -1) for axis in (0, 1))
    perimeters = np.bincount(stones.ravel(), np.ravel(sides))[1:] + 1
    return float(np.sum(areas**1.5 * (areas / perimeters**2) ** 3))


def _wrapped_labels(mask: Array) -> Array:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    labels, count = labelled(mask)
    ends = np.hstack([labels[[0, -1]], labels.T[[0, -1]]])
    first, last = ends[:, ends.all(axis=0)]
    joins = coo_array((np.ones(len(first)), (first, last)), (count + 1, count + 1))
    return connected_components(joins, directed=False)[1][labels]
