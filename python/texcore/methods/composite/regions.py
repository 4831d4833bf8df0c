"""The exemplar's subtextures (step 1), and the layouts made from them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from texcore.imageops.trend import NO_TREND, Trend
from texcore.methods.composite import user_labels
from texcore.methods.composite.borders import sharpened, without_strays
from texcore.methods.composite.layout import grow_layout
from texcore.methods.composite.quilted_layout import painted_layout, quilted_layout
from texcore.options.composite import CompositeGrowing
from texcore.pixels.arrays import as_image, require_size
from texcore.pixels.axes import Axes
from texcore.pixels.label_images import PALETTE
from texcore.runtime import checks
from texcore.runtime.errors import InputError
from texcore.runtime.run import Run
from texcore.runtime.types import Array, Shape
from texcore.segmentation.subtextures import split_in_two, subtextures, with_shades

SUBTEXTURES = 5


@dataclass(frozen=True)
class Regions:
    """The exemplar's label map, in up to three levels.

    First-level labels are the constituents that a user paints with. A `split` adds labels that the
    user sees in results too. The tuned preset then finds shades, which the user never sees.
    """

    labels: Array  # (H, W) uint8, from 0 with no gaps
    key: Array  # (K, C): the colour or value that the user knows each first-level label by
    parents: Array  # for every label, the first-level one that it is part of
    shade_of: Array = field(default_factory=lambda: np.empty(0, np.uint8))  # for the last labels

    @classmethod
    def found(
        cls,
        planes: Array,
        given: tuple[Array, Array] | None,
        most: int,
        split: Any,
        run: Run,
        trend: Trend = NO_TREND,
    ) -> Regions:
        if given is None:
            first = subtextures(planes, most, run)
            first = without_strays(first, planes) if trend else first
            first = sharpened(first, planes, run.threads) if run.tuned else first
            given = first, np.arange(first.max() + 1)[:, None]
        run.restart()  # so that it does not matter whether the labels were found or given
        first, key = given
        labels = shown = split_in_two(planes, first, chosen_to_split(split, key), run)
        has_shades = run.tuned and shown.any()  # one label is the paper's basic model
        if has_shades and (shades := with_shades(planes, shown, most, run)).max() > shown.max():
            labels = sharpened(shades, planes, run.threads, shown)
        parents, seen_as = np.zeros((2, labels.max() + 1), np.uint8)
        parents[labels], seen_as[labels] = first, shown
        labels = np.ascontiguousarray(labels, np.uint8)
        return cls(labels, key, parents, seen_as[shown.max() + 1 :])

    def numbers(self, labels: Array) -> Array:
        """Convert labels to the user's own numbers, if any. Labels made by a split come last."""
        numbers = user_labels.label_numbers(self.key, len(self.parents) - len(self.shade_of))
        return np.append(numbers, numbers[self.shade_of])[labels]

    def label_image(self, labels: Array | None = None) -> Array:
        """Draw the exemplar's labels, or others in the user's numbers, in their colours."""
        key, parents = self.key, self.parents
        numbers = self.numbers(np.arange(len(parents) - len(self.shade_of)))
        labels = self.numbers(self.labels) if labels is None else labels
        unknown = labels[~np.isin(labels, numbers)]
        if unknown.size:
            raise InputError(
                f"labels has the label {unknown[0]}, and the model's are {numbers.tolist()}"
            )
        order = np.argsort(numbers)
        counted = key.dtype.kind in "iu" and np.array_equal(key, np.arange(len(key))[:, None])
        colours = PALETTE if counted else key
        picture: Array = colours[parents[order]][np.searchsorted(numbers[order], labels)]
        return picture[..., 0] if colours.shape[1] == 1 else picture

    def layout(
        self, requested: str | Array, shape: Shape, wraps: Axes, run: Run, trend: Trend = NO_TREND
    ) -> Array:
        """The output's label map: the exemplar's own, a newly grown one, or the user's.

        The user paints only first-level labels, so their parts are grown inside them.
        """
        if not isinstance(requested, str):
            return painted_layout(self.labels, self.parents, requested, wraps, run)
        if requested == "exemplar":
            return self.labels
        if run.tuned or trend:
            return quilted_layout(self.labels, shape, wraps, run, trend)
        return grow_layout(self.labels, shape, bool(wraps), run)


def checked_labels(labels: Any, exemplar: Array) -> tuple[Array, Array] | None:
    if labels is None:
        return None
    first, key = user_labels.read_labels(labels)
    require_size(first, exemplar.shape, "labels", "the exemplar")
    present, first = np.unique(first, return_inverse=True)
    return first.reshape(exemplar.shape[:2]), key[present]


def chosen_to_split(split: bool | int | Sequence[int], key: Array) -> list[int]:
    numbers = user_labels.label_numbers(key, len(key)).tolist()
    if isinstance(split, bool | np.bool_):
        wanted = numbers if split else []
    else:
        wanted = list(split) if hasattr(split, "__iter__") else [split]
    for number in wanted:
        if checks.whole_number("split", number, -(2**31), 2**31) not in numbers:
            raise InputError(f"split names the label {number}, and the labels are {numbers}")
    chosen = sorted({numbers.index(number) for number in wanted})
    if len(key) + len(chosen) > user_labels.MOST_LABELS:
        raise InputError(
            f"split would make more than the limit of {user_labels.MOST_LABELS} labels"
        )
    return chosen


def checked_layout(layout: Any, shape: Any, exemplar: Shape) -> tuple[Any, Shape]:
    """Return the layout's name or picture, and the output's shape, which the layout may dictate."""
    if layout is None or isinstance(layout, str):
        layout = CompositeGrowing.layout.checked("synthesized" if layout is None else layout)
        if layout != "exemplar":
            return layout, checks.output_shape(shape, exemplar)
        own = np.empty((*exemplar, 0))
    else:
        layout = own = as_image(layout, "layout")
    wanted = checks.output_shape(own.shape[:2] if shape is None else shape, exemplar)
    require_size(own, wanted, "layout", "the output")
    return layout, wanted
