"""Bringing maps of any depth and size to the integer channels that PNG files hold."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TypeAlias

import numpy as np
from numpy.typing import DTypeLike

from texcore.files.bands import row_bands
from texcore.files.colour_tags import ColourTags
from texcore.files.decoders.picture import Picture
from texcore.files.srgb import to_srgb
from texcore.materials.channels import COLOURS, Channel, Packing, roles_in
from texcore.materials.maps import at_size, height_levels, inverted
from texcore.materials.record import Dimensions
from texcore.pixels.arrays import cast_like
from texcore.pixels.conversion import white_of
from texcore.runtime.types import Array

Maps: TypeAlias = Mapping[str, Array]

DEFAULTS = {"occlusion": 1.0, "roughness": 0.8, "metallic": 0.0}  # a matt surface, not metal
_OTHER_DEFAULTS, _FLAT = {"height": 0.5, "opacity": 1, "1": 1}, (0.502, 0.502, 1)


def stored(
    image: Array, convert: Callable[[Array], Array] | None = None, dtype: DTypeLike | None = None
) -> Array:
    """An image as (H, W, C) integers, of 16 bits if it has more than 8 and no `dtype` is given.

    `convert` takes and returns rows of floats in which 1 is white.
    """
    pixels, white = np.atleast_3d(image), white_of(image)
    kind = np.dtype(dtype or (np.uint16 if white > 255 or image.dtype.kind == "f" else np.uint8))
    if convert is None and pixels.dtype == kind:
        return pixels
    bands = []
    for rows in row_bands(pixels.shape):
        values = np.clip(pixels[rows], -1e6, 1e6) if pixels.itemsize > 2 else pixels[rows]
        values = values.astype(np.float32) / white
        values = np.clip(convert(values) if convert else values, 0, 1)
        bands.append(cast_like(values * np.iinfo(kind.name).max, kind))
    return np.concatenate(bands)


def srgb(colour: Array) -> Array:
    """A colour map as three stored channels. Floats are linear light."""
    pixels = np.atleast_3d(to_srgb(Picture(colour, ColourTags())))
    return pixels if pixels.shape[2] == 3 else pixels.repeat(3, axis=2)


def packed(maps: Maps, packing: Packing, in_8_bits: bool = False) -> Array:
    """One image with these channels, as large and as deep as any map in it."""
    images = {role: _stored_map(role, maps[role]) for role in roles_in(packing) if role in maps}
    sized = list(images.values()) or [np.empty((*maps["color"].shape[:2], 0), np.uint8)]
    shape = max(image.shape[0] for image in sized), max(image.shape[1] for image in sized)
    kind = np.dtype(np.uint8 if in_8_bits else np.result_type(*sized))
    images = {
        role: at_size(role, stored(image, dtype=kind), shape) for role, image in images.items()
    }
    whole = next(iter(images.values()), None)
    if (
        whole is not None
        and packing == (Channel(packing[0].role),) * whole.shape[2]
        and packing[0].role in maps
    ):
        return whole
    out = np.empty((*shape, len(packing)), kind)
    for index, (role, is_inverted) in enumerate(packing):
        if role in images:
            out[..., index] = images[role][..., index if images[role].shape[2] > 1 else 0]
        else:
            value = (
                _FLAT[index]
                if role == "normal"
                else DEFAULTS.get(role, _OTHER_DEFAULTS.get(role, 0))
            )
            out[..., index] = round(value * white_of(out))
        if is_inverted:
            out[..., index] = inverted(out[..., index])
    return out


def _stored_map(role: str, image: Array) -> Array:
    if role in COLOURS:
        return srgb(image)
    if role != "height" or image.dtype.kind != "f":
        return stored(image)
    return stored(height_levels(image))


def shows_through(maps: Maps) -> bool:
    return "opacity" in maps and bool(maps["opacity"].min() < white_of(maps["opacity"]))


def shading_normals(
    maps: Maps, dimensions: Dimensions, shape: tuple[int, ...] | None = None
) -> Array | None:
    """8-bit OpenGL normals: the material's own, or else those of its height map."""
    if "normal" in maps:
        return stored(
            at_size("normal", maps["normal"], shape or maps["normal"].shape), dtype=np.uint8
        )
    if "height" not in maps:
        return None
    height = _stored_map("height", maps["height"])
    height = at_size("height", height, shape or height.shape)[..., 0]
    widths = height * np.float32(dimensions.relief / white_of(height))
    steps = len(height) * dimensions.aspect_of(maps["color"].shape), height.shape[1]  # to a width
    down, right = (
        (np.roll(widths, -1, a) - np.roll(widths, 1, a)) * (steps[a] / 2) for a in (0, 1)
    )
    vectors = np.dstack([-right, down, np.ones_like(down)])
    return stored(
        vectors, lambda band: band / np.linalg.norm(band, axis=2, keepdims=True) / 2 + 0.5, np.uint8
    )
