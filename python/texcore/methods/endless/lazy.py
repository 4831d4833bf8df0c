"""A window of a canvas as a Dask array."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from texcore.imaging.pixels import Array
from texcore.methods.endless.lattice import Box

if TYPE_CHECKING:
    import dask.array

    from texcore.methods.endless.canvas import Canvas


def lazy_region(canvas: Canvas, box: Box, side: int, channels: tuple[int, ...]) -> dask.array.Array:
    try:
        import dask.array
    except ImportError:
        raise ImportError('to_dask needs Dask: pip install "dask[array]"') from None

    sides = (side, side, *channels)
    return dask.array.map_blocks(
        _chunk,
        dask.delayed(canvas, traverse=False),  # one key in the graph, which every task shares
        box.top,
        box.left,
        chunks=dask.array.core.normalize_chunks(sides, box.shape + channels),
        meta=np.empty((0,) * len(sides), canvas.dtype),
        token="texcore-canvas",
    )


def _chunk(canvas: Canvas, top: int, left: int, block_info: Any = None) -> Array:
    (first_row, last_row), (first_col, last_col) = block_info[None]["array-location"][:2]
    height, width = int(last_row - first_row), int(last_col - first_col)
    return canvas.region(top + int(first_row), left + int(first_col), height, width)
