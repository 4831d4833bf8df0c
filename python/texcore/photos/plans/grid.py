"""The plan for slabs and tiles, which straight joints part both ways."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from texcore.options.photos import Stroke
from texcore.patches.exemplars import Exemplars
from texcore.patches.greedy.parameters import PlacementParams
from texcore.patches.grid import PatchGrid
from texcore.patches.patch_result import PatchResult
from texcore.patches.problem import PatchProblem
from texcore.patches.source_map import EMPTY, PLACED, SourceMap
from texcore.photos.plans.organic import Organic
from texcore.photos.plans.patching import (
    core_of,
    over_holes,
)
from texcore.photos.plans.rows import Rows
from texcore.photos.plans.sizing import Side, Sizing
from texcore.photos.strokes import under
from texcore.photos.working_copy import WorkingCopy
from texcore.runtime.types import Array, Shape

_OVERLAP = 0.08  # of a slab


class Grid(Rows):
    """Every patch is one whole slab, whatever is drawn on it.

    1. `fit` runs from one joint to another, both ways.
    2. `arrange` replaces each slab that is blemished or cut off by a whole one.
    """

    SLIP, RECUTS = 0.4, False

    def working_copy(self, sizing: Sizing, threads: int) -> WorkingCopy:
        """With a margin, so that a slab at the photo's edge can be a patch too."""
        margin = np.ceil([_OVERLAP * side.joints[1] for side in sizing.sides])
        return WorkingCopy.of(self.surface, sizing, self.request, threads, margin)

    def collage_of(self, copy: WorkingCopy, usable: Array | None, arranged: PatchResult) -> None:
        """No cut crosses a slab."""

    def depth_of(self, copy: WorkingCopy) -> Array:
        distances = []
        for side, length in zip(copy.sides, copy.colours.shape[1:], strict=True):
            places, half = np.arange(length) + 0.5 - side.start, side.joints[1] / 2
            distances.append(np.abs((places + half) % side.joints[1] - half))
        return np.clip(np.minimum.outer(*distances) / 2 - 0.25, 0, 1).astype(np.float32)

    def usable_in(self, copy: WorkingCopy) -> Array | None:
        """The grout along a picture's edge is no frame."""
        return copy.usable(within_frame=self.request.usable is not None)

    def problem(
        self, copy: WorkingCopy, exemplars: Exemplars, params: PlacementParams, patch: int | None
    ) -> tuple[PatchProblem, Array | None]:
        """Any slab fits beside any other, so variety decides."""
        params = replace(params, tolerance=1, use_cost=8, repeat_cost=16, copy_cost=0, cut_weight=1)
        return super().problem(copy, exemplars, params, patch)

    def patch_bounds(self, side: Side, count: int, overlap: int) -> tuple[Array, int]:
        return side.joints, max(round(_OVERLAP * side.joints[1]), 2)

    def places_over(self, grid: PatchGrid, output: SourceMap, is_known: Array) -> list[Shape]:
        """Each slab that has a hole is emptied, to be replaced whole."""
        places = over_holes(grid, is_known, 1)
        for place in places:
            output.state[core_of(grid, place, 1)] = EMPTY
        return places

    def erased(
        self, copy: WorkingCopy, problem: PatchProblem, output: SourceMap, stroke: Stroke
    ) -> tuple[PatchGrid, list[Shape]]:
        """A brush of about a slab's size replaces whole slabs."""
        radius = max(point[2] for point in stroke) * max(copy.tile)
        if min(side.joints[1] for side in copy.sides) >= 6 * radius:
            return super().erased(copy, problem, output, stroke)
        spot, grid = under(stroke, copy.tile, output.tileable), self.grid(copy, problem)
        output.state[:] = np.where(spot, EMPTY, PLACED)
        return grid, self.places_over(grid, output, ~spot)

    def redo_grid(self, copy: WorkingCopy, problem: PatchProblem) -> PatchGrid:
        return Organic.grid(self, copy, problem)
