"""The numbered elements of a picture, from its joints or from the user's own picture."""

from __future__ import annotations

import numpy as np

from texcore.elements.joints import LIKELY, SIDES, Joints
from texcore.elements.labels import NECK, cells_of, numbered, parted
from texcore.imageops.blurs import wide_blur
from texcore.imageops.fitting import nearest_pixels
from texcore.imageops.resampling import resampled, resized
from texcore.pixels.axes import Axes
from texcore.pixels.storage import Stored
from texcore.runtime.types import Array, Shape


def planes_for_network(image: Array, wraps: Axes, threads: int = 1) -> Array:
    """A small copy of a colour map, as 1 or 3 planes from 0 to 1."""
    stored = Stored.of(image)
    scale = min(SIDES[-1] / np.sqrt(image.shape[0] * image.shape[1]), 1)
    height, width = (max(round(side * scale), 1) for side in image.shape[:2])
    pixels = stored.values[..., : 3 if stored.values.shape[2] > 2 else 1]
    ratios = np.divide(image.shape[:2], (height, width))
    small = resampled(
        np.ascontiguousarray(pixels),
        lambda at: at * ratios,
        (height, width),
        wraps=all(wraps),
        threads=threads,
    )
    planes = np.nan_to_num(np.moveaxis(small, 2, 0)) / np.float32(stored.white)
    planes -= min(planes.min(), 0)
    return planes / max(planes.max(), 1)


def height_as_picture(height: Array, wraps: Axes) -> Array:
    """A (1, H, W) plane of heights, at the contrast at which the network learned to read them."""
    level = height - wide_blur(height, 30 * np.sqrt(height.size) / SIDES[1], wraps)
    return np.clip(0.5 + level / (6 * level.std() + 1e-3 * np.ptp(height) + 1e-9), 0, 1)


def elements_at(joints: Joints, shape: Shape, wraps: Axes) -> Array:
    """The numbered elements at any size, with a joint between any two. All 0 if there are none."""
    if not joints.has_elements:
        return np.zeros(shape, np.int32)
    own, neck = joints.probability, 0 if joints.is_given else NECK
    if own.shape == shape:
        return parted(numbered(own < LIKELY, wraps, neck), wraps)
    cells = cells_of(numbered(own < LIKELY, wraps, neck), wraps)[0]
    is_solid = resized(own[None], shape, wraps)[0] < LIKELY
    return parted(np.where(is_solid, nearest_pixels(cells, shape), 0), wraps)
