"""Covers the worst seams with new patches, where a graph cut finds that they lower the total."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from texcore._kernels import placement
from texcore.imageops.filters import window_sums
from texcore.patches.greedy.parameters import TUNED
from texcore.patches.greedy.placer import Placer
from texcore.patches.grid import in_batches
from texcore.patches.source_map import SourceMap
from texcore.pixels.axes import Axes
from texcore.runtime.types import Array, Shape

WINDOW = 0.8  # of a patch
BAND = 0.3  # of the window: where its cut is expected
ROUNDS = 2
_CELLS = 4  # along the window
_LEAST_WINDOW = 4


def refine_seams(placer: Placer, output: SourceMap, budget: int) -> None:
    """Try a smaller patch over each of the `budget` worst seams."""
    if budget and (refiner := refiner_for(placer)):
        recut(refiner, output, budget)


def refiner_for(placer: Placer) -> Placer | None:
    """None if the patches are too small to have seams worth moving."""
    window = round(WINDOW * placer.kernels.patch[0]), round(WINDOW * placer.kernels.patch[1])
    if min(window) < _LEAST_WINDOW:
        return None
    params = replace(
        placer.kernels.params,
        cut=placement.GRAPH_CUT,
        tries=1,
        candidates=TUNED.candidates,
        cut_weight=TUNED.cut_weight,
        inner_weight=TUNED.inner_weight,
    )
    return placer.resized(window, (round(BAND * window[0]), round(BAND * window[1])), params)


def recut(placer: Placer, output: SourceMap, budget: int) -> None:
    window, features = placer.kernels.patch, placer.kernels.search.features
    cell = min(window) // _CELLS
    rounds = max(ROUNDS, -(-budget * window[0] * window[1] // output.source.size))
    for count in np.diff(np.arange(rounds + 1) * budget // rounds):
        costs = placement.seam_costs(
            features.planes, features.objects, output, cell, placer.run.threads
        )
        centres = _worst(costs, count, output.tileable) * cell
        if count and not len(centres):
            break
        period = output.tileable.period(output.shape)
        placer.place(output, in_batches(centres - np.array(window) // 2, window, period))


def _worst(costs: Array, count: int, tileable: Axes) -> Array:
    """The corners between cells that have the most seam around them, no two of them close."""
    before = np.pad(costs, ((1, 0), (1, 0)), "wrap")
    before[0] *= tileable.vertical
    before[:, 0] *= tileable.horizontal
    around = window_sums(before, (2, 2))
    taken: list[Shape] = []
    is_open = around > 1e-6 * around.max()
    for index in np.argsort(-around, axis=None, kind="stable").tolist():
        row, col = divmod(index, around.shape[1])
        if len(taken) == count:
            break
        if is_open[row, col]:
            taken.append((row, col))
            is_open[max(row - 1, 0) : row + 2, max(col - 1, 0) : col + 2] = False
    return np.array(taken, int).reshape(-1, 2)
