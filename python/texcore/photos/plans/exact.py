"""The plan for a picture that is already the tile."""

from __future__ import annotations

import numpy as np

from texcore.imageops.edges import Edge, Edges, evidence_of
from texcore.photos.estimation.surface import Surface
from texcore.photos.plans.organic import Organic
from texcore.photos.plans.sizing import Sizing
from texcore.photos.working_copy import WorkingCopy
from texcore.runtime.types import Shape


class Exact(Organic):
    """It tiles as it is, or the user has said how many periods it holds.

    1. `fit` takes all of it.
    2. `arrange` patches only its blemishes, and any edges that fail to meet after all.
    """

    def edges_of(self, copy: WorkingCopy) -> Edges:
        periods = self.request.periods
        if not periods:
            return super().edges_of(copy)
        if not is_continuous(self.surface, periods):
            return Edges(Edge.SEAMLESS, Edge.SEAMLESS)
        # The user says that they meet, so only broken outlines are evidence against it.
        return Edges(
            *(
                Edge.ALIGNED if each.broken < 0.7 and each.edge == Edge.OPEN else each.edge
                for each in evidence_of(copy.image)
            )
        )

    def fit(self, rng: np.random.Generator) -> Sizing:
        return Sizing(self.request.shape or self.own_shape(), self.longest)


def is_continuous(surface: Surface, periods: Shape) -> bool:
    """Whether the pattern runs on from one period into the next, and is not of separate slabs."""
    if max(periods) == 1 or max(periods) > 24:
        return True
    axis = int(np.argmax(periods))
    steps = np.abs(np.diff(surface.view.colours, axis=1 + axis)).mean(axis=(0, 2 - axis))
    borders = np.rint(np.arange(1, periods[axis]) * (len(steps) + 1) / periods[axis]).astype(int)
    near = (borders[:, None] + np.arange(-4, 3)).clip(0, len(steps) - 1)
    return bool(np.median(steps[near].max(axis=1)) < 1.05 * np.quantile(steps, 0.93))
