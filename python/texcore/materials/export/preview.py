"""A picture of a material, repeated and lit by a low light."""

from __future__ import annotations

import numpy as np

from texcore.materials.channels import COLOURS
from texcore.materials.export.pixels import (
    DEFAULTS,
    Maps,
    shading_normals,
    shows_through,
    srgb,
    stored,
)
from texcore.materials.maps import at_size
from texcore.materials.record import Dimensions
from texcore.pixels.conversion import white_of
from texcore.pixels.srgb import from_linear, to_linear
from texcore.runtime.types import Array

_REPEATS, _LONGEST_TILE_SIDE = 2, 512
_LIGHT = np.array([-0.612, 0.612, 0.5], np.float32)  # from the upper left, 30 degrees high
_EYE = np.array([0, 0, 1], np.float32)
_HALFWAY = (_LIGHT + _EYE) / np.linalg.norm(_LIGHT + _EYE)
# Together they show a flat, matt surface in about its own colour.
_SUN, _SKY = np.array([[1.6, 1.54, 1.44], [0.2, 0.23, 0.28]], np.float32)
_DIELECTRIC_REFLECTANCE = 0.04
_LEAST_ROUGHNESS = 0.35  # a sharper highlight falls on single pixels, and looks like noise
_STRONGEST_HIGHLIGHT = 3  # times the reflectance, so that wet joints do not burn out to white
_CHECKER_SQUARES = 16


def lit_preview(maps: Maps, dimensions: Dimensions) -> Array:
    """8-bit RGB of at most 1024 pixels a side: two by two tiles, lit from the upper left."""
    size = maps["color"].shape[1] * np.array([1 / dimensions.aspect_of(maps["color"].shape), 1])
    shape = (
        np.maximum(np.rint(size * min(_LONGEST_TILE_SIDE / size.max(), 1)), 1).astype(int).tolist()
    )

    def small(role: str) -> Array:
        if role not in maps:
            return np.full((1, 1, 1), DEFAULTS.get(role, 0), np.float32)
        image = at_size(role, maps[role], shape)
        image = srgb(image) if role in COLOURS else stored(image)
        return image / np.float32(white_of(image))

    normals = shading_normals(maps, dimensions, shape)
    vectors = _EYE[None, None] if normals is None else normals / np.float32(127.5) - 1
    light = to_linear(small("emission")) + _shaded(
        to_linear(small("color")),
        vectors / np.maximum(np.linalg.norm(vectors, axis=2, keepdims=True), 1e-6),
        *map(small, ("roughness", "metallic", "occlusion")),
    )
    if shows_through(maps):
        cover = small("opacity")
        light = cover * light + (1 - cover) * _checker(shape)
    return np.tile(stored(light, from_linear, np.uint8), (_REPEATS, _REPEATS, 1))


def _shaded(
    albedo: Array, normals: Array, roughness: Array, metallic: Array, occlusion: Array
) -> Array:
    """Lambert's diffuse light and a GGX highlight, seen from straight above."""
    to_light, to_halfway, to_eye = (
        np.clip((normals * direction).sum(axis=2, keepdims=True), 1e-4, 1)
        for direction in (_LIGHT, _HALFWAY, _EYE)
    )
    alpha = np.maximum(roughness, _LEAST_ROUGHNESS) ** 2
    facets = (alpha / (to_halfway**2 * (alpha**2 - 1) + 1)) ** 2
    visible = 0.5 / (2 * to_light * to_eye * (1 - alpha) + (to_light + to_eye) * alpha)
    reflectance = _DIELECTRIC_REFLECTANCE * (1 - metallic) + albedo * metallic
    highlight = np.minimum(facets * visible, _STRONGEST_HIGHLIGHT)
    direct = (albedo * (1 - metallic) + reflectance * highlight) * to_light
    # A metal has no diffuse light, and would be nearly black without surroundings to mirror.
    ambient = albedo * (_SKY + 0.4 * metallic)
    return direct * _SUN * (1 + occlusion) / 2 + ambient * occlusion


def _checker(shape: tuple[int, int]) -> Array:
    counts = (2 * max(round(_CHECKER_SQUARES / 2 * side / max(shape)), 1) for side in shape)
    rows, columns = (np.arange(side) * n // side for side, n in zip(shape, counts, strict=True))
    return np.where((rows[:, None] + columns) % 2, 0.35, 0.6)[..., None]
