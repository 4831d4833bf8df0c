"""The whole elements of a picture, ready to be pasted."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from texcore.elements.labels import cells_of
from texcore.elements.shapes import Shapes, shortest
from texcore.pixels.axes import Axes
from texcore.runtime.types import Array

_LEAST_RIM = 1.5  # pixels of joint that always go with an element
_UNSEEN = 0.05  # a difference between two elements' colours that hardly shows
_LEAST_SOLIDITY = 0.5  # of its box: a less compact region is several stones, or none


class Stamps(NamedTuple):
    """Element e covers `offsets[starts[e] : starts[e + 1]]`, from its anchor."""

    starts: Array
    offsets: Array


@dataclass(frozen=True, eq=False)
class Stock:
    ids: Array  # with a joint between any two
    wraps: Axes
    usable: Array | None = None
    prices: Array | None = None  # a plane: an element costs its sum, in shares of a perfect fit
    colours: Array | None = None  # planes

    @cached_property
    def shapes(self) -> Shapes:
        return Shapes.of(self.ids, self.wraps)

    @cached_property
    def anchors(self) -> Array:
        return np.rint(self.shapes.centres).astype(np.int32)

    @cached_property
    def is_whole(self) -> Array:
        """For each number, whether the picture shows all of that element, and it may be used."""
        is_whole = self.shapes.areas > 0
        for axis in 0, 1:
            if self.wraps[axis]:
                is_whole &= self.shapes.sizes[:, axis] < self.ids.shape[axis] - 1
            else:
                is_whole[self.ids.take([0, -1], axis)] = False
        if self.usable is not None:
            lost = np.bincount(self.ids[~self.usable], minlength=len(is_whole))
            is_whole &= lost <= 0.01 * self.shapes.areas
        return is_whole

    @cached_property
    def offered(self) -> Array:
        """The numbers of those that may be pasted."""
        solidity = self.shapes.areas / (self.shapes.sizes.prod(axis=1) + 1e-6)
        return np.flatnonzero(self.is_whole & (solidity > _LEAST_SOLIDITY))

    @cached_property
    def costs(self) -> Array:
        """Of each that is offered, with the joints round it: a mark there is pasted with it."""
        if self.prices is None:
            return np.zeros(len(self.offered))
        starts, offsets = self.rims
        owners = np.repeat(np.arange(len(self.anchors)), np.diff(starts))
        pixels = np.ravel_multi_index((self.anchors[owners] + offsets).T, self.ids.shape, "wrap")
        return np.bincount(owners, self.prices.take(pixels))[self.offered]

    @cached_property
    def tones(self) -> Array:
        """For each number, where its colour lies on the axis along which elements differ most.

        They have a spread of about 1. A replacement of a like tone keeps a chequer or a stain.
        """
        if self.colours is None:
            return np.zeros(len(self.anchors))
        sums = [np.bincount(self.ids.ravel(), plane.ravel()) for plane in self.colours]
        means = np.transpose(sums) / np.maximum(self.shapes.areas, 1)[:, None]
        means -= means[self.offered].mean(axis=0)
        _, spreads, axes = np.linalg.svd(means[self.offered], full_matrices=False)
        tones = means @ axes[0] / (spreads[0] / np.sqrt(len(self.offered)) + _UNSEEN)
        tones[0] = 0
        return tones

    def clashes(self, tones: Array, numbers: Array) -> Array:
        """From 0, if an element has about this tone, to 3 if it is of the opposite sort."""
        return np.clip((tones - self.tones[numbers]) ** 2 - 0.5, 0, 3)

    @cached_property
    def joint_width(self) -> float:
        distances = self._cells[1]
        return (
            max(4 * float(np.median(distances[distances > 0]) - 0.5), 2) if distances.any() else 2
        )

    @cached_property
    def bodies(self) -> Stamps:
        """Each element with its own half of the joints round it."""
        cells, distances = self._cells
        return self._stamps(
            np.where(distances <= max(0.6 * self.joint_width, _LEAST_RIM), cells, 0), reach=1
        )

    @cached_property
    def rims(self) -> Stamps:
        """With the whole of those joints."""
        cells, distances = self._cells
        reach = max(round(self.joint_width / 2), 1) + 1
        return self._stamps(np.where(distances <= 1.5 * self.joint_width, cells, 0), reach)

    @cached_property
    def _cells(self) -> tuple[Array, Array]:
        return cells_of(self.ids, self.wraps)

    def _stamps(self, regions: Array, reach: int) -> Stamps:
        """Each region, and the joint within about `reach` pixels of it."""
        is_free = self.ids == 0
        if self.usable is not None:
            is_free, regions = is_free & self.usable, regions * self.usable
        pixels = [np.flatnonzero(regions)]
        owners = [regions.take(pixels[0])]
        for step in np.ndindex(3, 3):
            for distance in range(1, reach + 1):
                moved = np.roll(regions, (np.array(step) - 1) * distance, (0, 1))
                pixels.append(np.flatnonzero(is_free & (moved != regions) & (moved > 0)))
                owners.append(moved.take(pixels[-1]))
        owner, pixel = np.concatenate(owners), np.concatenate(pixels)
        offsets = np.column_stack(np.divmod(pixel, regions.shape[1])) - self.anchors[owner]
        offsets = shortest(offsets, regions.shape, self.wraps)
        # Rolling brings in pixels from the far side of a picture that does not wrap.
        is_near = (
            np.abs(offsets)
            <= np.abs(self.shapes.boxes).max(axis=1)[owner] + 2 * self.joint_width + reach + 1
        ).all(axis=1)
        order = np.flatnonzero(is_near)[np.argsort(owner[is_near], kind="stable")]
        starts = np.searchsorted(owner[order], np.arange(len(self.anchors) + 1))
        return Stamps(starts.astype(np.int64), offsets[order].astype(np.int32))
