"""The one decision: which plan suits a surface."""

from __future__ import annotations

import numpy as np

from texcore.imageops.blurs import gaussian_blur
from texcore.photos.estimation.surface import Surface
from texcore.photos.estimation.verdicts import log
from texcore.photos.plans.exact import Exact, is_continuous
from texcore.photos.plans.grid import Grid
from texcore.photos.plans.organic import Organic
from texcore.photos.plans.rows import Rows
from texcore.photos.plans.sizing import MOST_RESCALING, Side, usable_rectangle
from texcore.photos.request import Request
from texcore.runtime.types import Array

_SHORTFALL = 0.25  # of a period: what may be missing from the last one, and is then filled in
_BOARDS_OVERLAP = 0.12  # boards close over their own ends, since a patch would repeat their knots
_LARGE_PERIOD = 0.1  # of the side: the cut between two patches cannot reach the next such joint


def choose_plan(surface: Surface, request: Request) -> Organic:
    size = surface.geometry.size
    if _is_taken_whole(surface, request):
        down, across = request.periods or (0, 0)
        log.info("plan: exact, as the whole picture is the result")
        return Exact(surface, request, (Side(0, size[0], down), Side(0, size[1], across)), size)
    start, room = usable_rectangle(surface)
    sides = (
        _longest(surface, request, 0, start[0], room[0]),
        _longest(surface, request, 1, start[1], room[1]),
    )
    counts = [len(side.joints) for side in sides]
    kind = Grid if all(counts) else Rows if any(counts) else Organic
    log.info("plan: %s, with %d straight joints down and %d across", kind.__name__.lower(), *counts)
    return kind(surface, request, sides, room)


def _is_taken_whole(surface: Surface, request: Request) -> bool:
    geometry, shape = surface.geometry, request.shape
    if not request.tileable:  # `prepare` crops only to whole periods
        return not (request.fitted and geometry.pattern.periods.any())
    if request.tileable.without(request.closed_axes(surface)) and not request.periods:
        return False
    if shape is None:
        return True
    scales = shape / geometry.size
    fits = abs(scales[0] / request.scale - 1) < 0.01 if request.scale else scales[0] <= 1.005
    return bool(fits and np.ptp(scales) < 0.02 * scales[0])


def _longest(surface: Surface, request: Request, axis: int, start: float, room: float) -> Side:
    """The longest stretch of the usable surface whose two ends can meet."""
    pattern, view = surface.geometry.pattern, surface.view
    period, pixel = pattern.periods[axis], view.pixel[axis]
    if request.periods and not is_continuous(surface, request.periods):  # each one is a slab
        count, length = request.periods[axis], surface.geometry.size[axis]
        return Side(0, length, count, np.linspace(0, length, count + 1))
    if not request.fitted[axis]:
        return Side(start, room)
    if 0 < period < 1.01 * room:
        if not request.periods and _alternates(view.grey, axis, period / pixel):
            period *= 2
        if request.shape and request.scale:
            count = request.shape[axis] / (request.scale * period)
            if abs(np.log(max(round(count), 1) / count)) > MOST_RESCALING:
                return Side(start, room)
        if period > _LARGE_PERIOD * room:
            joints = surface.straight_joints[axis]
            if ruled := _between_joints(joints, period, start, room):
                return ruled
        reach = room + _SHORTFALL * period if room > 1.5 * period else room
        count = int(min(reach, max(surface.photo.shape[axis], room) + 0.5) / period) or 1
        return Side(start, count * period, count)
    if pattern.kind == "rows" and pattern.axis == axis:
        joints = surface.straight_joints[axis]
        joints = joints[(joints >= start) & (joints <= start + room)]
        if len(joints) > 1 and np.ptp(joints) > room / 2:
            return Side.between(joints)
    if surface.has_boards and request.tileable[axis]:
        return Side(start, (1 - _BOARDS_OVERLAP) * room)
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
