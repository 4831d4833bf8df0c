"""A window of a canvas as a Dask array.

Each piece is a task of its own, so that no two workers make the same one.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from texcore.imaging.pixels import Array
from texcore.methods.endless.lattice import KINDS, Box, Piece
from texcore.patches.board import Board

if TYPE_CHECKING:
    import dask.array

    from texcore.methods.endless.canvas import Canvas

_MOST_PIECES = 2**15  # a larger graph is slow to build, so each chunk then makes its own


def lazy_region(canvas: Canvas, box: Box, side: int, channels: tuple[int, ...]) -> dask.array.Array:
    try:
        import dask.array
    except ImportError:
        raise ImportError('to_dask needs Dask: pip install "dask[array]"') from None

    graph = _Graph(canvas)
    pieces = len(KINDS) * box.shape[0] * box.shape[1] // canvas._pieces.lattice.pitch**2
    _, tile, margin = canvas._healing()
    name = f"texcore-canvas-{graph.token}"
    for chunk in box.squares(side):
        row, col = (chunk.top - box.top) // side, (chunk.left - box.left) // side
        under = canvas._pieces.lattice.pieces(chunk.in_whole(tile).widened(margin))
        key = (name, row, col) + (0,) * len(channels)
        graph.add(key, partial(_chunk, chunk), under if pieces <= _MOST_PIECES else ())
    chunks = dask.array.core.normalize_chunks((side, side, *channels), box.shape + channels)
    meta = np.empty((0,) * len(chunks), canvas.dtype)
    return dask.array.Array(graph.tasks, name, chunks, meta=meta)


class _Graph:
    def __init__(self, canvas: Canvas) -> None:
        self.token, self._lattice = os.urandom(16).hex(), canvas._pieces.lattice
        self._canvas_key = f"texcore-exemplar-{self.token}"
        self.tasks: dict[Any, Any] = {self._canvas_key: canvas}
        self._keys: dict[Piece, tuple[str, int]] = {}

    def add(self, key: object, work: Callable[[Canvas], object], needs: Iterable[Piece]) -> None:
        """A task, and one for each piece that it needs."""
        needs = list(needs)
        inputs = map(self._key_of, needs)
        self.tasks[key] = (partial(_with_pieces, work, needs), self._canvas_key, *inputs)

    def _key_of(self, piece: Piece) -> tuple[str, int]:
        if piece not in self._keys:
            # Numbered, since coordinates can be too large for Dask's messages.
            self._keys[piece] = f"texcore-stage{piece.kind}-{self.token}", len(self._keys)
            earlier = self._lattice.pieces(*self._lattice.footing(piece))
            self.add(self._keys[piece], partial(_piece, piece), earlier)
        return self._keys[piece]


def _with_pieces(
    work: Callable[[Canvas], object], pieces: list[Piece], canvas: Canvas, *boards: Board
) -> object:
    with canvas._pieces.given(dict(zip(pieces, boards, strict=True))):
        return work(canvas)


def _piece(piece: Piece, canvas: Canvas) -> Board:
    return canvas._pieces.get(piece, 1)


def _chunk(box: Box, canvas: Canvas) -> Array:
    return canvas.region(box.top, box.left, *box.shape)
