"""A warning about a result, with what a program needs to act on it."""

from __future__ import annotations

from typing import Any, Self, TypeAlias

Spot: TypeAlias = tuple[float, float, float]


class Doubt(str):
    """A sentence on what may be wrong with a result, and on what to do about it.

    Attributes
    ----------
    kind : str
        A short name for the fault, such as "landmark" or "drift".
    place : (down, across, radius) or None
        Where the fault is, in fractions of the tile's size, as ``redo`` takes a spot. None if it
        affects the whole tile.
    remedy : str or None
        The name of the option that mends it. None if only another photo would.
    """

    kind: str
    place: Spot | None
    remedy: str | None

    def __new__(
        cls, text: str, kind: str = "", remedy: str | None = None, place: Spot | None = None
    ) -> Self:
        doubt = super().__new__(cls, text)
        doubt.kind, doubt.remedy, doubt.place = kind, remedy, place
        return doubt

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.kind, self.remedy, self.place)
