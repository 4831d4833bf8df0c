"""The checked arguments of `tile` and `prepare`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from texcore.elements.drawn import given_joints
from texcore.imageops.edges import Edge, Edges
from texcore.imageops.regions import widened
from texcore.options.kinds import Options, options_in
from texcore.options.photos import Preparing, Tiling
from texcore.patches.exemplars import NAMED_MASKS, checked_maps
from texcore.photos.estimation.surface import Surface
from texcore.pixels.arrays import as_pixels, holds_labels, size_text
from texcore.pixels.axes import NO_AXES, Axes
from texcore.pixels.masks import as_mask
from texcore.pixels.missing import without_missing
from texcore.pixels.transparency import looks_erased, opaque_pixels
from texcore.runtime import checks
from texcore.runtime.errors import InputError
from texcore.runtime.memory import require_memory
from texcore.runtime.types import Array, Shape

WINDOW = 2  # patches come from no more than this many times the tile's side
_LEAST_SIDE = 4  # between two corners


class Request(Tiling, Preparing):
    """The declared options, with the photo and its masks."""

    def __init__(self, given: Mapping[str, Any], tiles: bool) -> None:
        super().__init__(given)
        image = as_pixels(given["photo"], "photo")
        self.usable = _usable(image, given["sample_mask"])
        self.image = without_missing(image, self.usable, "photo")
        shape = image.shape[0], image.shape[1]
        if self.corners is not None:
            self.values["corners"] = checked_corners(self.corners, shape)
        if self.periods is not None:
            self.values["periods"] = checked_periods(self.periods, shape)
        if self.keep_mask is not None:
            self.values["keep_mask"] = as_mask(self.keep_mask, shape, "keep_mask", "the photo")
        self.joints = given_joints(self.elements, shape, "the photo")
        self.blend = not holds_labels([self.image])  # whose values must stay as they are
        self.tileable = Axes.checked(self.axes) if tiles else NO_AXES
        # The axes along which whole periods are fitted.
        self.fitted = Axes.of(self.straighten)
        if tiles:
            self.fitted = self.tileable if self.whole_periods else NO_AXES
        self.maps = tuple(checked_maps(given.get("maps", ()), [shape]))
        self.draft = checks.flag("draft", given.get("draft", False))
        self.multiple: int = given.get("_multiple", 1)  # of the sides, if no shape is given
        self.edges: Edges = given.get("_edges") or Edges(Edge.SEAMLESS, Edge.SEAMLESS)  # at best
        self.check_memory()

    def final_shape(self, shape: Shape) -> Shape:
        """The shape to which a finished tile is resampled."""
        if self.power_of_two:
            return 2 ** round(np.log2(shape[0])), 2 ** round(np.log2(shape[1]))
        step = 1 if self.shape else self.multiple
        return max(round(shape[0] / step), 1) * step, max(round(shape[1] / step), 1) * step

    def closed_axes(self, surface: Surface) -> Axes:
        """Those along which the surface already tiles. One pair of edges may meet by chance."""
        meet = surface.geometry.seamless
        return NO_AXES if self.tileable.without(meet) else meet

    def no_blemishes(self) -> Array | None:
        """What the user keeps: the keep_mask, and erased parts that are wanted, with their rims."""
        if self.usable is not None or not looks_erased(self.image):
            return self.keep_mask
        rim = max(min(self.image.shape[:2]) // 12, 1)
        near = widened(~opaque_pixels(self.image), rim)
        return near if self.keep_mask is None else near | self.keep_mask

    def check_memory(self) -> None:
        height, width = self.image.shape[:2]
        scale, pixel = self.scale or 1, 2 * max(self.image[0, 0].nbytes, self.image[0, 0].size)
        shape = self.shape or (round(height * scale), round(width * scale))
        flat = min(height * scale, WINDOW * shape[0]) * min(width * scale, WINDOW * shape[1])
        cells = shape[0] * shape[1] / max(flat / 640**2, 1)
        need = (flat + shape[0] * shape[1]) * pixel + cells * (60 + 16 * self.image[0, 0].size)
        job = f"an output {size_text(shape)}" + f" at a scale of {scale:g}" * (scale != 1)
        require_memory(int(need), job, "ask for a smaller one")

    def options(self, *groups: type[Options]) -> dict[str, Any]:
        """Those of these groups, as the function would take them again."""
        values = {name: self.values[name] for name in options_in(*groups)}
        if self.corners is not None:
            values["corners"] = tuple(map(tuple, self.corners.tolist()))
        is_all_wanted = self.usable is None and looks_erased(self.image)
        return values | {"sample_mask": "all" if is_all_wanted else self.usable}


def _usable(image: Array, sample_mask: Any) -> Array | None:
    """A photo's erased parts are left out unasked, but a cut-out's holes are not."""
    name = sample_mask if isinstance(sample_mask, str) and sample_mask in NAMED_MASKS else None
    usable = None
    if name == "opaque" or (name is None and looks_erased(image)):
        usable = opaque_pixels(image)
    if name is None and sample_mask is not None:
        marked = as_mask(sample_mask, image.shape, "sample_mask", "the photo")
        usable = marked if usable is None else marked & usable
    return None if usable is None or usable.all() else usable


def checked_corners(corners: Any, shape: tuple[int, ...]) -> Array:
    """(4, 2) rows and columns."""
    try:
        points = np.array(corners, float)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.shape != (4, 2) or not np.isfinite(points).all():
        raise InputError(f"corners must be four (row, column) points, got {corners!r}")
    for row, col in points:
        if not (0 <= row <= shape[0] and 0 <= col <= shape[1]):
            raise InputError(
                f"corners must lie inside the photo, which is {size_text(shape)}, "
                f"but one is {col:g} across and {row:g} down"
            )
    sides = np.roll(points, -1, axis=0) - points
    turns = sides[:, 1] * np.roll(sides[:, 0], -1) - sides[:, 0] * np.roll(sides[:, 1], -1)
    if (turns < 0).all():
        raise InputError("corners must go clockwise from the top left, but these go anticlockwise")
    if (turns <= 0).any():
        raise InputError(
            "corners must go clockwise from the top left, but these cross or bend inward"
        )
    if np.hypot(*sides.T).min() < _LEAST_SIDE:
        raise InputError(f"corners must be at least {_LEAST_SIDE} pixels apart")
    return points


def checked_periods(periods: Any, shape: Shape) -> Shape:
    down, across = checks.pair("periods", periods, "(down, across)")
    return (
        checks.whole_number("periods down", down, 1, max(shape[0] // 2, 1)),
        checks.whole_number("periods across", across, 1, max(shape[1] // 2, 1)),
    )
