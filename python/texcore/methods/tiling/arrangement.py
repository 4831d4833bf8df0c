"""Arranging the patches of a tile, on a small copy of the prepared photo."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from texcore._kernels import placement
from texcore.imageops.periodicity.pattern import Pattern
from texcore.imageops.regions import steps_from
from texcore.methods.tiling.request import under
from texcore.methods.tiling.sizing import Side
from texcore.options.photos import Stroke
from texcore.patches import sizes
from texcore.patches.atlas import AtlasEntry, patch_fits
from texcore.patches.exemplars import Exemplars
from texcore.patches.greedy.parameters import TUNED, PlacementParams, for_inpainting
from texcore.patches.greedy.penalties.shift import ShiftPenalty
from texcore.patches.greedy.placer import Placer
from texcore.patches.greedy.seam_refinement import refine_seams
from texcore.patches.greedy.search_space import Guide
from texcore.patches.grid import PatchGrid, border_states, in_batches
from texcore.patches.patch_result import PatchResult
from texcore.patches.problem import REFINE, PatchProblem, Settings
from texcore.patches.seamless import for_seamless, random_tones
from texcore.patches.source_map import EMPTY, FIXED, PLACED, SourceMap
from texcore.pixels.axes import Axes
from texcore.pixels.box import Box
from texcore.pixels.masks import nearest_set
from texcore.runtime.run import Run
from texcore.runtime.types import Array, Shape

_PATCH_SHARE = 0.27  # of the side
_MENDING = replace(
    for_inpainting(TUNED), candidates=24, tries=2, use_cost=0.25, repeat_cost=0.8, structure=0
)
_MENDING_CELLS = replace(_MENDING, use_cost=0.1, repeat_cost=0.2)  # which repeat anyway
_GROWING = replace(TUNED, structure=0, tries=2, phase_cost=0, drift_cost=0)
RULED_OVERLAP = 0.08  # of a cell
_SLIPS = 3, 0.4  # in pixels, by which a patch may be out of step, and one between straight joints
_OBJECTS_BLEND = 3
_CROP_BLEND = 0.2  # of the side
_LEAST_REDO_PATCH = 24
_SHOWN_COST = 6  # in variances, for a patch that holds all that a spot showed before


@dataclass(frozen=True, eq=False)
class Task:
    """What is to be arranged. Every length is in pixels of the small copy."""

    exemplars: Exemplars
    shape: Shape
    sides: tuple[Side, Side]
    pattern: Pattern
    tileable: Axes
    closed: Axes  # along which the edges already meet
    in_step: Axes  # along which their outlines do, though their tones may not
    scan: Shape | None  # if the image is a seamless scan that goes on past its edges, its shape

    @property
    def is_ruled(self) -> bool:
        return all(len(side.joints) for side in self.sides)

    @property
    def start(self) -> Shape:
        return round(self.sides[0].start), round(self.sides[1].start)


def kept_in_place(task: Task, run: Run) -> PatchResult:
    """The image as it lies, with its edges closed and its unusable parts filled.

    1. Where the image goes on past the tile's end, cut that overlap against the tile's start.
    2. Fill what is unusable with patches, from the outside in, and cover any other open edge.
    3. Offer patches for the worst seams. A patch is only pasted if it lowers their cost.
    """
    shape, box = task.shape, Box(0, 0, *task.shape).moved(*task.start)
    wanted = max(min(round(_PATCH_SHARE * np.sqrt(np.prod(shape))), min(shape) // 2), 1)
    problem, stand_ins = _problem(
        task, _MENDING_CELLS if task.pattern.kind == "lattice" else _MENDING, wanted
    )
    inside = box.clipped(task.exemplars.images[0].shape)
    output = SourceMap.empty(shape, task.tileable)
    output.source[:] = problem.atlas.shape[1] + 1
    output.source[inside.within(box)] = problem.atlas.index(0)[inside.slices]
    output.state[inside.within(box)] = PLACED

    meets = np.logical_or(task.in_step, [len(side.joints) > 0 for side in task.sides])
    is_open = np.greater(task.tileable, meets)
    uncut = _cut_overlaps(problem, output, box, is_open)
    is_known = (output.state == PLACED) & problem.features.usable.take(output.source)
    if uncut:  # a straight cut shows, however well it matches
        output.state[:] = border_states(shape, None, problem.patch_size, uncut)
    output.state[~is_known] = EMPTY
    grid = _grid(task, problem)
    places = _over_holes(grid, is_known, 1 if task.is_ruled else 0.5)
    for place in places * task.is_ruled:  # a cell with a hole is replaced whole
        output.state[_core(grid, place, 1)] = EMPTY
    places += _astride_edges(grid, uncut)
    recuts = len(places) + len(_astride_edges(grid, Axes(*np.greater(is_open, uncut).tolist())))
    if recuts:
        with run.part(1, len(places) + recuts):
            placer = _placer(task, problem, grid, run, is_grown=False)
            # Patches placed together cannot see each other, and would copy the same thing.
            batches = in_batches(
                np.reshape(places, (-1, 2)), grid.patch, task.tileable.period(shape)
            )
            placer.place(output, [pair for batch in batches for pair in _far_pairs(batch)])
            refine_seams(placer, output, recuts * (not task.is_ruled))
    elif task.in_step != task.closed:  # an exact crop, whose one fault is a step in tone
        return problem.result(output, radius=_CROP_BLEND * min(shape))
    return _result(problem, output, stand_ins)


def grown(task: Task, run: Run) -> PatchResult:
    """A quilt of the image, in step with its pattern."""
    params, size = _GROWING, None
    if task.scan:  # its own repeat must not be taken for a pattern, or be made again
        params = for_seamless(params, task.scan)
        size = max(min(np.subtract(task.exemplars.images[0].shape[:2], task.scan).tolist()), 1)
    problem, stand_ins = _problem(task, params, size)
    grid, output = _grid(task, problem), SourceMap.empty(task.shape, task.tileable)
    recuts = int(np.ceil(2 * REFINE * len(grid)))
    with run.part(1, len(grid) + recuts):
        tones = task.scan and random_tones(problem.features, task.scan, task.shape, run.rng)
        placer = _placer(task, problem, grid, run, is_grown=True, guide=tones)
        placer.place(output, grid.wavefronts())
        refine_seams(placer, output, recuts * (not task.is_ruled))
    return _result(problem, output, stand_ins)


def redone(task: Task, result: PatchResult, strokes: Sequence[Stroke], run: Run) -> PatchResult:
    """Cover each stroke in turn with patches that have not been shown there yet."""
    problem, stand_ins = _problem(task, replace(_MENDING, use_cost=0), None)
    output, shown = result.output, np.zeros(problem.atlas.shape, np.float32)
    states = output.state.copy()
    for stroke in strokes:
        spot = under(stroke, task.shape, task.tileable)
        radius = max(point[2] for point in stroke) * max(task.shape)
        size = min(max(round(4 * radius), _LEAST_REDO_PATCH), problem.patch_size)
        down, across = (side._replace(joints=np.empty(0)) for side in task.sides)
        is_whole = task.is_ruled and min(side.joints[1] for side in task.sides) < 6 * radius
        cells = replace(task, sides=(down, across)) if task.is_ruled and not is_whole else task
        grid = _grid(cells, replace(problem, patch_size=size, overlap=size // 3))
        places = _over_holes(grid, ~spot, 1 if is_whole else 0.5)
        if is_whole:  # the brush is about as large as a cell
            output.state[:] = PLACED
            for place in places:
                spot[_core(grid, place, 1)] = True
        else:  # a cut may stray a little, to find a gap between two stones
            output.state[:] = np.where(
                under(stroke, task.shape, task.tileable, size / 3), PLACED, FIXED
            )
        output.state[spot] = EMPTY
        shown /= 2
        shown.flat[output.source[spot]] = _SHOWN_COST * np.prod(grid.patch) / max(spot.sum(), 1)
        with run.part(0, max(len(places), 1)):
            placer = _placer(task, problem, grid, run, is_grown=False, prices=shown)
            placer.place(output, np.array(places, np.int32).reshape(-1, 1, 2))
    output.state[:] = states  # blending leaves fixed pixels alone
    return replace(result, output=_result(problem, output, stand_ins).output)


def _problem(
    task: Task, params: PlacementParams, patch: int | None
) -> tuple[PatchProblem, Array | None]:
    """With it comes, if the mask has specks, the usable pixel that stands in for each pixel.

    No patch would fit between many specks, so each takes its rim's colours instead.
    """
    image, usable = task.exemplars.images[0], task.exemplars.masks[0]
    entry = replace(
        AtlasEntry.whole(0, image.shape), usable=usable, wraps=all(task.closed) and not task.scan
    )
    patch, nearest, radius = patch or sizes.natural_patch([entry]), None, 0
    while (
        usable is not None and sizes.fitted_patch([entry], patch) < min(patch, *usable.shape) // 5
    ):
        radius += 1 + radius // 2
        cores = steps_from(usable) > radius
        entry = replace(entry, usable=steps_from(cores) > radius if cores.any() else ~cores)
    if radius and usable is not None:
        nearest = nearest_set(usable, (entry.rows, entry.cols))
    if task.is_ruled:  # any cell fits beside any other, so variety decides
        params = replace(params, tolerance=1, use_cost=8, repeat_cost=16, copy_cost=0, cut_weight=1)
    settings = Settings("tuned", params, blend=True, refine=0)
    problem = PatchProblem.checked(
        task.exemplars, settings, None, None, entries=[entry], default_patch=patch
    )
    if nearest is None:
        return problem, None
    return problem, problem.atlas.assemble([problem.atlas.index(0)[*nearest]])


def _result(problem: PatchProblem, output: SourceMap, stand_ins: Array | None) -> PatchResult:
    if stand_ins is not None:
        output = output._replace(source=stand_ins.take(output.source))
    # Objects keep their own colours, so a cut between them is only softened.
    has_objects = problem.exemplars.depth is not None and problem.exemplars.depth.min() < 0.5
    return problem.result(output, radius=_OBJECTS_BLEND if has_objects else None)


def _cut_overlaps(problem: PatchProblem, output: SourceMap, box: Box, is_open: Array) -> Axes:
    """Returns the open axes along which the image ends too soon for that."""
    features, image = problem.features, problem.atlas.entries[0].shape
    margins = np.minimum(np.subtract(image, box[2:]), np.floor_divide(box.shape, 3)) * is_open
    margins *= margins >= max(problem.overlap * 2 // 3, 4)
    for beyond in np.array([(0, 1), (1, 0), (1, 1)]):
        part = Box(0, 0, *np.where(beyond, margins, box.shape))
        part = part.moved(*(box[:2] + beyond * box.shape)).clipped(image)
        if min(part.shape) > 0:
            stitcher = placement.Stitcher(
                features.planes, features.objects, part.shape, placement.GRAPH_CUT, 1
            )
            corner = np.array([part[:2]], np.int32)
            stitcher.stitch(
                output, ((corner - box[:2]) % box.shape).astype(np.int32), corner[None] + 1
            )
    return Axes(*(is_open & (margins == 0)).tolist())


def _grid(task: Task, problem: PatchProblem) -> PatchGrid:
    """Along an axis with joints, patches meet at them, and so hold whole cells or rows."""
    grid = PatchGrid.covering(task.shape, problem.patch_size, problem.overlap, task.tileable)
    patch, overlap, starts = list(grid.patch), list(grid.overlap), [grid.rows, grid.cols]
    for axis, side in enumerate(task.sides):
        if len(bounds := side.joints) < 2:
            continue
        if not task.is_ruled and (side.periods or side.start):  # several rows to a patch
            steps = np.linspace(0, side.length, len(starts[axis]) + 1)
            bounds = bounds[sorted({*np.abs(bounds - steps[:, None]).argmin(axis=1)})]
        gaps = np.diff(bounds)
        lap = max(round(RULED_OVERLAP * gaps[0]) if task.is_ruled else overlap[axis] // 2, 2)
        size = round(gaps.max()) + lap
        wanted = (patch[0], size) if axis else (size, patch[1])
        if (
            size < task.shape[axis]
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
        extent=task.shape,
    )


def _astride_edges(grid: PatchGrid, axes: Axes) -> list[Shape]:
    top = [(-grid.patch[0] // 2, col) for col in grid.cols] * axes.vertical
    return top + [(row, -grid.patch[1] // 2) for row in grid.rows] * axes.horizontal


def _core(grid: PatchGrid, place: Shape, share: float) -> tuple[Array, ...]:
    """The pixels of a patch, less this share of its overlaps."""
    insets = np.multiply(grid.overlap, share).astype(int)
    lines = map(np.arange, place + insets, place - insets + grid.patch)
    spans = zip(lines, grid.extent, grid.tileable, strict=True)
    return np.ix_(*(at % side if wraps else at.clip(0, side - 1) for at, side, wraps in spans))


def _over_holes(grid: PatchGrid, is_known: Array, inset: float) -> list[Shape]:
    """The places of the grid that cover a hole, those nearest to known pixels first."""
    if is_known.all():
        return []
    distances = steps_from(is_known)
    depths = {at: distances[_core(grid, at, inset)].mean() for at in product(grid.rows, grid.cols)}
    return sorted(filter(depths.get, depths), key=depths.__getitem__)


def _placer(
    task: Task,
    problem: PatchProblem,
    grid: PatchGrid,
    run: Run,
    is_grown: bool,
    prices: Array | None = None,
    guide: Guide | None = None,
) -> Placer:
    pattern, origin, shift = task.pattern, np.add(task.start, 1), None
    if pattern.kind == "lattice":
        shift = ShiftPenalty.off_lattice(pattern.frequencies, origin, _SLIPS[task.is_ruled])
    elif len(task.sides[pattern.axis].sources):
        shift = _along_rows(task, problem.atlas.shape[pattern.axis], grid.patch[pattern.axis])
    elif all(task.tileable) and not is_grown and pattern.kind == "nothing":
        shift = ShiftPenalty.nearby(task.shape, origin)
    period, params = task.tileable.period(task.shape) if is_grown else None, problem.settings.params
    return Placer.of(
        problem.features,
        grid.patch,
        grid.overlap,
        params,
        run,
        period=period,
        shift=shift,
        prices=prices,
        guide=guide,
    )


def _along_rows(task: Task, length: int, patch: int) -> ShiftPenalty:
    """A patch may come from anywhere along its own run of rows, but from no other row."""
    axis = task.pattern.axis
    side, across = task.sides[axis], np.eye(2)[[axis]]

    def moves(places: Array) -> Array:
        laps, centres = np.divmod(places[:, axis] + patch / 2, side.length)
        runs = np.searchsorted(side.joints[1:-1], centres)
        return (
            np.rint(side.sources[runs] - side.joints[runs] - laps * side.length)[:, None] * across
        )

    return replace(
        ShiftPenalty.off_lattice(across / (2 * length), np.ones(2), _SLIPS[1]), moves=moves
    )


def _far_pairs(places: Array) -> list[Array]:
    half = (len(places) + 1) // 2
    return [np.ascontiguousarray(places[first::half]) for first in range(half)]
