"""Fills a layout with patches. Objects stay whole, where pair statistics cannot make them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from texcore.imaging.filters import blurred
from texcore.imaging.pixels import Array
from texcore.imaging.run import Run
from texcore.patches import sizes
from texcore.patches.atlas import Atlas, Sheet
from texcore.patches.board import Board
from texcore.patches.grid import PatchGrid
from texcore.patches.patchwork import Patchwork
from texcore.patches.placer import Placer
from texcore.patches.recipe import TUNED
from texcore.patches.search_space import Guide
from texcore.patches.settings import healing_reach
from texcore.patches.stock import Stock, gain
from texcore.segmentation.labels import one_hot

PATCH_SHARE, OVERLAP_SHARE = 0.1, 1 / 3  # of the exemplar's side; of a patch
GUIDE_WEIGHT = 4
RECIPE = replace(TUNED, candidates=12, cut_weight=2, structure=0, copy_cost=0, phase_cost=0)


def patch_size_for(exemplar: tuple[int, ...], given: int | None) -> int:
    wanted = max(round(PATCH_SHARE * np.sqrt(exemplar[0] * exemplar[1])), 12)
    return sizes.patch_size_for([Sheet.whole(0, exemplar)], given, wanted, None)


def quilt_layout(
    exemplar: Array,
    labels: Array,
    layout: Array,
    patch_size: int,
    wraps: bool,
    worth: int,
    run: Run,
) -> Patchwork:
    """Reports `worth` steps of progress."""
    atlas = Atlas([Sheet.whole(0, exemplar.shape)])
    stock = Stock(atlas, [exemplar])
    count, shape = int(labels.max()) + 1, (layout.shape[0], layout.shape[1])
    ours = blurred(one_hot(atlas.of([labels])[..., 0], count), 1)
    theirs = blurred(one_hot(layout, count), 1, wraps)
    scale = gain(stock.variance_of(255 * ours), stock.variance) * 255
    guide = Guide(scale * ours, scale * theirs, GUIDE_WEIGHT)
    overlap = sizes.overlap_for(patch_size, None, OVERLAP_SHARE)
    grid, board = PatchGrid.covering(shape, patch_size, overlap, wraps), Board.empty(shape, wraps)
    with run.part(worth, len(grid)):
        placer = Placer(stock, grid.patch, grid.overlap, RECIPE, run, guide=guide)
        placer.place(board, grid.wavefronts())
    return Patchwork(atlas, board, healing_reach(patch_size))
