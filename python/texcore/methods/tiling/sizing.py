"""Choosing a tile's size, scale and place, so that it holds whole periods or whole rows."""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

import numpy as np

from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.filters import window_sums
from texcore.imageops.periodicity.pattern import find_joints
from texcore.methods.tiling.request import Request
from texcore.patches.sizes import PATCH_SHARE
from texcore.preparation.surface import Surface
from texcore.runtime.types import Array, Shape

_SHORTFALL = 0.25  # of a period: what may be missing from the last one, and is then filled in
_STRETCH_COST = 8  # against the cost of the same change in scale
_LEAST_COVER = 0.8  # of the tile: a photo that covers less is quilted
_LARGE_CELL = 0.1  # of the side: the cut between two patches cannot reach the next such joint


class Side(NamedTuple):
    """How the tile lies along one axis. Lengths are on the surface."""

    start: float
    length: float
    periods: int = 0
    joints: Array = np.empty(0)  # where patches should meet, from the tile's start to its end
    sources: Array = np.empty(0)  # for uneven rows, where the run after each joint comes from


class Sizing(NamedTuple):
    shape: Shape
    sides: tuple[Side, Side]
    is_grown: bool = False

    @property
    def pixel(self) -> Array:
        """The height and width of one of the tile's pixels on the surface."""
        return np.array([side.length for side in self.sides]) / self.shape

    @property
    def is_ruled(self) -> bool:
        """Whether straight joints divide it into cells, which are then taken whole."""
        return all(len(side.joints) for side in self.sides)

    @property
    def start(self) -> Array:
        return np.array([side.start for side in self.sides])


def sized(surface: Surface, request: Request, rng: np.random.Generator) -> Sizing:
    geometry, shape, scale = surface.geometry, request.shape, request.scale
    is_open = (
        np.greater(request.tileable, request.closed_axes(surface)).any() and not request.periods
    )
    is_cropped = request.tileable or (request.fitted and geometry.pattern.periods.any())
    if not is_cropped or (
        request.tileable and not is_open and _is_shown_whole(geometry.size, shape, scale)
    ):
        (height, width), (rows, cols) = geometry.size, request.periods or (0, 0)
        sides = Side(0, height, rows), Side(0, width, cols)
        return Sizing(shape or _rounded(geometry.size * (scale or 1)), sides)
    start, room = _usable_rectangle(surface)
    down, across = (_longest(surface, request, axis, start[axis], room[axis]) for axis in (0, 1))
    if shape is not None:
        return _at_size(surface, shape, scale, [down, across], room, rng)
    shape = _rounded(np.array([down.length, across.length]) * (scale or 1))
    if scale in (None, 1) and not geometry.is_warped:  # the photo's own pixels can stay
        down, across = down._replace(length=shape[0]), across._replace(length=shape[1])
    return Sizing(shape, (down, across))


def _at_size(
    surface: Surface,
    shape: Shape,
    scale: float | None,
    longest: list[Side],
    room: Array,
    rng: np.random.Generator,
) -> Sizing:
    """A larger photo is reduced to fill the shape, and a smaller one is grown."""
    wanted = scale or min(max(shape[0] / longest[0].length, shape[1] / longest[1].length), 1)
    lengths, counts = _whole_periods(np.array(shape), wanted, not scale, longest)
    is_grown = bool(np.prod(np.minimum(room / lengths, 1)) < _LEAST_COVER)
    sides = []
    for side, length, count in zip(longest, lengths, counts, strict=True):
        joints = (
            count * (len(side.joints) - 1) // side.periods + 1 if count and len(side.joints) else 0
        )
        sides.append(Side(side.start, length, count, np.linspace(0, length, joints)))
    axis = surface.geometry.pattern.axis
    if len(longest[axis].sources):
        rows = longest[axis]
        sides[axis] = (
            _quilted_rows(rows, lengths[axis], surface, rng)
            if is_grown
            else _cropped_rows(rows, lengths[axis])
        )
        stretch = sides[axis].length / lengths[axis]
        sides[1 - axis] = sides[1 - axis]._replace(length=lengths[1 - axis] * stretch)
    down, across = sides if is_grown else _best_placed(surface, sides)
    return Sizing(shape, (down, across), is_grown)


def _rounded(lengths: Array) -> Shape:
    return max(round(lengths[0]), 1), max(round(lengths[1]), 1)


def _is_shown_whole(size: Array, shape: Shape | None, scale: float | None) -> bool:
    if shape is None:
        return True
    scales = shape / size
    return bool(
        np.ptp(scales) < 0.02 * scales[0]
        and (abs(scales[0] / scale - 1) < 0.01 if scale else scales[0] <= 1.005)
    )


def _usable(surface: Surface) -> Array:
    view = surface.view
    return (view.weights > 0) & ~surface.blemished(lambda at: at * view.pixel, view.weights.shape)


def _usable_rectangle(surface: Surface) -> Array:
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


def _longest(surface: Surface, request: Request, axis: int, start: float, room: float) -> Side:
    """The longest stretch of the usable surface whose two ends can meet."""
    pattern, view = surface.geometry.pattern, surface.view
    period, pixel = pattern.periods[axis], view.pixel[axis]
    if request.fitted[axis] and 0 < period < 1.01 * room:
        period *= 1 + _alternates(view.grey, axis, period / pixel)
        if period > _LARGE_CELL * room:
            joints = find_joints(view.grey, view.weights, axis, 0.6) * pixel
            if ruled := _between_joints(joints, period, start, room):
                return ruled
        reach = room + _SHORTFALL * period * (room > 1.5 * period)
        count = int(min(reach, max(surface.photo.shape[axis], room) + 0.5) / period) or 1
        return Side(start, count * period, count)
    if request.fitted[axis] and pattern.kind == "rows" and pattern.axis == axis:
        joints = find_joints(view.grey, view.weights, axis) * pixel
        joints = joints[(joints >= start) & (joints <= start + room)]
        if len(joints) > 1 and np.ptp(joints) > room / 2:
            return _along(joints)
    return Side(start, room)


def _between_joints(joints: Array, period: float, start: float, room: float) -> Side | None:
    """Whole periods from the first joint on, if the joints keep to the period."""
    for parts in (1, 2):  # a running bond has two courses to a period
        pitch = period / parts
        if (
            len(joints) > room / pitch / 2
            and abs(phase := np.exp(2j * np.pi * joints / pitch).mean()) > 0.95
        ):
            early = start - 0.04 * pitch  # the photo may begin in a joint
            first = early + (np.angle(phase) / (2 * np.pi) * pitch - early) % pitch
            count = max(round((start + room - first) / period), 1)
            return Side(first, count * period, count, np.arange(count * parts + 1) * pitch)
    return None


def _along(joints: Array) -> Side:
    return Side(joints[0], joints[-1] - joints[0], 0, joints - joints[0], joints[:-1])


def _alternates(grey: Array, axis: int, period: float) -> bool:
    """Whether two periods match better than one, as in a bond of long bricks and short ones."""
    lines = np.moveaxis(grey, axis, 0)
    if not 8 < period < len(lines) / 6:
        return False
    lines = lines - gaussian_blur(lines, 3)

    def match(periods: int) -> float:
        shift = round(periods * period)
        return float(np.mean(lines[shift:] * lines[:-shift]) / (np.mean(lines**2) + 1e-12))

    return match(2) > max(match(1), match(3)) + 0.02


def _whole_periods(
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
        enlarged = 100 * max(scales.max() - 1.005, 0)
        beyond = (wanted < 1) * np.sum(np.maximum(counts - most, 0) / np.maximum(most, 1))
        return float(_STRETCH_COST * abs(stretch) + abs(change) + is_free * (enlarged + beyond))

    nearest = np.rint(shape / (wanted * periods)).astype(int)
    choices = [
        range(max(n - 6, 1), n + 8) if m else [0] for n, m in zip(nearest, most, strict=True)
    ]
    down, across = min(product(*choices), key=cost)
    return shape / scales_for((down, across)), (down, across)


def _spans(joints: Array) -> Array:
    """The distance from each joint to each later one."""
    spans = joints - joints[:, None]
    return np.where(spans > 0, spans, np.inf)


def _cropped_rows(rows: Side, length: float) -> Side:
    joints = rows.start + rows.joints
    first, last = divmod(int(np.abs(_spans(joints) - length).argmin()), len(joints))
    return _along(joints[first : last + 1])


def _quilted_rows(rows: Side, length: float, surface: Surface, rng: np.random.Generator) -> Side:
    """Runs of whole rows, each about a patch wide, in a random order that adds up to the length."""
    size, joints = surface.geometry.size, rows.start + rows.joints
    step = 0.7 * PATCH_SHARE * np.sqrt(size.prod())
    starts = joints[:-1]
    widths = joints[np.abs(_spans(joints) - step).argmin(axis=1)[:-1]] - starts
    # A patch is as wide as the widest run, and overlaps its neighbours too.
    margins = np.minimum(starts, size[surface.geometry.pattern.axis] - starts - widths)
    margins -= (widths.max() - widths) / 2
    fitting = np.flatnonzero(margins >= min(step / 8, margins.max()))
    count = int(length / widths[fitting].min()) + 2
    orders = np.array([np.resize(rng.permutation(fitting), count) for _ in range(64)])
    ends = np.cumsum(widths[orders], axis=1)
    best, last = divmod(int(np.abs(ends - length).argmin()), count)
    bounds = np.append(0, ends[best, : last + 1])
    return Side(0, bounds[-1], 0, bounds, starts[orders[best, : last + 1]])


def _best_placed(surface: Surface, sides: list[Side]) -> list[Side]:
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
            start = side.start + pitch * max((start - side.start) // pitch, 0) * bool(side.periods)
        placed.append(side._replace(start=start))
    return placed
