"""A road or a trim: every patch spans the tile, and moves only along it."""

from __future__ import annotations

import numpy as np

from texcore._kernels import placement
from texcore.elements.finding import elements_at
from texcore.elements.stock import Stock
from texcore.floors.arrangement import Arrangement, Tile, features_of, number_patch
from texcore.floors.periods import exact_waves, snapped
from texcore.patches.grid import around
from texcore.patches.source_map import SourceMap
from texcore.pixels.axes import Axes
from texcore.runtime.run import Run
from texcore.runtime.types import Array

_PATCH, _OVERLAP = 0.7, 0.3  # of the tile's length
_JUMPS = 0.12, 0.55  # ahead in the tile. A longer one is a step back, and shows a thing twice
_TOLERANCE, _USE_COST = 0.15, 0.3  # as shares of a patch's error


def arranged_along(axis: int, tile: Tile, repeats: int, run: Run) -> Arrangement:
    if axis == 0:
        patches, shifts, _ = arranged_along(1, tile.transposed(), repeats, run)
        return Arrangement(np.ascontiguousarray(patches.T), shifts[:, ::-1])
    cells, wraps = tile.colours.shape[1], Axes(horizontal=True)
    structure = tile.structure()
    stock = Stock(elements_at(tile.joints, (cells, cells), wraps), wraps)
    length, overlap, places = around(
        repeats * cells, round(_PATCH * cells), round(_OVERLAP * cells)
    )
    features = features_of(tile, structure, stock, ((0, 0), (0, length)))
    columns = features.planes[:, 1 : cells + 1, 1 : cells + 1].reshape(-1, cells)
    starts = _chosen_starts(columns, places, overlap, run.rng)

    stitcher = placement.Stitcher(
        features.planes, features.objects, (cells, length), placement.GRAPH_CUT, run.threads
    )
    output = SourceMap.empty((cells, repeats * cells), wraps)
    strip, width = np.zeros(output.shape, np.int32), features.atlas.shape[1]
    offsets = np.add.outer(np.arange(cells) * width, np.arange(length), dtype=np.int32)
    with run.part(1, len(places)):
        for number, (left, start) in enumerate(zip(places, starts, strict=True)):
            place, corner = np.array([0, left], np.int32), np.array([1, 1 + start], np.int32)
            stitcher.stitch(output, place[None], corner[None, None])
            number_patch(strip, output.source, place, int(corner @ (width, 1)), offsets, number)
            run.advance()

    cycles, shares = exact_waves(structure)
    shifts, crosses = np.outer(starts - places, (0, 1)) / cells, cycles[:, 1] != 0
    shifts = snapped(shifts, cycles[crosses] * (0, 1), shares[crosses]) * (0, 1)
    return Arrangement(np.tile(strip, (repeats, 1)), shifts)


def _chosen_starts(columns: Array, places: Array, overlap: int, rng: np.random.Generator) -> Array:
    """The column of the tile at which each patch begins. The last also has to meet the first."""
    cells, errors = columns.shape[1], _overlap_errors(columns, overlap)
    # Each patch shows as far as the next one's place, and the last as far as the floor's end.
    floor_end = cells * (places[-1] // cells + 1)
    *strides, last_stride = np.diff(places, append=floor_end)
    times_shown = np.zeros(cells)  # of each column
    starts = [int(rng.integers(cells))]
    for stride in strides:
        times_shown[(starts[-1] + np.arange(stride)) % cells] += 1
        costs = errors[(starts[-1] + stride) % cells]
        is_last = len(starts) == len(strides)
        if is_last:
            costs = costs + np.roll(errors[:, starts[0]], -last_stride)
        uses = sum(np.roll(times_shown, -step) for step in range(stride)) / stride
        costs = costs * (1 + _USE_COST * (uses - uses.min()))
        starts.append(int(np.argmin(costs * rng.uniform(1, 1 + _TOLERANCE, cells))))
    return np.array(starts)


def _overlap_errors(columns: Array, overlap: int) -> Array:
    """[i, j]: the error of a patch that begins at column j, where column i would have come next."""
    cells, squares = columns.shape[1], np.square(columns, dtype=float).sum(axis=0)
    products = np.einsum("ni,nj->ij", columns, columns, dtype=float)
    distances = squares[:, None] + squares - 2 * products  # between any two columns
    errors = sum(np.roll(distances, -step, (0, 1)) for step in range(max(overlap, 1))) + 1e-6
    jumps = (np.arange(cells) - np.arange(cells)[:, None]) % cells / cells
    is_allowed = (jumps >= _JUMPS[0]) & (jumps <= _JUMPS[1])
    # The others stay finite, since the last patch may have no allowed jump at both of its ends.
    return np.where(is_allowed, errors, 100 * np.max(errors))
