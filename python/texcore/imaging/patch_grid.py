"""Where the patches go, and which of them can be placed at the same time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from texcore.imaging.pixels import Array, Shape


@dataclass(frozen=True)
class PatchGrid:
    """Overlapping patches that cover `canvas`, with corners at every pair of `rows` and `cols`."""

    patch: Shape
    rows: Array
    cols: Array
    canvas: Shape

    @classmethod
    def covering(cls, shape: Shape, patch_size: int, overlap: int) -> PatchGrid:
        """The canvas reaches past `shape`, to the end of the last patch."""
        step = patch_size - overlap
        rows, cols = (np.arange(0, max(side - overlap, 1), step) for side in shape)
        canvas = int(rows[-1]) + patch_size, int(cols[-1]) + patch_size
        return cls((patch_size, patch_size), rows, cols, canvas)

    def __len__(self) -> int:
        return len(self.rows) * len(self.cols)

    def wavefronts(self) -> Iterator[Array]:
        """Algorithm 4 of Raad and Galerne: batches of (row, column) corners.

        A patch needs those to its left, above it, and above to its right. So each row can start
        once the row above is two patches ahead, and the result equals a raster scan's.
        """
        for step in range(2 * (len(self.rows) - 1) + len(self.cols)):
            first = max(0, (step - len(self.cols)) // 2 + 1)
            i = np.arange(first, min(step // 2 + 1, len(self.rows)))
            if len(i):
                yield np.column_stack([self.rows[i], self.cols[step - 2 * i]]).astype(np.int32)
