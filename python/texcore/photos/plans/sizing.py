"""Where a tile lies on its surface, and at what scale."""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

import numpy as np

from texcore.imageops.filters import window_sums
from texcore.photos.estimation.surface import Surface
from texcore.runtime.types import Array, Shape

MOST_RESCALING = 0.14  # of a given scale, as a logarithm, to fit whole periods or rows
_STRETCH_COST = 8  # against the cost of the same change in scale


class Side(NamedTuple):
    """How the tile lies along one axis. Lengths are on the surface."""

    start: float
    length: float
    periods: int = 0
    joints: Array = np.empty(0)  # where patches should meet, from the tile's start to its end
    sources: Array = np.empty(0)  # for uneven rows, where the run after each joint comes from

    @classmethod
    def between(cls, joints: Array) -> Side:
        """From the first of these joints to the last."""
        return cls(joints[0], joints[-1] - joints[0], 0, joints - joints[0], joints[:-1])


class Sizing(NamedTuple):
    shape: Shape
    sides: tuple[Side, Side]
    is_grown: bool = False

    @property
    def pixel(self) -> Array:
        """The height and width of one of the tile's pixels on the surface."""
        return np.array([side.length for side in self.sides]) / self.shape

    @property
    def start(self) -> Array:
        return np.array([side.start for side in self.sides])


def _usable(surface: Surface) -> Array:
    view = surface.view
    return (view.weights > 0) & ~surface.blemished(lambda at: at * view.pixel, view.weights.shape)


def usable_rectangle(surface: Surface) -> Array:
    """The corner and size of the surface, less the sides that are mostly blemished or masked."""
    usable = _usable(surface)
    ends = np.array([(0, 0), usable.shape])
    while (ends[1] - ends[0] > 0.4 * np.array(usable.shape)).all():
        part = usable[ends[0, 0] : ends[1, 0], ends[0, 1] : ends[1, 1]]
        edges = np.array([[part.take(end, axis).mean() for axis in (0, 1)] for end in (0, -1)])
        end, axis = np.unravel_index(edges.argmin(), edges.shape)
        if edges[end, axis] > 0.5:
            break
        ends[end, axis] += -1 if end else 1
    return np.array([ends[0], ends[1] - ends[0]]) * surface.view.pixel


def whole_periods(
    shape: Array, wanted: float, is_free: bool, sides: list[Side]
) -> tuple[Array, Shape]:
    """The lengths on the surface, and counts of periods, that come nearest to the wanted scale."""
    most = np.array([side.periods for side in sides])
    periods = np.array([side.length / side.periods if side.periods else np.inf for side in sides])
    if not most.any():
        return shape / wanted, (0, 0)

    def scales_for(counts: tuple[int, ...]) -> Array:
        scales = shape / (np.maximum(counts, 1) * periods)
        return np.where(most > 0, scales, scales.max())

    def cost(counts: tuple[int, ...]) -> float:
        scales = scales_for(counts)
        stretch, change = np.log(scales[0] / scales[1]), np.log(scales.mean() / wanted)
        total = _STRETCH_COST * abs(stretch) + abs(change)
        if not is_free:
            total += 100 * max(np.abs(np.log(scales / wanted)).max() - MOST_RESCALING, 0)
        if is_free:  # a photo is not enlarged unasked
            total += 100 * max(scales.max() - 1.005, 0)
        if is_free and wanted < 1:  # nor grown, if it is being reduced
            total += np.sum(np.maximum(counts - most, 0) / np.maximum(most, 1))
        return float(total)

    nearest = np.rint(shape / (wanted * periods)).astype(int)
    choices = [
        range(max(n - 6, 1), n + 8) if m else [0] for n, m in zip(nearest, most, strict=True)
    ]
    down, across = min(product(*choices), key=cost)
    return shape / scales_for((down, across)), (down, across)


def best_placed(surface: Surface, sides: list[Side]) -> list[Side]:
    """Moved to keep most of what is usable, near the middle, and in step with any joints."""
    usable, pixel = _usable(surface), surface.view.pixel
    lengths = np.array([side.length for side in sides])
    height, width = np.clip(lengths / pixel, 1, usable.shape).astype(int).tolist()
    kept = window_sums(usable, (height, width))
    off_centre = np.abs(np.moveaxis(np.indices(kept.shape), 0, 2) - np.subtract(kept.shape, 1) / 2)
    best = np.argmax(kept - 0.02 * min(height, width) * off_centre.sum(axis=2))
    placed = []
    for side, start in zip(sides, (divmod(int(best), kept.shape[1]) * pixel).tolist(), strict=True):
        if len(side.joints):
            pitch = side.joints[1]
            steps = max((start - side.start) // pitch, 0) if side.periods else 0
            start = side.start + pitch * steps
        placed.append(side._replace(start=start))
    return placed
