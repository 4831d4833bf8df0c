"""Quilting a floor from a small copy of its tile, with one offset for each patch."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from texcore.elements.collage import Collage
from texcore.elements.finding import elements_at
from texcore.elements.joints import Joints
from texcore.elements.labels import cut_depths, nearness_to_joints
from texcore.elements.mending import can_mend, mend
from texcore.elements.stock import Stock
from texcore.floors.alignment import fine_shifts
from texcore.floors.periods import exact_waves, snapped
from texcore.floors.swapping import families_of, swapped
from texcore.imageops.colour_pca import ColourPca
from texcore.imageops.periodicity.pattern import fine_structure, tile_waves
from texcore.imageops.repeat_signs import landmarks
from texcore.imageops.resampling import resized
from texcore.patches.atlas import Atlas
from texcore.patches.exemplars import Exemplars, Map
from texcore.patches.features import Features
from texcore.patches.greedy.parameters import TUNED
from texcore.patches.greedy.penalties.shift import ShiftPenalty
from texcore.patches.greedy.placer import Placer
from texcore.patches.grid import PatchGrid
from texcore.patches.seamless import for_seamless, random_tones
from texcore.patches.source_map import SourceMap
from texcore.pixels.axes import Axes
from texcore.pixels.conversion import luminance
from texcore.runtime.run import Run
from texcore.runtime.types import Array

_PATCH, _OVERLAP = 0.4, 0.14  # as shares of the tile's side
_PARAMS = replace(TUNED, structure=0, phase_cost=0, drift_cost=0, candidates=12)
_STEP_COST = 6  # in variances, for a pattern that is wholly out of step
_HEIGHT_WEIGHT, _JOINTS_WEIGHT, _FAINT = 0.3, 2, 0.15
_LANDMARK_COST = 0.3  # of a patch, in variances
_MARK_COST = 0.05  # of an element, in shares of a perfect fit
_LEAST_ELEMENT = 5  # cells: smaller stones are a grain


class Tile(NamedTuple):
    """Small square copies of a material's maps, with a pixel for each cell of the offset map."""

    colours: Array  # (C, n, n), from 0 to 1
    height: Array | None
    joints: Joints  # at their own size
    seamless: Axes  # along any other axis, what crosses the edge shows a faint seam

    def structure(self) -> Array:
        """The fine detail of its brightness, and of its height if it has one."""
        grey = luminance(self.colours)
        return fine_structure(np.array([grey] if self.height is None else [grey, self.height]))

    def transposed(self) -> Tile:
        return Tile(
            np.ascontiguousarray(self.colours.swapaxes(1, 2)),
            None if self.height is None else np.ascontiguousarray(self.height.T),
            self.joints._replace(probability=np.ascontiguousarray(self.joints.probability.T)),
            Axes(*self.seamless[::-1]),
        )


class Arrangement(NamedTuple):
    patches: Array  # (N, N): the number of the patch that each cell of the floor shows
    shifts: Array  # (patches, 2): from the floor to the tile, down and across, in tiles
    broken: float = 0  # the share of the elements' area that stays broken


def arranged(tile: Tile, repeats: int, run: Run) -> Arrangement:
    """1. If most elements have one outline, keep the joints and shuffle the elements.
    2. Otherwise quilt the tile with itself, and replace the elements that this breaks.
    3. Make every shift keep any exact period.
    """
    cells, joints, wraps = tile.colours.shape[1], tile.joints, Axes.of(True)
    structure = tile.structure()
    waves = exact_waves(structure)
    fine = Stock(elements_at(joints, joints.probability.shape, wraps), wraps)
    if (families := families_of(fine, *waves)) is not None:
        tone = resized(luminance(tile.colours)[None], fine.ids.shape, wraps)[0]
        patches, shifts = swapped(fine, families, tone, (repeats, cells), run.rng)
        exact = snapped(shifts, *waves)
        is_near = np.abs(exact - shifts).max(axis=1, keepdims=True) < 1.5 / cells
        return Arrangement(patches, np.where(is_near, exact, shifts))

    marks = landmarks(tile.colours, wraps)
    usable = np.ones((cells, cells), bool)
    usable[[0, -1]] &= tile.seamless.vertical
    usable[:, [0, -1]] &= tile.seamless.horizontal
    stock = Stock(
        elements_at(joints, (cells, cells), wraps),
        wraps,
        usable=usable,
        prices=_MARK_COST * marks,
        colours=tile.colours,
    )
    patches, whole = _quilted(tile, structure, stock, marks, repeats, run)
    shifts = whole + (fine_shifts(structure, patches, whole) if _in_step(structure) else 0)
    shifts = snapped(shifts / cells, *waves)
    if not can_mend(stock) or joints.element_share * cells < _LEAST_ELEMENT:
        return Arrangement(patches, shifts)
    down, across = np.rint(shifts.T * cells).astype(np.int32)
    places = np.arange(len(patches), dtype=np.int32)
    rows = (down.take(patches) + places[:, None]) % cells
    cols = (across.take(patches) + places) % cells
    collage = Collage.of(stock, rows * cells + cols, wraps)
    mend(collage, run.rng)
    patches = np.where(collage.patches > 0, collage.patches + len(shifts), patches)
    return Arrangement(
        patches, np.concatenate([shifts, collage.shifts / cells]), collage.pieces().broken_share
    )


def _quilted(
    tile: Tile, structure: Array, stock: Stock, marks: Array, repeats: int, run: Run
) -> tuple[Array, Array]:
    """The patch in each cell, and each one's shift in cells."""
    cells = tile.colours.shape[1]
    patch = max(round(_PATCH * cells), 2)
    margins = (0, patch), (0, patch)  # so that a patch may cross the tile's edges
    features = features_of(tile, structure, stock, margins)
    shape, waves = (repeats * cells,) * 2, _in_step(structure)
    is_fine = waves is not None and waves.for_search((), 2, 1) is None  # or its joints would slip
    params = replace(for_seamless(_PARAMS, (cells, cells)), reduces=not is_fine)
    grid = PatchGrid.covering(shape, patch, round(_OVERLAP * cells), True)
    guide = random_tones(features, (cells, cells), shape, run.rng)
    placer = Placer.of(
        features,
        grid.patch,
        grid.overlap,
        params,
        run,
        guide=guide,
        shift=waves,
        prices=features.atlas.of([np.pad(marks, margins, "wrap")])[..., 0]
        * np.float32(_LANDMARK_COST * patch**2),
    )

    output, patches = SourceMap.empty(shape, True), np.zeros(shape, np.int32)
    shifts: list[Array] = []
    width = features.atlas.shape[1]
    offsets = np.add.outer(np.arange(grid.patch[0]) * width, np.arange(grid.patch[1]), dtype="i4")
    with run.part(1, len(grid)):
        for places in placer.split(grid.wavefronts()):
            corners = placer.select(output, places)
            placer.stitch(output, places, corners)
            for place, corner in zip(places, corners[:, 0], strict=True):
                number_patch(
                    patches, output.source, place, int(corner @ (width, 1)), offsets, len(shifts)
                )
                shifts.append(corner - 1 - place)
    return patches, np.array(shifts)


def features_of(
    tile: Tile, structure: Array, stock: Stock, margins: tuple[tuple[int, int], ...]
) -> Features:
    """What patches are matched and cut by, continued past the tile's edges by these margins."""
    colours, height = tile.colours, tile.height

    def continued(plane: Array) -> Array:
        return np.pad(plane, margins, "wrap")

    axes = ColourPca.of(colours)  # a faint axis would cost as much time as a strong one
    axes = axes._replace(axes=axes.axes[axes.spreads >= _FAINT * axes.spreads[0]])
    planes = np.array([continued(plane) for plane in axes.project(colours)])
    maps = [] if height is None else [Map([continued(structure[-1])], _HEIGHT_WEIGHT)]
    depth = None
    if stock.ids.any():
        maps.append(Map([continued(nearness_to_joints(stock.ids, stock.wraps))], _JOINTS_WEIGHT))
        depth = continued(cut_depths((stock.ids == 0).astype(np.float32), stock.wraps))
    exemplars = Exemplars([np.moveaxis(planes, 0, 2)], [None], maps, augment=None, depth=depth)
    return Features(Atlas(exemplars.entries()), exemplars)


def number_patch(
    patches: Array, source: Array, place: Array, first: int, offsets: Array, number: int
) -> None:
    """Write a patch's number wherever its cut let it show. Its sources are `first + offsets`."""
    ends = place + offsets.shape
    window: tuple[slice | Array, ...] = tuple(map(slice, place, ends))
    if (ends > patches.shape).any():
        window = np.ix_(*map(np.mod, map(np.arange, place, ends), patches.shape))
    patches[window] = np.where(source[window] - first == offsets, number, patches[window])


def _in_step(structure: Array) -> ShiftPenalty | None:
    """The cost of a shift that moves a regular pattern off itself, if there is one."""
    cycles, shares = tile_waves(structure)
    if not len(cycles):
        return None
    costs = _STEP_COST * shares / np.sqrt(shares.sum())
    return ShiftPenalty(cycles / structure.shape[1:], -costs, float(costs.sum()), np.ones(2))
