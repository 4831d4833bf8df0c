"""Counts how often each part of the exemplar was copied lately, so that all of it gets used."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from texcore.imageops.filters import gradients, window_sums
from texcore.imageops.resampling import shrunk_planes
from texcore.patches.source_map import PLACED, SourceMap
from texcore.pixels.conversion import luminance
from texcore.pixels.labels import one_hot
from texcore.runtime.types import Array, Shape

# Older use fades, over this many times the exemplars' area. Otherwise the penalty would grow
# without end, and the last corner of a large output would be worse than the first.
MEMORY = 6
# No patch is centred near an exemplar's edge, so use can never be even. What the eye notices is
# too much of one look, such as dark or flat, and that can be evened out by any cell that has it.
LOOK_WEIGHT, LOOK_MEMORY = 2.5, 18
_PHASE_CELLS = 1.5  # along the side of a group of corners that count as having one phase
_MOST_UNCOUNTED = 16
_KINDS = 6  # of each look


def in_counted_batches(batches: Iterable[Array]) -> Iterator[Array]:
    """Patches placed together cannot see each other's use, and would crowd into the same gap."""
    for batch in batches:
        yield from np.split(batch, range(_MOST_UNCOUNTED, len(batch), _MOST_UNCOUNTED))


class Corners(NamedTuple):
    """The corners of one size of patch, in terms of cells."""

    window: Shape
    rows: Array  # the cell of each row of corners
    cols: Array
    allowed: Array  # the cells that hold an allowed corner
    groups: Array  # a number for each cell: patches compete for use only within a group


class Usage:
    """Counts for square cells of the atlas, from a sample of the source map at the same spacing."""

    def __init__(
        self,
        planes: Array,
        usable: Array,
        cell: int,
        lattice: Array | None = None,
        labels: Array | None = None,
    ) -> None:
        """`lattice` holds the two translations under which the exemplar repeats, if it does.

        `labels` are those of the atlas's pixels, if a layout decides how much of each is wanted.
        """
        self._cell, self._lattice = cell, lattice
        self._atlas_width = usable.shape[1]
        usable_cells = shrunk_planes(usable[None].astype(np.float32), cell)[0] > 0.5
        self._counts = np.zeros(usable_cells.shape)
        self._lasting_counts = self._counts.copy()
        self._labels = None if labels is None else labels[::cell, ::cell]
        self._area = np.count_nonzero(usable) / cell**2
        self._looks = _AppearanceBins(planes, cell, usable_cells)

    def afresh(self) -> Usage:
        other = copy.copy(self)
        other._counts, other._lasting_counts = np.zeros((2, *self._counts.shape))
        return other

    @contextmanager
    def counting(self, output: SourceMap, places: Array, patch: Shape) -> Iterator[None]:
        """Count what changes under these patches."""
        rows, cols = (
            (places[:, axis, None] + np.arange(self._cell // 2, patch[axis], self._cell))
            for axis in (0, 1)
        )
        at = np.ravel_multi_index((rows[:, :, None], cols[:, None, :]), output.shape, "wrap")
        down, across = (
            wraps | ((i >= 0) & (i < side))
            for i, side, wraps in zip((rows, cols), output.shape, output.tileable, strict=True)
        )
        at = at[down[:, :, None] & across[:, None, :]]
        before = self._tally(output, at)
        yield
        self.add(self._tally(output, at) - before)

    def add(self, change: Array) -> None:
        added = max(change.sum(), 0)
        for counts, memory in ((self._counts, MEMORY), (self._lasting_counts, LOOK_MEMORY)):
            counts *= math.exp(-added / (memory * self._area))
            counts += change

    def corners(self, patch: Shape, allowed: Array, reduction: int) -> Corners:
        """`allowed` marks reduced corners."""
        window = max(round(patch[0] / self._cell), 1), max(round(patch[1] / self._cell), 1)
        shape = np.subtract(self._counts.shape, window) + 1
        rows, cols = (
            np.minimum((np.arange(length) * reduction + self._cell // 2) // self._cell, cells - 1)
            for length, cells in zip(allowed.shape, shape, strict=True)
        )
        marked = np.zeros(shape, bool)
        down, across = np.nonzero(allowed)
        marked[rows[down], cols[across]] = True
        groups: Array = np.zeros(shape, np.intp)
        if self._lattice is not None:
            counts = np.maximum(np.hypot(*self._lattice.T) // (_PHASE_CELLS * self._cell), 1)
            cycles = np.einsum(
                "dhw,dk->hwk", np.indices(shape.tolist()) * self._cell, np.linalg.inv(self._lattice)
            )
            groups = ((cycles % 1 * counts) // 1 @ [counts[1] + 1, 1]).astype(np.intp)
        if self._labels is not None:  # by the main label, and whether a patch has only that
            shares = window_sums(one_hot(self._labels, int(self._labels.max()) + 1), window)
            groups = 2 * shares.argmax(axis=0) + (shares.max(axis=0) > 0.95 * math.prod(window))
        return Corners(window, rows, cols, marked, groups)

    def excess(self, corners: Corners) -> Array:
        """For each corner, the mean count under its patch, over the least such mean."""
        counts = self._counts + LOOK_WEIGHT * self._looks.means(self._lasting_counts)
        means = window_sums(counts, corners.window).astype(np.float32) / math.prod(corners.window)
        # Without groups, variety would be bought by falling out of step, or with a wrong label.
        least = np.full(corners.groups.max() + 1, means.max())
        np.minimum.at(least, corners.groups[corners.allowed], means[corners.allowed])
        means -= np.minimum(least[corners.groups], means)
        return means.take(corners.cols, 1).take(corners.rows, 0)

    def _tally(self, output: SourceMap, at: Array) -> Array:
        sources = output.source.take(at[output.state.take(at) == PLACED])
        return self.cells_of(*np.divmod(sources, self._atlas_width))

    def cells_of(self, rows: Array, cols: Array) -> Array:
        """How many of these points lie in each cell."""
        cells = rows // self._cell * self._counts.shape[1] + cols // self._cell
        return np.bincount(cells, minlength=self._counts.size).reshape(self._counts.shape)


class _AppearanceBins:
    """Cells that are of the same kind in every look form a group, and are counted together."""

    def __init__(self, planes: Array, cell: int, usable: Array) -> None:
        kinds = _kinds(planes, cell, usable)
        self._groups = np.zeros(usable.shape, np.intp)  # group 0 is the unusable cells
        self._groups[usable] = 1 + sum(kind * _KINDS**look for look, kind in enumerate(kinds))
        self._count = _KINDS ** len(kinds)
        self._kinds = [np.arange(self._count) // _KINDS**i % _KINDS for i in range(len(kinds))]
        self._sizes = [np.maximum(np.bincount(kind, minlength=_KINDS), 1) for kind in kinds]

    def means(self, counts: Array) -> Array:
        """For each cell, the mean count of the cells of its kind, summed over the looks."""
        means = np.zeros(1 + self._count)
        totals = np.bincount(self._groups.ravel(), counts.ravel(), len(means))[1:]
        for kinds, sizes in zip(self._kinds, self._sizes, strict=True):
            means[1:] += (np.bincount(kinds, totals) / sizes)[kinds]
        return means.take(self._groups)


def _kinds(planes: Array, cell: int, usable: Array) -> list[Array]:
    """For contrast and the two main axes of colour, each usable cell's place among the others."""
    if np.count_nonzero(usable) < 4 * _KINDS:
        return []
    down, across = gradients(luminance(planes))
    looks = [shrunk_planes((down * down + across * across)[None], cell)[0, usable]]
    colours = shrunk_planes(planes, cell)[:, usable].astype(np.float64)
    colours -= colours.mean(axis=1, keepdims=True)
    variances, axes = np.linalg.eigh(np.einsum("in,jn->ij", colours, colours))
    main = axes[:, variances > 0.01 * variances[-1]][:, -2:]
    looks += list(np.einsum("ik,in->kn", main, colours))
    return [np.searchsorted(np.sort(look), look) * _KINDS // len(look) for look in looks]
