"""Bringing two materials to one scale, one size and one unit of height."""

from __future__ import annotations

from copy import copy
from typing import Any, NamedTuple, Protocol

import numpy as np

from texcore.elements.joints import Joints
from texcore.materials.channels import packing_of
from texcore.materials.export.pixels import packed
from texcore.materials.maps import at_size
from texcore.materials.record import Dimensions
from texcore.materials.stones import joints_of
from texcore.pixels.arrays import size_text
from texcore.pixels.axes import Axes
from texcore.pixels.conversion import white_of
from texcore.runtime.memory import require_memory
from texcore.runtime.run import Run
from texcore.runtime.types import Array, Shape

_BYTES_A_PIXEL = 130


class Mixable(Protocol):
    """What mixing needs of a material."""

    maps: dict[str, Array]
    extras: dict[str, Array]
    width: float | None
    depth: float | None
    aspect: float | None

    @property
    def lead(self) -> str: ...
    def tile(self, shape: Shape, **options: Any) -> Mixable: ...
    def completed(self, *, threads: int) -> Mixable: ...


class Layer(NamedTuple):
    maps: dict[str, Array]  # the extra ones too, all of one size
    height: Array  # its own or an estimate, in pixels above its mean
    joints: Joints

    @classmethod
    def filling(cls, material: Mixable, shape: Shape, run: Run) -> Layer:
        if material.maps["color"].shape[:2] != shape:
            material = material.tile(shape, scale=1, rng=run.rng, threads=run.threads)
        whole = material if "height" in material.maps else material.completed(threads=run.threads)
        stored = packed(whole.maps, packing_of("height"))[..., 0]
        relief = Dimensions(None, whole.width, whole.depth).relief
        height = stored * np.float32(relief * shape[1] / white_of(stored))
        joints = joints_of(material.maps, Axes.of(True), run.threads)
        return cls(material.maps | material.extras, height - height.mean(), joints)


def at_one_scale(first: Mixable, second: Mixable, scale: float) -> list[Mixable]:
    """Copies with as many pixels to a metre as the finer has. With no width, that is one tile."""
    usual = first.width or second.width or 1
    widths = first.width or usual, (second.width or usual) * scale
    shapes = [each.maps[each.lead].shape for each in (first, second)]
    # Shrinking the second does not enlarge the first.
    density = max(shapes[0][1] / widths[0], shapes[1][1] / (second.width or usual) / max(scale, 1))
    copies = []
    for each, shape, width in zip((first, second), shapes, widths, strict=True):
        dimensions = Dimensions(each.aspect, each.width, each.depth)
        down = density * width / dimensions.aspect_of(shape)
        size = max(round(down), 1), max(round(density * width), 1)
        require_room(size)
        sized = copy(each)
        sized.maps, sized.extras = (
            {role: at_size(role, image, size) for role, image in group.items()}
            for group in (each.maps, each.extras)
        )
        is_known = each.depth is not None or "height" in each.maps
        sized.depth = dimensions.relief * width if is_known else None
        sized.width, sized.aspect = width, None
        copies.append(sized)
    return copies


def require_room(shape: Shape) -> None:
    need = shape[0] * shape[1] * _BYTES_A_PIXEL
    require_memory(need, f"a material of {size_text(shape)}", "ask for a smaller one")
