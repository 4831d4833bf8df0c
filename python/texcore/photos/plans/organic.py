"""The plan for a surface with no straight joints, on which the other plans build."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from texcore.elements.collage import Collage
from texcore.elements.labels import cut_depths
from texcore.elements.mending import can_mend, mend
from texcore.elements.stock import Stock
from texcore.imageops.edges import Edge, Edges
from texcore.options.photos import Stroke
from texcore.patches.exemplars import Exemplars
from texcore.patches.greedy.parameters import TUNED, PlacementParams, for_inpainting
from texcore.patches.greedy.penalties.shift import ShiftPenalty
from texcore.patches.greedy.placer import Placer
from texcore.patches.greedy.seam_refinement import refine_seams
from texcore.patches.greedy.search_space import Guide
from texcore.patches.grid import PatchGrid, border_states, in_batches
from texcore.patches.patch_result import PatchResult
from texcore.patches.problem import REFINE, PatchProblem
from texcore.patches.seamless import for_seamless, random_tones
from texcore.patches.source_map import EMPTY, FIXED, PLACED, SourceMap
from texcore.photos.estimation.surface import Surface
from texcore.photos.plans.patching import (
    astride_edges,
    cut_overlaps,
    far_pairs,
    over_holes,
    patch_problem,
)
from texcore.photos.plans.sizing import Side, Sizing, best_placed, whole_periods
from texcore.photos.request import Request
from texcore.photos.strokes import under
from texcore.photos.working_copy import WorkingCopy
from texcore.pixels.axes import NO_AXES
from texcore.pixels.box import Box
from texcore.runtime.run import Run
from texcore.runtime.types import Array, Shape

_PATCH_SHARE = 0.27  # of the side
_LEAST_COVER = 0.8  # of the tile: a photo that covers less is quilted
_MENDING = replace(
    for_inpainting(TUNED), candidates=24, tries=2, use_cost=0.25, repeat_cost=0.8, structure=0
)
_MENDING_PATTERN = replace(_MENDING, use_cost=0.1, repeat_cost=0.2)  # which repeats anyway
_GROWING = replace(TUNED, structure=0, tries=2, phase_cost=0, drift_cost=0)
_OBJECTS_BLEND = 3  # pixels
_CROP_BLEND = 0.2  # of the side
_LANDMARK_COST = 3  # in variances, for a patch that holds the whole of a landmark
_MARK_COST = 0.1  # of a perfect fit, for an element that holds one
_LEAST_REDO_PATCH = 24
_SHOWN_COST = 6  # in variances, for a patch that holds all that a spot showed before


@dataclass(frozen=True, eq=False)
class Organic:
    """Patches meet wherever they match best, in step with any fine pattern.

    1. `fit` takes the largest part of the surface that holds whole periods.
    2. `arrange` keeps that part where it lies, and patches only its edges and blemishes. A tile
       that is much larger than the photo is quilted instead.
    3. It then replaces each brick or stone that a cut has broken by a whole one.
    """

    surface: Surface
    request: Request
    longest: tuple[Side, Side]  # the most of the surface whose ends can meet
    room: Array  # the height and width of the usable surface

    SLIP: ClassVar[float] = 3  # in pixels, by which a patch may be out of step with a pattern
    RECUTS: ClassVar[bool] = True  # whether the worst seams get new patches

    def fit(self, rng: np.random.Generator) -> Sizing:
        """Given a shape, a larger photo is reduced to fill it, and a smaller one is grown."""
        shape, scale, (down, across) = self.request.shape, self.request.scale, self.longest
        if shape is None:
            shape = self.own_shape()
            if (
                scale in (None, 1) and not self.surface.geometry.is_warped
            ):  # its own pixels can stay
                down, across = down._replace(length=shape[0]), across._replace(length=shape[1])
            return Sizing(shape, (down, across))
        wanted = scale or min(max(shape[0] / down.length, shape[1] / across.length), 1)
        lengths, counts = whole_periods(np.array(shape), wanted, not scale, [down, across])
        is_grown = bool(np.prod(np.minimum(self.room / lengths, 1)) < _LEAST_COVER)
        sides = self.sides_of(lengths, counts, is_grown, rng)
        down, across = sides if is_grown else best_placed(self.surface, sides)
        return Sizing(shape, (down, across), is_grown)

    def own_shape(self) -> Shape:
        height, width = (
            max(round(side.length * (self.request.scale or 1)), 1) for side in self.longest
        )
        return height, width

    def sides_of(
        self, lengths: Array, counts: Shape, is_grown: bool, rng: np.random.Generator
    ) -> list[Side]:
        """For a tile of these lengths on the surface, which holds these numbers of periods."""
        return [Side(self.longest[axis].start, lengths[axis], counts[axis]) for axis in (0, 1)]

    def working_copy(self, sizing: Sizing, threads: int) -> WorkingCopy:
        return WorkingCopy.of(self.surface, sizing, self.request, threads)

    def exemplars_of(self, copy: WorkingCopy) -> Exemplars:
        return copy.exemplars(self.depth_of(copy), self.usable_in(copy))

    def edges_of(self, copy: WorkingCopy) -> Edges:
        """Those of the tile before any patch is placed."""
        is_whole = np.abs(copy.pixel * copy.tile - self.surface.geometry.size) < 1
        closed = self.request.closed_axes(self.surface).where(is_whole)
        return Edges(*(Edge.SEAMLESS if meets else Edge.OPEN for meets in closed))

    def arrange(self, copy: WorkingCopy, exemplars: Exemplars, run: Run) -> PatchResult:
        arrange = self.grown if copy.sizing.is_grown else self.kept_in_place
        return self.with_whole_elements(copy, exemplars, arrange(copy, exemplars, run), run)

    def with_whole_elements(
        self, copy: WorkingCopy, exemplars: Exemplars, arranged: PatchResult, run: Run
    ) -> PatchResult:
        """Replace the pieces that the cuts have chopped or fused."""
        if (collage := self.collage_of(copy, exemplars.masks[0], arranged)) is None:
            return arranged
        mend(collage, run.rng)
        pasted = arranged.atlas.index(0).take(collage.source)
        output = arranged.output._replace(
            source=np.where(collage.patches > 0, pasted, arranged.output.source)
        )
        return replace(arranged, output=output, radius=_OBJECTS_BLEND)

    def collage_of(
        self, copy: WorkingCopy, usable: Array | None, arranged: PatchResult
    ) -> Collage | None:
        """The tile as pieces of elements. None if it has no cuts, or too few whole elements."""
        is_taken_whole = self.edges_of(copy).at_least(Edge.ALIGNED)
        if not copy.joints.has_elements or (all(is_taken_whole) and usable is None):
            return None
        if not self.request.tileable:  # `prepare` masks its fills, so they should stay small
            return None
        prices = _MARK_COST * copy.landmarks
        stock = Stock(copy.ids, NO_AXES, usable=usable, prices=prices, colours=copy.colours)
        # An element that runs across edges that meet is whole as it is.
        wraps = self.request.tileable.without(is_taken_whole)
        return Collage.of(stock, copy.sources_of(arranged), wraps) if can_mend(stock) else None

    def kept_in_place(self, copy: WorkingCopy, exemplars: Exemplars, run: Run) -> PatchResult:
        """The image as it lies, with its edges closed and its unusable parts filled.

        1. Where the image goes on past the tile's end, cut that overlap against the tile's start.
        2. Fill what is unusable with patches, from the outside in, and cover any other open edge.
        3. Offer patches for the worst seams. A patch is only pasted if it lowers their cost.
        """
        shape, tileable = copy.tile, self.request.tileable
        patch = max(min(round(_PATCH_SHARE * np.sqrt(np.prod(shape))), min(shape) // 2), 1)
        params = _MENDING_PATTERN if copy.pattern.kind == "lattice" else _MENDING
        problem, stand_ins = self.problem(copy, exemplars, params, patch)
        box = Box(0, 0, *shape).moved(*copy.start)
        inside, output = box.clipped(exemplars.images[0].shape), SourceMap.empty(shape, tileable)
        output.source[:] = problem.atlas.shape[1] + 1
        output.source[inside.within(box)] = problem.atlas.index(0)[inside.slices]
        output.state[inside.within(box)] = PLACED

        edges = self.edges_of(copy)
        open_axes = tileable.without(edges.at_least(Edge.ALIGNED)).where(
            not len(side.joints) for side in copy.sides
        )
        uncut = cut_overlaps(problem, output, box, open_axes)
        is_known = (output.state == PLACED) & problem.features.usable.take(output.source)
        if uncut:  # a straight cut shows, however well it matches
            output.state[:] = border_states(shape, None, problem.patch_size, uncut)
        output.state[~is_known] = EMPTY
        grid = self.grid(copy, problem)
        places = self.places_over(grid, output, is_known) + astride_edges(grid, uncut)
        recuts = len(places) + len(astride_edges(grid, open_axes.without(uncut)))
        if not recuts and Edge.ALIGNED in edges:  # an exact crop, whose one fault is a step in tone
            return problem.result(output, radius=_CROP_BLEND * min(shape))
        if not recuts:
            return self.result(problem, output, stand_ins)
        with run.part(1, len(places) + recuts):
            marks = problem.atlas.of([copy.landmarks])[..., 0]
            prices = marks * np.float32(_LANDMARK_COST * np.prod(grid.patch))
            placer = self.placer(copy, problem, grid, run, prices=prices)
            batches = in_batches(np.reshape(places, (-1, 2)), grid.patch, tileable.period(shape))
            placer.place(output, [pair for batch in batches for pair in far_pairs(batch)])
            if self.RECUTS:
                refine_seams(placer, output, recuts)
        return self.result(problem, output, stand_ins)

    def grown(self, copy: WorkingCopy, exemplars: Exemplars, run: Run) -> PatchResult:
        """A quilt of the image, in step with its pattern."""
        params, patch, scan = _GROWING, None, copy.scan
        if scan:  # its own repeat must not be taken for a pattern, or be made again
            params = for_seamless(params, scan)
            patch = max(min(np.subtract(exemplars.images[0].shape[:2], scan).tolist()), 1)
        problem, stand_ins = self.problem(copy, exemplars, params, patch)
        grid, output = self.grid(copy, problem), SourceMap.empty(copy.tile, self.request.tileable)
        recuts = int(np.ceil(2 * REFINE * len(grid)))
        with run.part(1, len(grid) + recuts):
            tones = scan and random_tones(problem.features, scan, copy.tile, run.rng)
            placer = self.placer(copy, problem, grid, run, is_growing=True, guide=tones)
            placer.place(output, grid.wavefronts())
            if self.RECUTS:
                refine_seams(placer, output, recuts)
        return self.result(problem, output, stand_ins)

    def redone(
        self, copy: WorkingCopy, exemplars: Exemplars, result: PatchResult, run: Run
    ) -> PatchResult:
        """Cover each of the user's strokes in turn with patches that have not been shown there."""
        problem, stand_ins = self.problem(copy, exemplars, replace(_MENDING, use_cost=0), None)
        output, shown = result.output, np.zeros(problem.atlas.shape, np.float32)
        states = output.state.copy()
        for stroke in self.request.redo:
            radius = max(point[2] for point in stroke) * max(copy.tile)
            size = min(max(round(4 * radius), _LEAST_REDO_PATCH), problem.patch_size)
            smaller = replace(problem, patch_size=size, overlap=size // 3)
            grid, places = self.erased(copy, smaller, output, stroke)
            spot = output.state == EMPTY
            shown /= 2
            shown.flat[output.source[spot]] = _SHOWN_COST * np.prod(grid.patch) / max(spot.sum(), 1)
            with run.part(0, max(len(places), 1)):
                placer = self.placer(copy, problem, grid, run, prices=shown)
                placer.place(output, np.array(places, np.int32).reshape(-1, 1, 2))
        output.state[:] = states  # blending leaves fixed pixels alone
        return replace(result, output=self.result(problem, output, stand_ins).output)

    def erased(
        self, copy: WorkingCopy, problem: PatchProblem, output: SourceMap, stroke: Stroke
    ) -> tuple[PatchGrid, list[Shape]]:
        """Empty what a stroke covers. Returns the grid and the places of the patches to fill it."""
        spot, tileable = under(stroke, copy.tile, output.tileable), output.tileable
        # A cut may stray a little, to find a gap between two stones.
        near = under(stroke, copy.tile, tileable, problem.patch_size / 3)
        output.state[:] = np.where(spot, EMPTY, np.where(near, PLACED, FIXED))
        grid = self.redo_grid(copy, problem)
        return grid, over_holes(grid, ~spot, 0.5)

    def depth_of(self, copy: WorkingCopy) -> Array | None:
        """0 where a cut does no harm, and 1 deep inside an object. None if there are no objects."""
        return cut_depths(copy.joints.probability, NO_AXES) if copy.joints.has_elements else None

    def usable_in(self, copy: WorkingCopy) -> Array | None:
        return copy.usable(within_frame=True)

    def problem(
        self, copy: WorkingCopy, exemplars: Exemplars, params: PlacementParams, patch: int | None
    ) -> tuple[PatchProblem, Array | None]:
        return patch_problem(
            exemplars,
            params,
            patch,
            wraps=min(self.edges_of(copy)) == Edge.SEAMLESS and not copy.scan,
        )

    def grid(self, copy: WorkingCopy, problem: PatchProblem) -> PatchGrid:
        grid = PatchGrid.covering(
            copy.tile, problem.patch_size, problem.overlap, self.request.tileable
        )
        return replace(grid, extent=copy.tile)

    def redo_grid(self, copy: WorkingCopy, problem: PatchProblem) -> PatchGrid:
        return self.grid(copy, problem)

    def places_over(self, grid: PatchGrid, output: SourceMap, is_known: Array) -> list[Shape]:
        return over_holes(grid, is_known, 0.5)

    def shift_penalty(
        self, copy: WorkingCopy, problem: PatchProblem, grid: PatchGrid, is_growing: bool
    ) -> ShiftPenalty | None:
        pattern, origin = copy.pattern, np.add(copy.start, 1)
        if pattern.kind == "lattice":
            return ShiftPenalty.off_lattice(pattern.frequencies, origin, self.SLIP)
        if pattern.kind == "nothing" and all(self.request.tileable) and not is_growing:
            return ShiftPenalty.nearby(copy.tile, origin)
        return None

    def placer(
        self,
        copy: WorkingCopy,
        problem: PatchProblem,
        grid: PatchGrid,
        run: Run,
        *,
        is_growing: bool = False,
        prices: Array | None = None,
        guide: Guide | None = None,
    ) -> Placer:
        return Placer.of(
            problem.features,
            patch=grid.patch,
            overlap=grid.overlap,
            params=problem.settings.params,
            run=run,
            period=self.request.tileable.period(copy.tile) if is_growing else None,
            shift=self.shift_penalty(copy, problem, grid, is_growing),
            prices=prices,
            guide=guide,
        )

    def result(
        self, problem: PatchProblem, output: SourceMap, stand_ins: Array | None
    ) -> PatchResult:
        if stand_ins is not None:
            output = output._replace(source=stand_ins.take(output.source))
        # Objects keep their own colours, so a cut between them is only softened. Boards are cut.
        has_objects = problem.exemplars.depth is not None and not self.surface.has_boards
        return problem.result(output, radius=_OBJECTS_BLEND if has_objects else None)
