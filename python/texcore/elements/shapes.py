"""The places and outlines of elements."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore._kernels import elements as kernels
from texcore.pixels.axes import Axes
from texcore.runtime.types import Array

_PAIRS_AT_ONCE = 2**15


class Shapes(NamedTuple):
    """A row for each number, 0 included. Positions are those of pixels' centres, from 0."""

    areas: Array
    centres: Array  # (N, 2)
    boxes: Array  # (N, 2, 2): the least and the greatest corner, from the centre
    sectors: Array  # the area that lies in each direction from the centre

    @classmethod
    def of(cls, ids: Array, wraps: Axes) -> Shapes:
        areas, centres, boxes, sectors = kernels.measure(ids, int(ids.max()), wraps)
        sectors = (2 * sectors + np.roll(sectors, 1, 1) + np.roll(sectors, -1, 1)) / 4
        return cls(areas, centres, boxes.reshape(-1, 2, 2), sectors)

    @property
    def sizes(self) -> Array:
        """The heights and widths."""
        return self.boxes[:, 1] - self.boxes[:, 0]

    def only(self, numbers: Array) -> Shapes:
        return Shapes(*(field[numbers] for field in self))

    def shared_with(self, others: Shapes) -> Array:
        """(N, M): about the area that each has in common with each other one, centre on centre."""
        step = max(_PAIRS_AT_ONCE // len(others.areas), 1)
        theirs = np.ascontiguousarray(others.sectors.T)
        parts = (
            np.minimum(self.sectors[first : first + step, :, None], theirs).sum(axis=1)
            for first in range(0, len(self.areas), step)
        )
        return np.concatenate(list(parts))

    def likeness_to(self, others: Shapes) -> Array:
        """(N, M): the intersection over the union."""
        shared = self.shared_with(others)
        return shared / (self.areas[:, None] + others.areas - shared + 1e-6)


def shortest(offsets: Array, shape: tuple[int, ...], wraps: Axes) -> Array:
    """(..., 2) offsets, taken round the edges where that is shorter."""
    sides = np.array(shape[:2], offsets.dtype)
    return np.where(wraps, (offsets + sides // 2) % sides - sides // 2, offsets)
