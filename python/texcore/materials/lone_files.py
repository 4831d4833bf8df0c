"""Whether one picture is a set of maps by itself, and so not a photo."""

from __future__ import annotations

import os

import numpy as np

from texcore import files
from texcore.materials.channels import packing_of, roles_in
from texcore.materials.file_names import FileName
from texcore.pixels.arrays import channel_count
from texcore.pixels.conversion import white_of
from texcore.pixels.transparency import alpha_of
from texcore.runtime.types import Array


def is_lone_set(path: str) -> bool:
    """Its name and its pixels must agree that it holds normals, or a map in its colour's alpha."""
    name = FileName.of(os.path.basename(path))
    if not (_alpha_role(name) or _names_normals(name)):
        return False
    pixels = files.read_picture(path).pixels
    return bool(role_in_alpha(path, pixels)) or (_names_normals(name) and _are_normals(pixels))


def role_in_alpha(path: str, pixels: Array) -> str | None:
    """The map other than opacity that a colour file such as rock_alb_ht.png holds in its alpha."""
    alpha = alpha_of(pixels)
    if alpha is None or alpha.min() >= white_of(alpha):
        return None
    return _alpha_role(FileName.of(os.path.basename(path)))


def _alpha_role(name: FileName) -> str | None:
    if not name.readings or name.readings[0].kind == "color":  # as in rusty_metal_diffuse.png
        return None
    for reading in name.readings:
        roles = roles_in(packing_of(reading.kind or "0"))
        if len(roles) == 2 and roles[0] == "color" and roles[1] != "opacity":
            return roles[1]
    return None


def _names_normals(name: FileName) -> bool:
    return any(packing_of(each.kind or "0")[0].role == "normal" for each in name.readings)


def _are_normals(pixels: Array) -> bool:
    """On average they point straight out."""
    if channel_count(pixels) < 3:
        return False
    means = pixels[::4, ::4, :3].mean(axis=(0, 1), dtype=np.float64) / white_of(pixels)
    if pixels.dtype.kind == "f" and pixels.min() < -0.1:
        means = means / 2 + 0.5
    return bool(np.abs(means[:2] - 0.5).max() < 0.06 and means[2] > 0.8)
