"""The steps of placing patches that every plan uses."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

import numpy as np

from texcore._kernels import placement
from texcore.imageops.regions import steps_from
from texcore.patches import sizes
from texcore.patches.atlas import AtlasEntry
from texcore.patches.exemplars import Exemplars
from texcore.patches.greedy.parameters import PlacementParams
from texcore.patches.grid import PatchGrid
from texcore.patches.problem import PatchProblem, Settings
from texcore.patches.source_map import SourceMap
from texcore.pixels.axes import Axes
from texcore.pixels.box import Box
from texcore.pixels.masks import nearest_set
from texcore.runtime.types import Array, Shape


def patch_problem(
    exemplars: Exemplars, params: PlacementParams, patch: int | None, wraps: bool
) -> tuple[PatchProblem, Array | None]:
    """Returns the problem, and for each atlas pixel the one to show in its place, or None.

    No patch would fit between the many specks of a ragged mask. Those count as usable, and each of
    their pixels is later replaced by the nearest one that really is.
    """
    image, usable = exemplars.images[0], exemplars.masks[0]
    entry = replace(AtlasEntry.whole(0, image.shape), usable=usable, wraps=wraps)
    patch, radius = patch or sizes.natural_patch([entry]), 0
    while (
        usable is not None and sizes.fitted_patch([entry], patch) < min(patch, *usable.shape) // 5
    ):
        radius += 1 + radius // 2
        cores = steps_from(usable) > radius
        entry = replace(entry, usable=steps_from(cores) > radius if cores.any() else ~cores)
    settings = Settings("tuned", params, blend=True, refine=0)
    problem = PatchProblem.checked(
        exemplars, settings, None, None, entries=[entry], default_patch=patch
    )
    if usable is None or not radius:
        return problem, None
    nearest = nearest_set(usable, (entry.rows, entry.cols))
    return problem, problem.atlas.assemble([problem.atlas.index(0)[tuple(np.asarray(nearest))]])


def cut_overlaps(problem: PatchProblem, output: SourceMap, box: Box, open_axes: Axes) -> Axes:
    """Cut what lies beyond the `box` against the tile's start.

    Returns the open axes along which the image ends too soon for that.
    """
    features, image = problem.features, problem.atlas.entries[0].shape
    margins = np.minimum(np.subtract(image, box[2:]), np.floor_divide(box.shape, 3))
    has_room = open_axes.where(margins >= max(problem.overlap * 2 // 3, 4))
    margins = np.where(has_room, margins, 0)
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
    return open_axes.without(has_room)


def astride_edges(grid: PatchGrid, axes: Axes) -> list[Shape]:
    places = []
    if axes.vertical:
        places += [(-grid.patch[0] // 2, col) for col in grid.cols]
    if axes.horizontal:
        places += [(row, -grid.patch[1] // 2) for row in grid.rows]
    return places


def core_of(grid: PatchGrid, place: Shape, share: float) -> tuple[Array, ...]:
    """The pixels of a patch, less this share of its overlaps."""
    insets = np.multiply(grid.overlap, share).astype(int)
    lines = map(np.arange, place + insets, place - insets + grid.patch)
    spans = zip(lines, grid.extent, grid.tileable, strict=True)
    return np.ix_(*(at % side if wraps else at.clip(0, side - 1) for at, side, wraps in spans))


def over_holes(grid: PatchGrid, is_known: Array, inset: float) -> list[Shape]:
    """The places of the grid that cover a hole, those nearest to known pixels first."""
    if is_known.all():
        return []
    distances = steps_from(is_known)
    depths = {
        at: distances[core_of(grid, at, inset)].mean() for at in product(grid.rows, grid.cols)
    }
    return sorted(filter(depths.get, depths), key=depths.__getitem__)


def far_pairs(places: Array) -> list[Array]:
    """Patches that are placed together cannot see each other, and near ones would copy alike."""
    half = (len(places) + 1) // 2
    return [np.ascontiguousarray(places[first::half]) for first in range(half)]
