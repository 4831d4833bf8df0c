"""How much of the output each part of the atlas has given lately."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from texcore.imaging.conversion import luminance
from texcore.imaging.filters import gradients, reduced, window_sums
from texcore.imaging.pixels import Array, Shape
from texcore.patches.board import PLACED, Board

# Older use fades, over this many times the exemplars' area. Otherwise the penalty would grow
# without end, and the last corner of a large output would be worse than the first.
MEMORY = 6
# No patch is centred near an exemplar's edge, so use can never be even. What the eye notices is
# too much of one look, such as dark or flat, and that can be evened out by any cell that has it.
LOOK_WEIGHT, LOOK_MEMORY = 2.5, 18
_MOST_UNCOUNTED = 16
_KINDS = 6  # of each look


def in_counted_batches(batches: Iterable[Array]) -> Iterator[Array]:
    """Patches placed together cannot see each other's use, and would crowd into the same gap."""
    for batch in batches:
        yield from np.split(batch, range(_MOST_UNCOUNTED, len(batch), _MOST_UNCOUNTED))


class Usage:
    """Counts for square cells of the atlas, from a sample of the board at the same spacing."""

    def __init__(self, planes: Array, usable: Array, cell: int) -> None:
        self._cell = cell
        self._atlas_width = usable.shape[1]
        self._usable = reduced(usable[None].astype(np.float32), cell)[0] > 0.5
        self._counts = np.zeros(self._usable.shape)
        self._lasting_counts = self._counts.copy()
        self._area = np.count_nonzero(usable) / cell**2
        self._kinds = _kinds(planes, cell, self._usable)

    def afresh(self) -> Usage:
        other = copy.copy(self)
        other._counts, other._lasting_counts = np.zeros((2, *self._counts.shape))
        return other

    @contextmanager
    def counting(self, board: Board, places: Array, patch: Shape) -> Iterator[None]:
        """Count what changes under these patches."""
        rows, cols = (
            (places[:, axis, None] + np.arange(self._cell // 2, patch[axis], self._cell))
            for axis in (0, 1)
        )
        at = np.ravel_multi_index(
            (rows[:, :, None], cols[:, None, :]), board.shape, "wrap" if board.wraps else "clip"
        )
        if not board.wraps:
            down, across = (
                (i >= 0) & (i < side) for i, side in zip((rows, cols), board.shape, strict=True)
            )
            at = at[down[:, :, None] & across[:, None, :]]
        before = self._tally(board, at)
        yield
        self.add(self._tally(board, at) - before)

    def add(self, change: Array) -> None:
        for counts, memory in ((self._counts, MEMORY), (self._lasting_counts, LOOK_MEMORY)):
            counts *= math.exp(-max(change.sum(), 0) / (memory * self._area))
            counts += change

    def excess(self, patch: Shape, allowed: Array, reduction: int) -> Array:
        """For each reduced corner, the mean count under its patch, over the least such mean."""
        window = max(round(patch[0] / self._cell), 1), max(round(patch[1] / self._cell), 1)
        counts, usable = self._counts.copy(), self._usable
        for kinds in self._kinds:
            cells = np.maximum(np.bincount(kinds), 1)
            counts[usable] += (
                LOOK_WEIGHT * (np.bincount(kinds, self._lasting_counts[usable]) / cells)[kinds]
            )
        means = window_sums(counts, window).astype(np.float32) / math.prod(window)
        for axis in (1, 0):
            cells = (np.arange(allowed.shape[axis]) * reduction + self._cell // 2) // self._cell
            means = means.take(cells, axis, mode="clip")
        return means - means.min(where=allowed.view(bool), initial=np.inf)

    def _tally(self, board: Board, at: Array) -> Array:
        sources = board.source.take(at[board.state.take(at) == PLACED])
        return self.cells_of(*np.divmod(sources, self._atlas_width))

    def cells_of(self, rows: Array, cols: Array) -> Array:
        """How many of these points lie in each cell."""
        cells = rows // self._cell * self._counts.shape[1] + cols // self._cell
        return np.bincount(cells, minlength=self._counts.size).reshape(self._counts.shape)


def _kinds(planes: Array, cell: int, usable: Array) -> list[Array]:
    """For contrast and the two main axes of colour, each usable cell's place among the others."""
    if np.count_nonzero(usable) < 4 * _KINDS:
        return []
    down, across = gradients(luminance(planes))
    looks = [reduced((down * down + across * across)[None], cell)[0, usable]]
    colours = reduced(planes, cell)[:, usable].astype(np.float64)
    colours -= colours.mean(axis=1, keepdims=True)
    variances, axes = np.linalg.eigh(np.einsum("in,jn->ij", colours, colours))
    main = axes[:, variances > 0.01 * variances[-1]][:, -2:]
    looks += list(np.einsum("ik,in->kn", main, colours))
    return [np.searchsorted(np.sort(look), look) * _KINDS // len(look) for look in looks]
