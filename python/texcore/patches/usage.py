"""How much of the output each part of the atlas has given lately."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from texcore.imaging.filters import window_sums
from texcore.imaging.pixels import Array, Shape
from texcore.patches.board import PLACED, Board
from texcore.patches.stock import Stock

# Older use fades, over this many times the exemplars' area. Otherwise the penalty would grow
# without end, and the last corner of a large output would be worse than the first.
MEMORY = 8


class Usage:
    """Counts for square cells of the atlas, from a sample of the board at the same spacing."""

    def __init__(self, stock: Stock, cell: int) -> None:
        self._cell = cell
        self._atlas_width = stock.atlas.shape[1]
        self._counts = np.zeros([side // cell + 2 for side in stock.atlas.shape])
        self._memory = MEMORY * np.count_nonzero(stock.usable) / cell**2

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
        before = self._tally(board, at)
        yield
        change = self._tally(board, at) - before
        self._counts *= math.exp(-max(change.sum(), 0) / self._memory)
        self._counts += change

    def excess(self, patch: Shape, allowed: Array, reduction: int) -> Array:
        """For each reduced corner, the mean count under its patch, over the least such mean."""
        window = max(round(patch[0] / self._cell), 1), max(round(patch[1] / self._cell), 1)
        means = window_sums(self._counts, window).astype(np.float32) / math.prod(window)
        for axis in (1, 0):
            cells = (np.arange(allowed.shape[axis]) * reduction + self._cell // 2) // self._cell
            means = means.take(cells, axis, mode="clip")
        return means - means.min(where=allowed.view(bool), initial=np.inf)

    def _tally(self, board: Board, at: Array) -> Array:
        sources = board.source.take(at[board.state.take(at) == PLACED])
        rows, cols = np.divmod(sources, self._atlas_width)
        cells = rows // self._cell * self._counts.shape[1] + cols // self._cell
        return np.bincount(cells, minlength=self._counts.size).reshape(self._counts.shape)
