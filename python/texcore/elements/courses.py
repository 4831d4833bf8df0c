"""Laying stretches of a course anew, from whole bricks or planks whose lengths fill them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from texcore._kernels import elements as kernels
from texcore.elements.collage import Collage, Pieces
from texcore.elements.labels import depths_in
from texcore.elements.shapes import Shapes
from texcore.elements.stock import Stock
from texcore.runtime.types import Array

_BOXLIKE = 0.72  # the share of its box that a brick fills
_TRIES = 96  # sequences of elements that are drawn for each stretch
_SLACK = 0.6  # pixels, by which each joint of a stretch may be too wide or too narrow
_TONE_COST = 0.2
_MOST_WIDENINGS = 2  # whole neighbours that may give way, to make a stretch of a better length


def course_axis(stock: Stock) -> int | None:
    """The axis along which the courses run, if most of the elements are bricks that lie in any."""
    shapes = stock.shapes.only(stock.offered)
    is_boxlike = shapes.areas > _BOXLIKE * shapes.sizes.prod(axis=1)
    if np.average(is_boxlike, weights=shapes.areas) < 0.6:
        return None
    return int(
        np.average(np.log(shapes.sizes[:, 1] / shapes.sizes[:, 0]), weights=shapes.areas) > 0
    )


def relaid_courses(
    collage: Collage, pieces: Pieces, axis: int, rng: np.random.Generator
) -> tuple[Array, Array, Array]:
    """The elements to paste, their centres, and the labels of the pieces that they replace."""
    stock, shapes = collage.stock, pieces.shapes
    mason = _Mason(collage, depths_in(pieces.labels > 0, collage.wraps), axis, rng)
    length = collage.source.shape[axis]
    following = _following(pieces, axis, stock.joint_width)
    before = np.zeros_like(following)
    before[following] = np.arange(len(following))
    starts, lengths = shapes.centres[:, axis] + shapes.boxes[:, 0, axis], shapes.sizes[:, axis]
    is_done = np.zeros(len(following), bool)
    is_done[0] = True
    laid: list[tuple[Array, Array]] = []
    for piece in np.flatnonzero(pieces.is_broken).tolist():
        if is_done[piece]:
            continue
        for run in _runs_round(piece, following, before, pieces.is_broken, is_done):
            extent = (starts[run[-1]] - starts[run[0]]) % length + lengths[run[-1]]
            if following[run[-1]] == run[0]:
                extent = length - stock.joint_width
            if found := mason.filling(shapes.only(np.array(run)), starts[run[0]], extent):
                laid.append(found)
                is_done[run] = True
                break
    if not laid:
        return np.empty(0, int), np.empty((0, 2)), np.empty(0, int)
    elements, centres = (np.concatenate(part) for part in zip(*laid, strict=True))
    return elements, centres, np.flatnonzero(is_done)


def _following(pieces: Pieces, axis: int, gap: float) -> Array:
    """For each piece, the next one in its course, or 0."""
    shapes = pieces.shapes
    middles = shapes.centres + shapes.boxes.mean(axis=1)
    following = np.zeros(len(middles), np.int32)
    for reach in np.arange(2 * gap + 4, 0, -1):  # the nearest is written last
        points = middles + np.eye(2)[axis] * (shapes.sizes[:, axis, None] / 2 + reach)
        found = pieces.labels[*(np.rint(points).astype(int) % pieces.labels.shape).T]
        following = np.where(found > 0, found, following)
    widths, side = shapes.sizes[:, 1 - axis], pieces.labels.shape[1 - axis]
    apart = (middles[following, 1 - axis] - middles[:, 1 - axis] + side / 2) % side - side / 2
    is_level = np.maximum(2 * np.abs(apart), np.abs(widths[following] - widths)) < 2 + 0.25 * widths
    is_level[0] = False
    return np.where(is_level, following, 0)


def _runs_round(
    piece: int, following: Array, before: Array, is_broken: Array, is_done: Array
) -> Iterator[list[int]]:
    """The run of broken pieces that holds this one, and then that with more and more neighbours."""
    run = [piece]

    def extended(links: Array, end: int, only_broken: bool) -> bool:
        other = int(links[run[end]])
        if is_done[other] or other in run or (only_broken and not is_broken[other]):
            return False
        run.insert(len(run) if end else 0, other)
        return True

    for widening in range(_MOST_WIDENINGS + 1):
        if widening and not (extended(following, -1, False) or extended(before, 0, False)):
            return
        while extended(following, -1, True) or extended(before, 0, True):
            pass
        yield run


class _Mason:
    def __init__(
        self, collage: Collage, depths: Array, axis: int, rng: np.random.Generator
    ) -> None:
        self._stock = stock = collage.stock
        self._source = np.moveaxis(collage.source, axis, 1)
        self._numbers, self._shapes = stock.offered, stock.shapes.only(stock.offered)
        self._gap, self._costs = stock.joint_width, stock.costs.copy()
        self._depths, self._axis, self._rng = np.moveaxis(depths, axis, 1), axis, rng
        self._sizes, self._middles = self._shapes.sizes, self._shapes.boxes.mean(axis=1)
        self._use_cost = 0.3 * stock.ids.size / depths.size

    def filling(self, run: Shapes, start: float, extent: float) -> tuple[Array, Array] | None:
        """Elements and their centres that fill a run, or None if no lengths add up to it."""
        axis, shapes, gap = self._axis, self._shapes, self._gap
        main = run.areas.argmax()
        width = run.sizes[:, 1 - axis].min()
        middle = run.centres[main, 1 - axis] + run.boxes[main, :, 1 - axis].mean()
        misfits = np.abs(self._sizes[:, 1 - axis] - width)
        able = np.flatnonzero(misfits <= 1 + 0.08 * width)
        if not len(able):
            return None
        steps = np.add(self._sizes[able, axis], gap, dtype=float)
        if (most := int((extent + gap) / steps.min() + 1.1)) > 400:
            return None
        drawn = self._rng.integers(len(able), size=(_TRIES, most))
        # A joint should not lie over one of the next course, nor a brick beside its twin.
        rows = np.rint(middle + np.array([-1, 1]) * (gap + width)).astype(int) % len(self._depths)
        stacked = np.maximum(1 - self._depths[rows] / (0.4 * width), 0)
        stock, course = self._stock, self._source[int(middle) % len(self._source)]
        found = kernels.cheapest_filling(
            drawn,
            self._rng.uniform(-0.5, 0.5, drawn.shape),
            steps=steps,
            prices=self._costs[able] + 0.2 * misfits[able],
            tones=stock.tones[self._numbers[able]],
            course_tones=stock.tones.take(stock.ids.take(course)),
            joint_costs=np.add(*stacked, dtype=float),
            start=start,
            extent=extent,
            gap=gap,
            most_slack=_SLACK,
            tone_cost=_TONE_COST,
        )
        if found is None:
            return None
        chosen, slack = found
        firsts = start + np.cumsum(steps[chosen] + slack) - steps[chosen]
        chosen = able[chosen]
        self._costs[chosen] += self._use_cost
        centres = np.empty((len(chosen), 2))
        centres[:, axis] = firsts - shapes.boxes[chosen, 0, axis]
        centres[:, 1 - axis] = middle - self._middles[chosen, 1 - axis]
        return self._numbers[chosen], centres
