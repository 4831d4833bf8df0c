"""A picture that is made of shifted copies of another, and which of its pieces are whole."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from texcore._kernels import elements as kernels
from texcore.elements.labels import numbered
from texcore.elements.shapes import Shapes, shortest
from texcore.elements.stock import Stock
from texcore.pixels.axes import Axes
from texcore.runtime.types import Array

_PURE, _COMPLETE = 0.96, 0.92  # shares of a piece, and of its element


class Pieces(NamedTuple):
    """What lies between the joints of a collage."""

    labels: Array
    shapes: Shapes
    elements: Array  # for each label, the element that it mostly shows
    is_broken: Array  # for each label

    @property
    def broken_share(self) -> float:
        return float(self.shapes.areas[self.is_broken].sum() / max(self.shapes.areas.sum(), 1))


@dataclass(eq=False)
class Collage:
    stock: Stock
    source: Array  # (H, W) int32: flat indices into the stock's picture
    wraps: Axes
    patches: Array  # (H, W) int32: 0, or the number from 1 of the last paste there
    shifts: Array  # for each paste, from its place to its element, to a fraction of a pixel

    @classmethod
    def of(cls, stock: Stock, source: Array, wraps: Axes) -> Collage:
        return cls(
            stock,
            source.astype(np.int32),
            wraps,
            np.zeros(source.shape, np.int32),
            np.zeros((1, 2)),
        )

    def pieces(self) -> Pieces:
        """A piece is whole if it is nearly all of one whole element, and little else."""
        stock, ids = self.stock, self.stock.ids.take(self.source)
        labels = numbered(ids > 0, self.wraps, neck=0)
        shapes = Shapes.of(labels, self.wraps)
        # Two pixels are of one copy if they put its element's anchor in the same place.
        places = np.moveaxis(np.indices(stock.ids.shape, np.int32), 0, 2)
        to_anchor = shortest(stock.anchors[stock.ids] - places, stock.ids.shape, stock.wraps)
        height, width = ids.shape
        rows, cols = np.arange(height, dtype=np.int32)[:, None], np.arange(width, dtype=np.int32)
        rows = (to_anchor[..., 0].take(self.source) + rows) % height
        cols = (to_anchor[..., 1].take(self.source) + cols) % width
        keys = ids.astype(np.int64) << 32 | rows * width + cols
        copies, votes = kernels.commonest_keys(labels, keys, len(shapes.areas) - 1)
        elements = copies >> 32
        is_whole = stock.is_whole[elements] & (votes >= _PURE * shapes.areas)
        is_whole &= votes >= _COMPLETE * stock.shapes.areas[elements]
        for axis in 0, 1:  # what an open edge cuts off is no fault
            if not self.wraps[axis]:
                is_whole[labels.take([0, -1], axis)] = True
        is_whole[0] = True
        return Pieces(labels, shapes, elements, ~is_whole)

    def tones_at(self, rows: Array, cols: Array) -> Array:
        """Those of the elements that are shown at these places."""
        at = np.ravel_multi_index((rows.astype(int), cols.astype(int)), self.source.shape, "wrap")
        return self.stock.tones[self.stock.ids.take(self.source.take(at))]

    def paste(self, elements: Array, centres: Array, is_kept: Array) -> None:
        """Put the elements' centres at these places, in order. Their outer rims spare `is_kept`."""
        if not len(elements):
            return
        stock, first = self.stock, len(self.shifts)
        anchors = stock.anchors[elements]
        places = np.rint(centres + anchors - stock.shapes.centres[elements]).astype(np.int32)
        placements = np.column_stack([elements, places]).astype(np.int32)
        for stamps, spared in (stock.rims, is_kept.view(np.uint8)), (stock.bodies, None):
            kernels.paste(*stamps, placements, first, spared, self.wraps, self.patches)
        self.shifts = np.concatenate([self.shifts, stock.shapes.centres[elements] - centres])
        pixels = np.flatnonzero(self.patches >= first)
        numbers = self.patches.take(pixels) - first
        points = np.column_stack(np.divmod(pixels, self.source.shape[1])).astype(np.int32)
        offsets = shortest(points - places[numbers], self.source.shape, self.wraps)
        self.source.flat[pixels] = np.ravel_multi_index(
            (anchors[numbers] + offsets).T, stock.ids.shape, "wrap"
        )
