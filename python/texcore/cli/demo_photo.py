"""A simulated photo of a brick wall, so that the demo needs no picture of its own."""

from __future__ import annotations

import numpy as np
from PIL import Image

from texcore.files.samples import sample
from texcore.imageops.blurs import gaussian_blur
from texcore.runtime.types import Array

_SIDE, _COURSE, _BRICK, _JOINT = 1024, 40, 116, 3  # pixels; the last is half a joint's width
_CLAYS = np.array([(168, 78, 54), (186, 104, 66), (140, 62, 50), (196, 130, 88), (112, 66, 60)])
_MORTAR = 176, 168, 152
_PERSPECTIVE = 1.0, 0.03, 60, -0.09, 1.1, 140, -1.9e-4, 0  # from the photo's pixels to the wall's


def wall_photo() -> Array:
    """It is taken at a slight angle, and under a lamp at the left."""
    view = Image.fromarray(_wall()).transform(
        (720, 600), Image.Transform.PERSPECTIVE, _PERSPECTIVE, Image.Resampling.BICUBIC
    )
    down, across = np.indices((600, 720)) / 720
    light = 0.62 + 0.5 * np.exp(-((down - 0.3) ** 2 + (across - 0.25) ** 2) / 0.35)
    return np.clip(np.asarray(view) * light[..., None], 0, 255).astype(np.uint8)


def _wall() -> Array:
    rng = np.random.default_rng(0)

    def clouds(sigma: float) -> Array:
        field = gaussian_blur(rng.standard_normal((_SIDE, _SIDE), np.float32), sigma)
        return field / field.std()

    rows, cols = np.indices((_SIDE, _SIDE))
    course, down = np.divmod(rows, _COURSE)
    brick, across = np.divmod(cols + course % 2 * _BRICK // 2, _BRICK)
    inside = np.minimum.reduce([down, _COURSE - down, across, _BRICK - across]) + 0.7 * clouds(2)
    is_clay = np.clip(inside - _JOINT, 0, 1)[..., None]
    clays = rng.dirichlet(np.full(len(_CLAYS), 0.4), (course.max() + 1, brick.max() + 1)) @ _CLAYS
    grit = np.tile(sample("gravel"), (2, 2)) / 128 - 1
    tone = 1 + 0.1 * grit + 0.04 * clouds(6) + 0.04 * clouds(0.7)
    tone *= 1 - 0.3 * np.exp(-((inside - _JOINT) ** 2) / 3)  # the shade along each brick's edge
    colours = is_clay * clays[course, brick] + (1 - is_clay) * _MORTAR
    return np.clip(colours * tone[..., None], 0, 255).astype(np.uint8)
