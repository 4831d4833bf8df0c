"""Fills one planned hole with patches, from the rim inward."""

from __future__ import annotations

from itertools import product

import numpy as np

from texcore.imaging.pixels import Array
from texcore.imaging.run import Run
from texcore.methods.quilting.hole_plan import Plan
from texcore.methods.quilting.holes import Filling, Hole, moved, widened
from texcore.patches import refine as seams
from texcore.patches.board import EMPTY, FIXED, Board
from texcore.patches.exemplars import Exemplars
from texcore.patches.grid import in_batches
from texcore.patches.patchwork import Patchwork
from texcore.patches.placer import Placer
from texcore.patches.recipe import among_known_pixels
from texcore.patches.settings import Settings, healing_reach
from texcore.patches.stock import Stock


def fill(plan: Plan, hidden: Array, everything: Exemplars, settings: Settings, run: Run) -> Filling:
    hole, atlas, patch = plan.hole, plan.atlas, (plan.patch_size,) * 2
    sheet = atlas.sheets[0]
    box = widened(hole.box, plan.patch_size, hidden.shape)
    source = atlas.index(0)[moved(box, -sheet.rows.start, -sheet.cols.start)].copy()
    board = Board(source, np.where(hidden[box], EMPTY, FIXED).astype(np.uint8, order="C"))
    on_board = moved(hole.box, -box[0].start, -box[1].start)
    places = _rim_first(hole, plan.patch_size, plan.overlap) + [p.start for p in on_board]
    recuts = settings.recuts(2 * (len(places) - 1))

    with run.part(hole.pixels.size, len(places) + recuts):
        stock = Stock(atlas, everything.images, everything.maps)
        recipe = among_known_pixels(settings.recipe)
        placer = Placer(stock, patch, (plan.overlap,) * 2, recipe, run)
        placer.place(board, in_batches(places, patch))
        seams.refine(placer, board, recuts)
    return Filling(hole, Patchwork(atlas, board, healing_reach(2 * plan.patch_size)), on_board)


def _rim_first(hole: Hole, patch_size: int, overlap: int) -> Array:
    """The corners of a grid of patches centred on the hole, the nearest to its rim first."""
    step = patch_size - overlap
    rows, cols = (range(-(-side % step // 2), side, step) for side in hole.pixels.shape)
    places = []
    for row, col in product(rows, cols):
        core = hole.depth[max(row, 0) : row + step, max(col, 0) : col + step]
        if core.any():
            places.append((core.sum(), row - overlap // 2, col - overlap // 2))
    return np.array([place[1:] for place in sorted(places)])
