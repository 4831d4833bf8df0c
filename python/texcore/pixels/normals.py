"""Tangent-space normal maps: red points right, and green up (OpenGL) or down (DirectX)."""

from __future__ import annotations

import numpy as np

from texcore.pixels.arrays import channel_count
from texcore.runtime.checks import one_of
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array

CONVENTIONS = ("opengl", "directx")


def check_convention(normal: str | None, image: Array) -> str | None:
    if normal is not None:
        one_of("normal", normal, CONVENTIONS)
        if channel_count(image) < 2 or image.dtype.kind == "b":
            raise InputError(
                "a normal map needs numbers in at least 2 channels, but this one is "
                f"{image.dtype} of shape {image.shape}"
            )
    return normal


def zero_of(normals: Array) -> float:
    """The pixel value that encodes a component of 0. It is 0 if the map has negative values."""
    if normals.dtype.kind != "u" and normals.min() < 0:
        return 0.0
    if normals.dtype.kind == "f":
        return 0.5
    return 65535 / 2 if normals.dtype.type is np.uint16 or normals.max() > 255 else 255 / 2


def turn_normals(normals: Array, turns: int, flipped: bool, convention: str) -> Array:
    """Correct the vectors of a map that was mirrored if `flipped`, then turned anticlockwise."""
    if not turns and not flipped:
        return normals
    full = normals.dtype.type(2 * zero_of(normals))
    red, green = normals[..., 0], normals[..., 1]
    if flipped:
        red = full - red
    for _ in range(turns):
        red, green = (full - green, red) if convention == "opengl" else (green, full - red)
    turned = normals.copy()
    turned[..., 0], turned[..., 1] = red, green
    return turned


def keeping_length(before: Array, change: Array, zero: float) -> Array:
    """Adjust `change` so that adding it to the vectors turns them but keeps their length."""
    if before.shape[2] < 3:
        return change
    old = before[..., :3] - np.float64(zero)
    new = old + change[..., :3]
    was, now = (np.sqrt(np.einsum("ijk,ijk->ij", vectors, vectors)) for vectors in (old, new))
    scale = np.divide(was, now, out=np.ones_like(was), where=now > 0)
    change[..., :3] = new * scale[..., None] - old
    return change
