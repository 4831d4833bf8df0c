"""The flat rectangle of surface that a photo shows, and its pattern."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from texcore.imageops.periodicity.pattern import Pattern, count_of_rows
from texcore.imageops.resampling import positions
from texcore.photos.estimation.alignment import Alignment, aligned
from texcore.photos.estimation.edges import keeps_step
from texcore.photos.estimation.perspective import VIEW_SIDE, estimate_perspective
from texcore.photos.estimation.photo import Photo
from texcore.photos.estimation.verdicts import Declined, log
from texcore.photos.estimation.warp import (
    OnSurface,
    Warp,
    between_corners,
    largest_rectangle,
    projected,
    tilted,
)
from texcore.pixels.axes import NO_AXES, Axes
from texcore.runtime.types import Array, Shape

LEAST_SIDE = 48  # a smaller photo shows too little to estimate anything from
_CROPPING_SHARE = 0.25  # of the photo: corners round more than this also mark the part to keep
_LEAST_AREA = 0.2  # of the photo: an estimate that leaves less is not believed


@dataclass(frozen=True, eq=False)
class Geometry:
    warp: Warp[OnSurface]  # with the rectangle's top left corner as its origin
    size: Array  # the rectangle's height and width
    pattern: Pattern
    is_warped: bool = False
    has_perspective: bool = False
    turn: float = 0  # in degrees
    seamless: Axes = NO_AXES  # along which it already tiles


def estimate_geometry(
    photo: Photo, straighten: bool, corners: Array | None, counts: Shape | None
) -> Geometry:
    """The user's `corners` replace the estimate of the perspective, and `counts` the pattern's."""
    whole, warp = np.array(photo.shape, float), tilted(np.zeros(2), photo.shape)
    untouched: Warp[OnSurface] = Warp()
    corner, size, limit, has_perspective = -whole / 2, whole, None, corners is not None
    is_large = min(photo.shape) >= LEAST_SIDE
    straighten = straighten and (
        corners is not None or (photo.is_texture and not all(photo.seamless))
    )
    if corners is not None:
        warp, size = between_corners(corners)
        limit = size / 2 if counts or size.prod() > _CROPPING_SHARE * whole.prod() else None
        corner, size = (-limit, size) if limit is not None else largest_rectangle(warp, photo.shape)
    elif straighten and is_large and not counts:
        tilt = estimate_perspective(photo)
        if has_perspective := not isinstance(tilt, Declined):
            warp = tilted(np.asarray(tilt), photo.shape)
            corner, size = largest_rectangle(warp, photo.shape)

    found = Alignment(warp)
    if counts:
        found = Alignment(warp, Pattern("lattice", np.diag(counts / size), size / counts))
    elif is_large:
        found = aligned(photo, warp, corner, size, may_turn=straighten and corners is None)
    # The nearest plain scaling to the change that the pattern asks for, and how far it is out.
    points = positions(*np.linspace(-0.45 * size, 0.45 * size, 12).T)
    asked = projected(np.linalg.inv(warp.outer), found.warp(points))
    asked = asked - asked.mean(axis=(0, 1))
    scales = np.sum(points * asked, axis=(0, 1)) / np.sum(points**2, axis=(0, 1))
    error = float(np.quantile(np.abs(asked - scales * points).max(axis=2), 0.95))
    period = min(found.pattern.periods[found.pattern.periods > 0], default=0)
    is_negligible = error < max(0.6, 0.015 * period, 0.001 * photo.side)
    if not straighten or (is_negligible and (corners is not None or not has_perspective)):
        pattern = found.pattern.in_pixels_of(1 / scales)
        if error > 0.3 * period > 0:  # it wanders too much to be counted, but can be matched
            pattern = Pattern("grain", axis=int(np.abs(pattern.frequencies).max(axis=0).argmax()))
        log.info("geometry: %s, which lies %.1f pixels from level", pattern.kind, error)
        if corners is None:
            seamless = _seamless(photo, pattern)
            if all(seamless) and pattern.kind in ("rows", "grain"):
                pattern = _counted_rows(photo, pattern)
            return Geometry(untouched, whole, pattern, seamless=seamless)
        return Geometry(warp.into(OnSurface, 1, corner), size, pattern, True, True)

    corner, size = largest_rectangle(found.warp, photo.shape, limit)
    if corners is None and size.prod() < _LEAST_AREA * whole.prod():
        log.info("geometry: left as it is, since straightening would keep too little")
        return Geometry(untouched, whole, Pattern())
    log.info("geometry: %s, turned by %.1f degrees", found.pattern.kind, found.turn)
    flat = found.warp.into(OnSurface, 1, corner)
    return Geometry(flat, size, found.pattern, True, has_perspective, found.turn)


def _counted_rows(photo: Photo, pattern: Pattern) -> Pattern:
    """In a tile, rows that wander a little can still be counted, and so can change places."""
    view = photo.view(Warp(), np.zeros(2), np.array(photo.shape, float), VIEW_SIDE)
    if not (count := count_of_rows(view.grey, pattern.axis)):
        return pattern
    across, period = np.eye(2)[pattern.axis], photo.shape[pattern.axis] / count
    return Pattern("lattice", across[None] / period, across * period, pattern.axis)


def _seamless(photo: Photo, pattern: Pattern) -> Axes:
    if all(photo.seamless) and pattern.vectors is not None:
        view = photo.view(Warp(), np.zeros(2), np.array(photo.shape, float), VIEW_SIDE)
        return Axes.of(keeps_step(view.grey, pattern.vectors / view.pixel))
    return photo.seamless
