"""A window of a canvas as a Dask array.

Each chunk is a task of its own, so that no two workers make the same one.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from texcore.methods.canvas.chunk_grid import KINDS, Chunk
from texcore.patches.source_map import SourceMap
from texcore.pixels.box import Box
from texcore.runtime.types import Array

if TYPE_CHECKING:
    import dask.array

    from texcore.methods.canvas.chunks import ChunkCache

_MOST_CHUNKS = 2**15  # a larger graph is slow to build, so each chunk then makes its own


class Windowed(Protocol):
    """What the tasks need of a canvas."""

    _chunks: ChunkCache

    @property
    def dtype(self) -> np.dtype[Any]: ...
    def region(self, top: int, left: int, height: int, width: int) -> Array: ...
    def _blending(self) -> tuple[float, int, int]: ...


def lazy_region(
    canvas: Windowed, box: Box, side: int, channels: tuple[int, ...]
) -> dask.array.Array:
    try:
        import dask.array
    except ImportError:
        raise ImportError('to_dask needs Dask: pip install "dask[array]"') from None

    graph = _Graph(canvas)
    chunks = len(KINDS) * box.shape[0] * box.shape[1] // canvas._chunks.grid.pitch**2
    _, tile, margin = canvas._blending()
    name = f"texcore-canvas-{graph.token}"
    for window in box.squares(side):
        row, col = (window.top - box.top) // side, (window.left - box.left) // side
        under = canvas._chunks.grid.chunks(window.in_whole(tile).widened(margin))
        key = (name, row, col) + (0,) * len(channels)
        graph.add(key, partial(_window, window), under if chunks <= _MOST_CHUNKS else ())
    block_shapes = dask.array.core.normalize_chunks((side, side, *channels), box.shape + channels)
    meta = np.empty((0,) * len(block_shapes), canvas.dtype)
    return dask.array.Array(graph.tasks, name, block_shapes, meta=meta)


class _Graph:
    def __init__(self, canvas: Windowed) -> None:
        self.token, self._grid = os.urandom(16).hex(), canvas._chunks.grid
        self._canvas_key = f"texcore-exemplar-{self.token}"
        self.tasks: dict[Any, Any] = {self._canvas_key: canvas}
        self._keys: dict[Chunk, tuple[str, int]] = {}

    def add(self, key: object, work: Callable[[Windowed], object], needs: Iterable[Chunk]) -> None:
        """A task, and one for each chunk that it needs."""
        needs = list(needs)
        inputs = map(self._key_of, needs)
        self.tasks[key] = (partial(_with_chunks, work, needs), self._canvas_key, *inputs)

    def _key_of(self, chunk: Chunk) -> tuple[str, int]:
        if chunk not in self._keys:
            # Numbered, since coordinates can be too large for Dask's messages.
            self._keys[chunk] = f"texcore-stage{chunk.kind}-{self.token}", len(self._keys)
            earlier = self._grid.chunks(*self._grid.dependencies(chunk))
            self.add(self._keys[chunk], partial(_chunk, chunk), earlier)
        return self._keys[chunk]


def _with_chunks(
    work: Callable[[Windowed], object], chunks: list[Chunk], canvas: Windowed, *outputs: SourceMap
) -> object:
    with canvas._chunks.given(dict(zip(chunks, outputs, strict=True))):
        return work(canvas)


def _chunk(chunk: Chunk, canvas: Windowed) -> SourceMap:
    return canvas._chunks.get(chunk, 1)


def _window(box: Box, canvas: Windowed) -> Array:
    return canvas.region(box.top, box.left, *box.shape)
