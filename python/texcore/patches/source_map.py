"""The output while it is made: no colours, only each pixel's place in the atlas, and its state."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore._kernels import placement
from texcore.pixels.axes import NO_AXES, Axes
from texcore.runtime.types import Array, Shape

# csrc/patches/source_map.hpp says what each state of a pixel means.
EMPTY, PROVISIONAL, PLACED, FIXED = (
    placement.EMPTY,
    placement.PROVISIONAL,
    placement.PLACED,
    placement.FIXED,
)


class SourceMap(NamedTuple):
    source: Array  # (H, W) int32: an index into the flattened atlas
    state: Array  # (H, W) uint8
    tileable: Axes = NO_AXES

    @classmethod
    def empty(cls, shape: Shape, tileable: Axes | bool = False) -> SourceMap:
        return cls(np.zeros(shape, np.int32), np.full(shape, EMPTY, np.uint8), Axes.of(tileable))

    @property
    def shape(self) -> Shape:
        return self.source.shape[0], self.source.shape[1]

    def cropped(self, shape: Shape) -> SourceMap:
        source, state = (np.ascontiguousarray(a[: shape[0], : shape[1]]) for a in self[:2])
        return SourceMap(source, state, self.tileable)


def position_map(shape: Shape, exemplar: int = 0, exemplars: int = 1) -> Array:
    """Red grows to the right and green downward; blue tells one exemplar from another."""
    down, across = (np.linspace(0, 1, side) for side in shape)
    colours = np.empty((*shape, 3), np.uint8)
    colours[..., 0] = np.rint(255 * across)
    colours[..., 1] = np.rint(255 * down)[:, None]
    colours[..., 2] = np.rint(255 * (exemplar + 1 - across) / exemplars)
    return colours


def synthesis_map(source: Array, shapes: list[Shape]) -> Array:
    """Each pixel in the colour that the position map gives its source."""
    picture = np.empty(source.shape, np.uint8)
    for exemplar, shape in enumerate(shapes):
        here = source[..., 0] == exemplar
        colours = position_map(shape, exemplar, len(shapes))
        picture[here] = colours[source[..., 1][here], source[..., 2][here]]
    return picture
