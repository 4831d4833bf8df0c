"""The plan for planks and courses, whose straight joints run one way."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from texcore.patches import sizes
from texcore.patches.atlas import patch_fits
from texcore.patches.greedy.penalties.shift import ShiftPenalty
from texcore.patches.grid import PatchGrid
from texcore.patches.problem import PatchProblem
from texcore.photos.estimation.surface import Surface
from texcore.photos.plans.organic import Organic
from texcore.photos.plans.sizing import MOST_RESCALING, Side
from texcore.photos.working_copy import WorkingCopy
from texcore.runtime.types import Array, Shape

_ROW_SLIP = 0.4  # in pixels, by which a patch may miss its joints


class Rows(Organic):
    """Patches hold whole rows, and move only along them.

    1. `fit` runs from one joint to another. A grown tile takes runs of rows in a random order.
    2. `arrange` closes the rows' ends. Across the rows, the edges meet in a joint.
    """

    def sides_of(
        self, lengths: Array, counts: Shape, is_grown: bool, rng: np.random.Generator
    ) -> list[Side]:
        sides = super().sides_of(lengths, counts, is_grown, rng)
        for axis, own in enumerate(self.longest):
            if len(own.joints) and own.periods:
                joints = counts[axis] * (len(own.joints) - 1) // own.periods + 1
                sides[axis] = sides[axis]._replace(joints=np.linspace(0, lengths[axis], joints))
        axis = self.surface.geometry.pattern.axis
        if len((rows := self.longest[axis]).sources):
            if is_grown:
                rows = _quilted_rows(rows, lengths[axis], self.surface, rng)
            else:
                rows = _cropped_rows(rows, lengths[axis])
            stretch = rows.length / lengths[axis]
            if not self.request.scale or abs(np.log(stretch)) < MOST_RESCALING:
                sides[axis] = rows
                sides[1 - axis] = sides[1 - axis]._replace(length=lengths[1 - axis] * stretch)
        return sides

    def grid(self, copy: WorkingCopy, problem: PatchProblem) -> PatchGrid:
        grid = super().grid(copy, problem)
        patch, overlap, starts = list(grid.patch), list(grid.overlap), [grid.rows, grid.cols]
        for axis, side in enumerate(copy.sides):
            if len(side.joints) < 2:
                continue
            bounds, lap = self.patch_bounds(side, len(starts[axis]), overlap[axis])
            gaps = np.diff(bounds)
            size = round(gaps.max()) + lap
            wanted = (patch[0], size) if axis else (size, patch[1])
            if (
                size < copy.tile[axis]
                and patch_fits(problem.atlas.entries[0].usable_pixels(), wanted).any()
            ):
                patch[axis], overlap[axis] = size, lap
                starts[axis] = np.rint(bounds[:-1] - (size - gaps) / 2).astype(int)
        return replace(
            grid,
            patch=(patch[0], patch[1]),
            overlap=(overlap[0], overlap[1]),
            rows=starts[0],
            cols=starts[1],
        )

    def patch_bounds(self, side: Side, count: int, overlap: int) -> tuple[Array, int]:
        """The joints at which about `count` patches meet, and how far those overlap."""
        bounds = side.joints
        if side.periods or side.start:  # a grown tile's joints are those of its patches already
            steps = np.linspace(0, side.length, count + 1)
            bounds = bounds[sorted({*np.abs(bounds - steps[:, None]).argmin(axis=1)})]
        return bounds, max(overlap // 2, 2)

    def shift_penalty(
        self, copy: WorkingCopy, problem: PatchProblem, grid: PatchGrid, is_growing: bool
    ) -> ShiftPenalty | None:
        """A patch may come from anywhere along its own run of rows, but from no other row."""
        axis = copy.pattern.axis
        side, across = copy.sides[axis], np.eye(2)[[axis]]
        if not len(side.sources):
            return super().shift_penalty(copy, problem, grid, is_growing)

        def moves(places: Array) -> Array:
            laps, centres = np.divmod(places[:, axis] + grid.patch[axis] / 2, side.length)
            runs = np.searchsorted(side.joints[1:-1], centres)
            return (
                np.rint(side.sources[runs] - side.joints[runs] - laps * side.length)[:, None]
                * across
            )

        wave = across / (2 * problem.atlas.shape[axis])
        return replace(ShiftPenalty.off_lattice(wave, np.ones(2), _ROW_SLIP), moves=moves)


def _spans(joints: Array) -> Array:
    """The distance from each joint to each later one."""
    spans = joints - joints[:, None]
    return np.where(spans > 0, spans, np.inf)


def _cropped_rows(rows: Side, length: float) -> Side:
    joints = rows.start + rows.joints
    first, last = divmod(int(np.abs(_spans(joints) - length).argmin()), len(joints))
    return Side.between(joints[first : last + 1])


def _quilted_rows(rows: Side, length: float, surface: Surface, rng: np.random.Generator) -> Side:
    """Runs of whole rows, each about a patch wide, in a random order that adds up to the length."""
    size, joints = surface.geometry.size, rows.start + rows.joints
    step = 0.7 * sizes.PATCH_SHARE * np.sqrt(size.prod())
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
