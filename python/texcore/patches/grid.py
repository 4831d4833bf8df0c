"""Where the patches go, and which of them can be placed at the same time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from texcore.patches.source_map import FIXED, PLACED, PROVISIONAL
from texcore.pixels.axes import NO_AXES, Axes
from texcore.runtime.types import Array, Shape

_FORCED_SHARE = 0.05  # of a patch, on each side of an edge: old pixels that no cut may keep


@dataclass(frozen=True)
class PatchGrid:
    """Overlapping patches that cover `extent`, with corners at every pair of `rows` and `cols`."""

    patch: Shape
    overlap: Shape
    rows: Array
    cols: Array
    extent: Shape
    tileable: Axes = NO_AXES

    @classmethod
    def covering(
        cls, shape: Shape, patch_size: int, overlap: int, tileable: Axes | bool = False
    ) -> PatchGrid:
        """Along an axis that does not wrap, the extent goes on to the end of the last patch."""
        axes = Axes.of(tileable)
        down, across = (
            (*around(side, patch_size, overlap), side)
            if wraps
            else _along(side, patch_size, overlap)
            for side, wraps in zip(shape, axes, strict=True)
        )
        patch, shared = (down[0], across[0]), (down[1], across[1])
        return cls(patch, shared, down[2], across[2], (down[3], across[3]), axes)

    def flush_with(self, shape: Shape, axis: int | None) -> PatchGrid:
        """Along this axis, the last patches end at the output's edge, so they can show a rim."""
        if axis is None or shape[axis] <= self.patch[axis]:
            return self
        starts = [self.rows, self.cols]
        last = shape[axis] - self.patch[axis]
        starts[axis] = np.linspace(0, last, len(starts[axis])).round().astype(int)
        return replace(self, rows=starts[0], cols=starts[1])

    def __len__(self) -> int:
        return len(self.rows) * len(self.cols)

    def wavefronts(self) -> Iterator[Array]:
        """Algorithm 4 of Raad and Galerne: batches of (row, column) corners.

        A patch needs those to its left, above it, and above to its right. So each row can start
        once the row above is two patches ahead, and the result equals a raster scan's. On a
        output that wraps, the last column and row close the ring, and wait for the rest.
        """
        rows, cols = self.rows, self.cols
        # No fixed lead allows for patches that touch across a wrap, or that are crowded.
        if self.tileable or np.any(cols[3:] - cols[:-3] <= self.patch[1]):
            inner = product(rows[:-1], cols[:-1])
            order = [*inner, *product(rows[:-1], cols[-1:]), *product(rows[-1:], cols)]
            yield from in_batches(np.array(order), self.patch, self.tileable.period(self.extent))
            return
        lead = 3 if np.any(cols[2:] - cols[:-2] <= self.patch[1]) else 2  # patches must not touch
        for step in range(lead * (len(rows) - 1) + len(cols)):
            first = max(0, (step - len(cols)) // lead + 1)
            i = np.arange(first, min(step // lead + 1, len(rows)))
            if len(i):
                yield np.column_stack([rows[i], cols[step - lead * i]]).astype(np.int32)


def _along(length: int, patch_size: int, overlap: int) -> tuple[int, int, Array, int]:
    starts = np.arange(0, max(length - overlap, 1), patch_size - overlap)
    return patch_size, overlap, starts, int(starts[-1]) + patch_size


def around(length: int, patch_size: int, overlap: int) -> tuple[int, int, Array]:
    """The size, overlap and starts of patches spread evenly round a ring.

    They shrink if they must, so that none overlaps itself.
    """
    count = min(max(-(-length // (patch_size - overlap)), 2), length)
    step = -(-length // count)
    overlap = min(overlap, length // count, length - step)
    return step + overlap, overlap, np.arange(count) * length // count


def from_known_pixels(depth: Array, patch_size: int, overlap: int) -> Array:
    """The corners of a grid of patches that covers a hole, those nearest to known pixels first.

    `depth` is each pixel's distance to the nearest known one. The grid is centred on it.
    """
    step = patch_size - overlap
    rows, cols = (range(-(-side % step // 2), side, step) for side in depth.shape)
    places = []
    for row, col in product(rows, cols):
        core = depth[max(row, 0) : row + step, max(col, 0) : col + step]
        if core.any():
            places.append((core.mean(), row - overlap // 2, col - overlap // 2))
    return np.array([place[1:] for place in sorted(places)], int).reshape(-1, 2)


def in_batches(places: Array, patch: Shape, period: Shape | None = None) -> list[Array]:
    """Batches with the same result as placing the patches one by one, in their order.

    No two patches of a batch overlap or touch, on a output that wraps at `period` too.
    """
    reach = patch[0] + 1, patch[1] + 1
    period = period or (0, 0)
    shifts = [(-side, 0, side) if side else (0,) for side in period]
    places = np.where(period, places % np.maximum(period, 1), places)
    earlier: dict[Shape, list[tuple[int, int, int]]] = defaultdict(list)
    batches: dict[int, list[Shape]] = defaultdict(list)
    for row, col in places.tolist():
        i, j = row // reach[0], col // reach[1]
        turn = max(
            (
                other_turn + 1
                for cell in product((i - 1, i, i + 1), (j - 1, j, j + 1))
                for other_row, other_col, other_turn in earlier.get(cell, ())
                if abs(other_row - row) < reach[0] and abs(other_col - col) < reach[1]
            ),
            default=0,
        )
        batches[turn].append((row, col))
        for down, across in product(*shifts):
            cell = (row + down) // reach[0], (col + across) // reach[1]
            earlier[cell].append((row + down, col + across, turn))
    return [np.array(batches[turn], np.int32) for turn in range(len(batches))]


def border_states(shape: Shape, border: int | None, patch_size: int, wraps: Axes) -> Array:
    """Pixels further than `border` from the edges that wrap are fixed."""
    state = np.full(shape, PROVISIONAL, np.uint8)
    forced = min(max(round(_FORCED_SHARE * patch_size), 1), border or patch_size)
    for inset, value in ((forced, PLACED), (border or max(shape), FIXED if border else PLACED)):
        state[tuple(slice(inset, -inset) if wrap else slice(None) for wrap in wraps)] = value
    return state


def along_the_edges(
    shape: Shape, patch_size: int, overlap: int, wraps: Axes
) -> tuple[Shape, Array]:
    """A patch's shape, and corners that put it astride the top edge, the left one, or both."""
    grid = PatchGrid.covering(shape, patch_size, overlap, wraps)
    rows, cols = (
        starts - wrap * (side // 2)
        for starts, side, wrap in zip((grid.rows, grid.cols), grid.patch, wraps, strict=True)
    )
    top = [(rows[0], col) for col in cols] if wraps.vertical else []
    left = [(row, cols[0]) for row in rows[len(top) > 0 :]] if wraps.horizontal else []
    return grid.patch, np.array(top + left, int).reshape(-1, 2)
