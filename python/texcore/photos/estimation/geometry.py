"""The flat rectangle of surface that a photo shows, and its pattern."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from operator import call
from typing import Any

import numpy as np

from texcore.elements.joints import Joints
from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.edges import Edge, Edges
from texcore.imageops.periodicity.pattern import Pattern, count_of_rows
from texcore.imageops.resampling import positions
from texcore.photos.estimation.alignment import Alignment, Proposals, aligned, propose
from texcore.photos.estimation.joints import JointMap
from texcore.photos.estimation.perspective import VIEW_SIDE, tilt_from_joints, tilt_from_spectra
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
from texcore.pixels.axes import Axes
from texcore.runtime.doubts import Doubt
from texcore.runtime.threads import in_threads
from texcore.runtime.types import Array, Shape

LEAST_SIDE = 48  # a smaller photo shows too little to estimate anything from
_CROPPING_SHARE = 0.25  # of the photo: corners round more than this also mark the part to keep
_SLIP_RATIO = 1.3
_OPEN = Edges()
_LEAST_AREA = 0.2  # of the photo: an estimate that leaves less is not believed


_TOO_OBLIQUE = Doubt(
    "The photo is too oblique to straighten as a whole: give the corners of something rectangular "
    "in its near part.",
    "perspective",
    "corners",
)


@dataclass(frozen=True, eq=False)
class Geometry:
    warp: Warp[OnSurface]  # with the rectangle's top left corner as its origin
    size: Array  # the rectangle's height and width
    pattern: Pattern
    joints: JointMap
    is_warped: bool = False
    has_perspective: bool = False
    turn: float = 0  # in degrees
    edges: Edges = _OPEN
    doubt: Doubt | None = None

    @property
    def seamless(self) -> Axes:
        """The axes along which it already tiles."""
        return self.edges.at_least(Edge.SEAMLESS)


def estimate_geometry(
    photo: Photo,
    edges: Edges,
    *,
    straighten: bool,
    corners: Array | None,
    counts: Shape | None,
    given: Joints | None,
) -> Geometry:
    """The user's `corners` replace the estimate of the perspective, and `counts` the pattern's."""
    whole, limit = np.array(photo.shape, float), None
    is_large = min(photo.shape) >= LEAST_SIDE
    survey = partial(_surveyed, photo, given=given, seeks_pattern=is_large and not counts)
    if corners is None:
        straighten = straighten and photo.is_texture and min(edges) < Edge.SEAMLESS
        warp, rectangle = tilted(np.zeros(2), photo.shape), (-whole / 2, whole)
        may_tilt = straighten and is_large and not counts
        tilt = tilt_from_spectra(photo) if may_tilt else Declined("perspective: not looked for")
        if isinstance(tilt, Declined):
            joints, proposed = survey(warp, rectangle)
            if may_tilt:
                tilt = tilt_from_joints(photo, joints)
        if has_perspective := not isinstance(tilt, Declined):
            warp = tilted(np.asarray(tilt), photo.shape)
            rectangle = largest_rectangle(warp, photo.shape)
            joints, proposed = survey(warp, rectangle)
    else:
        (warp, size), has_perspective = between_corners(corners), True
        limit = size / 2 if counts or size.prod() > _CROPPING_SHARE * whole.prod() else None
        rectangle = largest_rectangle(warp, photo.shape) if limit is None else (-limit, size)
        joints, proposed = survey(warp, rectangle)

    (corner, size), found = rectangle, Alignment(warp)
    if counts:
        found = Alignment(warp, Pattern("lattice", np.diag(counts / size), size / counts))
    elif proposed:
        may_turn = straighten and corners is None
        found = aligned(photo, joints, proposed, warp, rectangle, may_turn)
    scales, error = _departure(warp, found.warp, size)
    period = min(found.pattern.periods[found.pattern.periods > 0], default=0)
    is_negligible = error < max(0.6, 0.006 * period, 0.001 * photo.side)
    as_it_lies = Geometry(Warp(), whole, Pattern(), joints)
    if not straighten or (is_negligible and (corners is not None or not has_perspective)):
        pattern = found.pattern.in_pixels_of(1 / scales)
        if error > 0.3 * period > 0:  # it wanders too much to be counted, but can be matched
            pattern = Pattern("grain", axis=int(np.abs(pattern.frequencies).max(axis=0).argmax()))
        log.info("geometry: %s, which lies %.1f pixels from level", pattern.kind, error)
        if corners is not None:
            flat = warp.into(OnSurface, 1, corner)
            return Geometry(flat, size, pattern, joints, is_warped=True, has_perspective=True)
        edges = _in_step(photo, edges, pattern)
        if min(edges) == Edge.SEAMLESS and pattern.kind in ("rows", "grain"):
            pattern = _counted_rows(photo, pattern)
        return replace(as_it_lies, pattern=pattern, edges=edges)

    corner, size = largest_rectangle(found.warp, photo.shape, limit)
    if corners is None and size.prod() < _LEAST_AREA * whole.prod():
        log.info("geometry: left as it is, since straightening would keep too little")
        return replace(as_it_lies, doubt=_TOO_OBLIQUE)
    log.info("geometry: %s, turned by %.1f degrees", found.pattern.kind, found.turn)
    flat = found.warp.into(OnSurface, 1, corner)
    return Geometry(
        flat,
        size,
        found.pattern,
        joints,
        is_warped=True,
        has_perspective=has_perspective,
        turn=found.turn,
    )


def _surveyed(
    photo: Photo,
    warp: Warp[OnSurface],
    rectangle: tuple[Array, Array],
    *,
    given: Joints | None,
    seeks_pattern: bool,
) -> tuple[JointMap, Proposals | None]:
    """The joints and the likely patterns, which are found side by side."""
    if not seeks_pattern:
        return JointMap.of(photo, warp, rectangle, given, photo.threads), None
    steps: list[Callable[[], Any]] = [
        partial(JointMap.of, photo, warp, rectangle, given, max(photo.threads - 1, 1)),
        partial(propose, photo, warp, *rectangle),
    ]
    joints, proposed = in_threads(call, steps, photo.threads)
    return joints, proposed


def _departure(warp: Warp[OnSurface], wanted: Warp[OnSurface], size: Array) -> tuple[Array, float]:
    """The plain scaling that is nearest to the change between two warps, and how far it is out."""
    points = positions(*np.linspace(-0.45 * size, 0.45 * size, 12).T)
    asked = projected(np.linalg.inv(warp.outer), wanted(points))
    asked = asked - asked.mean(axis=(0, 1))
    scales = np.sum(points * asked, axis=(0, 1)) / np.sum(points**2, axis=(0, 1))
    return scales, float(np.quantile(np.abs(asked - scales * points).max(axis=2), 0.95))


def _counted_rows(photo: Photo, pattern: Pattern) -> Pattern:
    """In a tile, rows that wander a little can still be counted, and so can change places."""
    view = photo.view(Warp(), np.zeros(2), np.array(photo.shape, float), VIEW_SIDE)
    if not (count := count_of_rows(view.grey, pattern.axis)):
        return pattern
    across, period = np.eye(2)[pattern.axis], photo.shape[pattern.axis] / count
    return Pattern("lattice", across[None] / period, across * period, pattern.axis)


def _in_step(photo: Photo, edges: Edges, pattern: Pattern) -> Edges:
    if min(edges) == Edge.OPEN or pattern.vectors is None:
        return edges
    view = photo.view(Warp(), np.zeros(2), np.array(photo.shape, float), VIEW_SIDE)
    return edges if _keeps_step(view.grey, pattern.vectors / view.pixel) else Edges()


def _keeps_step(grey: Array, vectors: Array) -> bool:
    """Whether a pattern matches itself across the edges as well as across the worst line inside.

    Edges that fall between two joints look alike, even if the cell that they make is too narrow.
    """
    band = gaussian_blur(grey, 1, True) - gaussian_blur(grey, 5, True)
    for axis in (0, 1):
        shift = np.rint(vectors[np.abs(vectors[:, axis]).argmax()]).astype(int)
        shift *= np.sign(shift[axis])
        ends = np.square(band - np.roll(band, shift, (0, 1))).mean(axis=1 - axis)
        if 4 <= (length := shift[axis]) <= len(ends) / 2:
            straddling = np.convolve(ends, np.ones(length), "valid")
            if straddling[0] > _SLIP_RATIO * straddling[length:].max() + 0.1 * length * band.var():
                return False
    return True
