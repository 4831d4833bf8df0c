"""The plan for a picture that is already the tile."""

from __future__ import annotations

import numpy as np

from texcore.photos.plans.organic import Organic
from texcore.photos.plans.sizing import Sizing


class Exact(Organic):
    """It tiles as it is, or the user has said how many periods it holds.

    1. `fit` takes all of it.
    2. `arrange` patches only its blemishes, and any edges that fail to meet after all.
    """

    def fit(self, rng: np.random.Generator) -> Sizing:
        return Sizing(self.request.shape or self.own_shape(), self.longest)
