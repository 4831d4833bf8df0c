"""The axes along which an image repeats."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from texcore.options.common import Wrapping
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array, Shape


class Axes(NamedTuple):
    """In the order of an array's axes. It is true if either is."""

    vertical: bool = False  # the top row follows the bottom one
    horizontal: bool = False  # the left column follows the right one

    @classmethod
    def of(cls, tileable: Axes | bool) -> Axes:
        return tileable if isinstance(tileable, Axes) else cls(tileable, tileable)

    @classmethod
    def checked(cls, axes: str, tileable: bool = True) -> Axes:
        """From a user's `axes` and `tileable` options."""
        Wrapping.axes.checked(axes)
        if Wrapping.tileable.checked(tileable):
            return cls(axes != "horizontal", axes != "vertical")
        if axes != "both":
            raise InputError(
                f"axes is {axes!r}, which applies only to a tileable output: turn on tileable"
            )
        return cls()

    def __bool__(self) -> bool:
        return any(self)

    def without(self, other: Axes) -> Axes:
        return Axes(self[0] and not other[0], self[1] and not other[1])

    def where(self, flags: Iterable[object]) -> Axes:
        """Those of these axes whose flag is true."""
        return Axes(*(mine and bool(flag) for mine, flag in zip(self, flags, strict=True)))

    def period(self, shape: tuple[int, ...]) -> Shape | None:
        """The lengths after which an image repeats, with 0 for an axis along which it does not."""
        return (shape[0] * self.vertical, shape[1] * self.horizontal) if self else None

    def wrapped(self, image: Array, margin: int) -> tuple[Array, tuple[slice, slice]]:
        """The image continued by `margin` along these axes, and where it lies in the result."""
        down, across = margin * self.vertical, margin * self.horizontal
        margins = [(down, down), (across, across), (0, 0)][: image.ndim]
        inner = slice(down, down + image.shape[0]), slice(across, across + image.shape[1])
        return np.pad(image, margins, "wrap"), inner


NO_AXES = Axes()
