"""A photo's joints, and the bend that makes the long ones straight."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore.elements.joints import SIDES, Joints, find_joints
from texcore.elements.lines import Lines, long_lines
from texcore.imageops.edges import Edge
from texcore.imageops.periodicity.pattern import Pattern
from texcore.imageops.resampling import Field, resampled
from texcore.photos.estimation.photo import Photo
from texcore.photos.estimation.warp import InView, OnSurface, Warp, affine, projected
from texcore.pixels.axes import Axes
from texcore.runtime.types import Array, Shape

_VIEW_SIDE = 400
_STEEPEST = 0.15
_CLEAR = 0.42  # the median strength of lines that are joints, and not a run of stones by chance
# In pixels of the view: how far the lines' ends may stray from those of lines that meet in a point.
_STRAY_OF_ROWS, _STRAY_OF_GRID = 3, 1.3
_NOISE = 0.5  # pixels, by which a line may be found out of its place
_UNEVENNESS = 0.06  # of a period


class JointMap(NamedTuple):
    found: Joints
    from_photo: Array  # the homography to its pixels

    @classmethod
    def of(
        cls,
        photo: Photo,
        warp: Warp[OnSurface],
        rectangle: tuple[Array, Array],
        given: Joints | None,
        threads: int,
    ) -> JointMap:
        """Seen in a rectangle of the surface, unless they are `given`. The warp has no bend."""
        if given and (given.has_elements or not given.is_given):
            return cls(given, affine(np.diag(np.divide(given.probability.shape, photo.shape))))
        view = photo.view(warp, *rectangle, SIDES[-1])
        colours = view.colours if len(view.colours) == 3 else view.grey[None]
        found = find_joints(colours, Axes.of(min(photo.edges) == Edge.SEAMLESS), threads)
        if given:  # there are to be no elements, but long joints still show what is level
            found = found._replace(has_elements=False, is_given=True)
        return cls(
            found,
            np.linalg.inv(warp.outer @ warp.inner @ affine(np.diag(view.pixel), rectangle[0])),
        )

    @property
    def has_elements(self) -> bool:
        return self.found.has_elements

    def over(self, source_of: Field, shape: Shape, wraps: bool = False) -> Array:
        """Their probability, in an image whose pixels lie at `source_of` in the photo."""
        plane = np.ascontiguousarray(self.found.probability, np.float32)[..., None]
        seen = resampled(
            plane, lambda at: projected(self.from_photo, source_of(at)), shape, wraps=wraps
        )
        return seen[..., 0].clip(0, 1)


class Ruling(NamedTuple):
    """The long joints of a rectangle of the surface."""

    lines: tuple[Lines, Lines]  # that cross each axis, in pixels of a view
    corner: Array
    size: Array
    pixel: Array

    @classmethod
    def of(
        cls,
        photo: Photo,
        joints: JointMap,
        warp: Warp[OnSurface],
        rectangle: tuple[Array, Array],
        steepest: float = _STEEPEST,
    ) -> Ruling:
        corner, size = rectangle
        height, width = (
            np.ceil(size * min(_VIEW_SIDE / np.sqrt(size.prod()), 1)).astype(int).tolist()
        )
        pixel = size / (height, width)
        source_of = warp.into(InView, pixel, corner)
        plane = joints.over(source_of, (height, width))
        weights = photo.usable_at(source_of, (height, width)).astype(np.float32)
        down, across = (long_lines(plane, weights, axis, steepest) for axis in (0, 1))
        return cls((down, across), corner, size, pixel)

    def clear_lines(self, axis: int, stray: float = _STRAY_OF_ROWS) -> Lines | None:
        """If they are strong, span most of the surface, and are parallel or meet in a point."""
        lines = self.lines[axis]
        if len(lines.shapes) < 2 or np.median(lines.strengths) < _CLEAR:
            return None
        slopes = lines.shapes[:, 1]
        strays = slopes - np.polyval(np.polyfit(lines.middles, slopes, 1), lines.middles)
        span = np.ptp(lines.middles) * self.pixel[axis] / self.size[axis]
        return lines if strays.std() < stray and span > (0.45 if len(slopes) > 2 else 0.3) else None

    @property
    def is_a_grid(self) -> bool:
        """A running bond has lines across its courses too, but they are only half joint."""
        weaker, stronger = sorted(np.median(lines.strengths) for lines in self.lines)
        return bool(weaker > 0.7 * stronger)

    def straightened(self, warp: Warp[OnSurface]) -> tuple[Warp[OnSurface], Pattern] | None:
        """As a grid, if the joints are evenly spaced both ways, or else as rows."""
        grid = [self._evenly_spaced(axis) for axis in (0, 1)]
        if grid[0] is not None and grid[1] is not None and self.is_a_grid:
            places, lengths = {0: grid[0][0], 1: grid[1][0]}, self.pixel * (grid[0][1], grid[1][1])
            return self._bent(warp, places), Pattern("lattice", np.diag(1 / lengths), lengths)
        rows = {
            a: lines for a in (0, 1) if (lines := self.clear_lines(a)) and len(lines.shapes) > 2
        }
        if not rows:
            return None
        axis = max(rows, key=lambda axis: np.median(rows[axis].strengths))
        return self._bent(warp, {axis: rows[axis].middles}), Pattern("rows", axis=axis)

    def _evenly_spaced(self, axis: int) -> tuple[Array, float] | None:
        """Where each line should lie, and the period. Some lines may have been missed."""
        if not (lines := self.clear_lines(axis, _STRAY_OF_GRID)):
            return None
        gaps = np.diff(lines.middles)
        numbers = np.append(0, np.rint(gaps / gaps.min()).cumsum())
        period, first = np.polyfit(numbers, lines.middles, 1)
        places = first + period * numbers
        is_even = np.abs(places - lines.middles).max() < _UNEVENNESS * period
        is_full = (len(places) + 1) * period * self.pixel[axis] > 0.6 * self.size[axis]
        return (places, period) if is_even and is_full else None

    def _bent(self, warp: Warp[OnSurface], places: dict[int, Array]) -> Warp[OnSurface]:
        misses = {axis: _clear_misses(self.lines[axis], wanted) for axis, wanted in places.items()}

        def bend(points: Array) -> Array:
            at = (points - self.corner) / self.pixel
            moved = at.copy()
            for axis, wanted in places.items():
                along = (
                    2 * at[..., 1 - axis] * self.pixel[1 - axis] / self.size[1 - axis] - 1
                ).clip(-1.2, 1.2)
                shares = [np.interp(at[..., axis], wanted, one) for one in np.eye(len(wanted))]
                moved[..., axis] += np.einsum("n...,n...->...", shares, misses[axis].at(along))
            inner = projected(warp.inner, moved * self.pixel + self.corner)
            return warp.bend(inner) if warp.bend else inner

        return Warp(warp.outer, bend)


def _clear_misses(lines: Lines, wanted: Array) -> Lines:
    """How each line departs from a level one at its wanted place, without the noise in that."""
    misses = lines.shapes - np.outer(wanted, (1, 0, 0))
    powers = np.vander(wanted - wanted.mean(), min(len(wanted), 3))
    own = misses - powers @ np.linalg.lstsq(powers, misses)[0]
    return lines._replace(shapes=misses - own.clip(-_NOISE, _NOISE))
