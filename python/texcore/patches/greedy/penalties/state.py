"""All the penalties of one output, as one weighted sum of planes for the search."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from texcore.imageops.filters import window_sums
from texcore.imageops.resampling import shrunk_planes
from texcore.patches.greedy.penalties.usage import Usage
from texcore.runtime.types import Array, Shape


class PlacePenalty(Protocol):
    """A cost that depends on both the patch and the place where it would go.

    The cost is the sum of `planes` at the patch's corner, each times the place's own factor.
    """

    def planes(self, patch: Shape) -> Array: ...
    def factors(self, places: Array) -> Array: ...
    def shifted(self, origin: Shape) -> PlacePenalty: ...


@dataclass(frozen=True)
class Price:
    """The mean of a plane under the patch, wherever it goes."""

    plane: Array
    reduction: int

    def planes(self, patch: Shape) -> Array:
        window = patch[0] // self.reduction, patch[1] // self.reduction
        sums = window_sums(shrunk_planes(self.plane[None], self.reduction)[0], window)
        return ((sums - sums.min()) / (window[0] * window[1]))[None].astype(np.float32)

    def factors(self, places: Array) -> Array:
        return np.ones((len(places), 1))

    def shifted(self, origin: Shape) -> Price:
        return self


@dataclass(frozen=True)
class PenaltyState:
    """It outlives a pass, so that a later pass keeps the same phase and count of use."""

    usage: Usage
    by_place: Sequence[PlacePenalty]

    def restarted(self, origin: Shape) -> PenaltyState:
        """For an output that starts at `origin` on a larger plane, and has used nothing yet."""
        shifted = [penalty.shifted(origin) for penalty in self.by_place]
        return PenaltyState(self.usage.afresh(), shifted)

    def planes(self, patch: Shape, corners: tuple[int, ...], use_cost: float) -> Array:
        """If use has a cost, the first plane is left for it, since it changes with every batch."""
        use = np.zeros((int(use_cost > 0), *corners), np.float32)
        return np.vstack([use, *(penalty.planes(patch) for penalty in self.by_place)])

    def factors(self, places: Array, use_cost: float) -> Array:
        use = np.full((len(places), int(use_cost > 0)), use_cost)
        others = (penalty.factors(places) for penalty in self.by_place)
        return np.hstack([use, *others], dtype=np.float32)
