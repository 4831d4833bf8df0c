"""Quilting a floor from a small copy of its tile, with one offset for each patch."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from texcore.floors.alignment import fine_shifts
from texcore.imageops.colour_pca import ColourPca
from texcore.imageops.periodicity.pattern import fine_structure, tile_waves
from texcore.patches.atlas import Atlas
from texcore.patches.exemplars import Exemplars, Map
from texcore.patches.features import Features
from texcore.patches.greedy.parameters import TUNED
from texcore.patches.greedy.penalties.shift import ShiftPenalty
from texcore.patches.greedy.placer import Placer
from texcore.patches.grid import PatchGrid
from texcore.patches.seamless import for_seamless, random_tones
from texcore.patches.source_map import SourceMap
from texcore.pixels.conversion import luminance
from texcore.runtime.run import Run
from texcore.runtime.types import Array

_PATCH, _OVERLAP = 0.4, 0.14  # as shares of the tile's side
_PARAMS = replace(TUNED, structure=0, phase_cost=0, drift_cost=0, candidates=12)
_STEP_COST = 6  # in variances, for a pattern that is wholly out of step
_HEIGHT_WEIGHT, _FAINT = 0.3, 0.15


class Arrangement(NamedTuple):
    patches: Array  # (N, N): the number of the patch that each cell of the floor shows
    shifts: Array  # (patches, 2): from the floor to the tile, down and across, in cells


def arranged(colours: Array, height: Array | None, repeats: int, run: Run) -> Arrangement:
    """`colours` are (C, n, n) planes of the tile from 0 to 1, with a pixel for each cell."""
    cells = colours.shape[1]
    patch = max(round(_PATCH * cells), 2)
    margins = (0, patch), (0, patch)  # so that a patch may cross the tile's edges

    def continued(plane: Array) -> Array:
        return np.pad(plane, margins, "wrap")

    structure = fine_structure(
        np.array([luminance(colours), *([] if height is None else [height])])
    )
    axes = ColourPca.of(colours)  # a faint axis would cost as much time as a strong one
    axes = axes._replace(axes=axes.axes[axes.spreads >= _FAINT * axes.spreads[0]])
    planes = np.array([continued(plane) for plane in axes.project(colours)])
    maps = [] if height is None else [Map([continued(structure[-1])], _HEIGHT_WEIGHT)]
    exemplars = Exemplars([np.moveaxis(planes, 0, 2)], [None], maps, None)
    features = Features(Atlas(exemplars.entries()), exemplars)
    shape, waves = (repeats * cells,) * 2, _in_step(structure)
    is_fine = waves is not None and waves.for_search((), 2, 1) is None  # or its joints would slip
    params = replace(for_seamless(_PARAMS, (cells, cells)), reduces=not is_fine)
    grid = PatchGrid.covering(shape, patch, round(_OVERLAP * cells), True)
    guide = random_tones(features, (cells, cells), shape, run.rng)
    placer = Placer.of(features, grid.patch, grid.overlap, params, run, guide=guide, shift=waves)

    output, patches = SourceMap.empty(shape, True), np.zeros(shape, np.int32)
    shifts: list[Array] = []
    width = features.atlas.shape[1]
    offsets = np.add.outer(np.arange(grid.patch[0]) * width, np.arange(grid.patch[1]), dtype="i4")
    with run.part(1, len(grid)):
        for places in placer.split(grid.wavefronts()):
            corners = placer.select(output, places)
            placer.stitch(output, places, corners)
            for place, corner in zip(places, corners[:, 0], strict=True):
                _number(
                    patches, output.source, place, int(corner @ (width, 1)), offsets, len(shifts)
                )
                shifts.append(corner - 1 - place)
    whole = np.array(shifts)
    fine = 0 if waves is None else fine_shifts(structure, patches, whole)
    return Arrangement(patches, (whole + fine) % cells)


def _number(
    patches: Array, source: Array, place: Array, first: int, offsets: Array, number: int
) -> None:
    """Write a patch's number wherever its cut let it show. Its sources are `first + offsets`."""
    ends = place + offsets.shape
    window: tuple[slice | Array, ...] = tuple(map(slice, place, ends))
    if (ends > len(patches)).any():
        window = np.ix_(*(lines % len(patches) for lines in map(np.arange, place, ends)))
    patches[window] = np.where(source[window] - first == offsets, number, patches[window])


def _in_step(structure: Array) -> ShiftPenalty | None:
    """The cost of a shift that moves a regular pattern off itself, if there is one."""
    cycles, shares = tile_waves(structure)
    if not len(cycles):
        return None
    costs = _STEP_COST * shares / np.sqrt(shares.sum())
    return ShiftPenalty(cycles / structure.shape[1:], -costs, float(costs.sum()), np.ones(2))
