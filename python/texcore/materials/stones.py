"""A material's elements, from its height or its normals if they show any, or else its colour."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from texcore.elements.finding import height_as_picture, planes_for_network
from texcore.elements.joints import Joints, find_joints
from texcore.imageops.relief import integrated
from texcore.materials.cutouts import visible_colour
from texcore.materials.maps import is_plain
from texcore.pixels.axes import Axes
from texcore.pixels.srgb import from_linear
from texcore.runtime.types import Array


def joints_of(maps: Mapping[str, Array], wraps: Axes, threads: int) -> Joints:
    relief = next(
        (
            role
            for role in ("height", "normal")
            if role in maps and np.ptp(maps[role][::3, ::3], axis=(0, 1)).any()
        ),
        None,
    )
    if relief:
        planes = planes_for_network(maps[relief], wraps, threads)
        if relief == "normal":
            planes = integrated(2 * planes - 1, wraps)[None]
        joints = find_joints(height_as_picture(planes, wraps), wraps, threads)
        if joints.has_elements or is_plain(maps["color"]):
            return joints
    planes = planes_for_network(visible_colour(maps), wraps, threads)
    if maps["color"].dtype.kind == "f":  # linear light
        planes = from_linear(planes)
    return find_joints(planes, wraps, threads)


def grey_ids(ids: Array) -> Array:
    """A grey from 1 to 255 for each element, in a fixed random order, and 0 between."""
    count = int(ids.max())
    greys = 1 + (np.random.default_rng(0).permutation(count) + 0.5) * 255 // max(count, 1)
    return np.append(0, greys).astype(np.uint8)[ids]


def id_colours(ids: Array) -> Array:
    """A different bright colour for each of up to two million elements, and black between."""
    codes = np.arange(ids.max() + 1) * 0x13C6EF % 2**21
    colours = np.column_stack([codes >> shift & 127 for shift in (14, 7, 0)]) * 3 // 2 + 64
    colours[0] = 0
    return colours.astype(np.uint8)[ids]
