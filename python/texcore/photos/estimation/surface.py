"""All that is estimated about the surface in a photo."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from texcore.imageops.resampling import Field, interpolated
from texcore.photos.estimation.blemishes import find_blemishes
from texcore.photos.estimation.geometry import LEAST_SIDE, Geometry
from texcore.photos.estimation.lighting import Lighting, estimate_lighting
from texcore.photos.estimation.photo import Photo, View, marked_at
from texcore.photos.estimation.verdicts import Declined
from texcore.photos.estimation.warp import InView
from texcore.pixels.axes import Axes
from texcore.runtime.types import Array, Shape

_VIEW_SIDE = 330
_CAUTION = 0.2


@dataclass(frozen=True, eq=False)
class Surface:
    """Its grids all span the geometry's rectangle."""

    photo: Photo
    geometry: Geometry
    view: View  # evenly lit
    lighting: Lighting | None  # what is to be applied
    blemishes: Array  # a grid of booleans

    @classmethod
    def of(
        cls, photo: Photo, geometry: Geometry, equalize: float, clean: float, axes: Axes
    ) -> Surface:
        view = photo.view(geometry.warp, np.zeros(2), geometry.size, _VIEW_SIDE)
        lighting, blemishes = None, np.zeros((1, 1), bool)
        if min(view.weights.shape) < LEAST_SIDE / 2 or view.weights.mean() < 0.02:
            return cls(photo, geometry, view, lighting, blemishes)
        # A scan's knots and stains are meant, and a pattern of few periods is all rare parts.
        is_cautious = all(geometry.seamless) or any(geometry.pattern.periods > geometry.size / 3)
        if equalize or clean:  # blemishes stand out against even light, even if it is not wanted
            light = estimate_lighting(view, axes, is_cautious)
            if not isinstance(light, Declined):
                view, lighting = light.applied(view), light.weakened(equalize) if equalize else None
        if clean:
            blemishes = find_blemishes(view, clean * (_CAUTION if is_cautious else 1), axes)
            cells = geometry.warp.into(InView, geometry.size / blemishes.shape)
            blemishes &= ~photo.kept_at(cells, (blemishes.shape[0], blemishes.shape[1]))
        return cls(photo, geometry, view, lighting, blemishes)

    def blemished(self, on_surface: Field, shape: Shape) -> Array:
        return marked_at(self.blemishes, self.geometry.size, on_surface, shape)

    def tones(self, points: Array) -> Array:
        """At points of the surface, the gains and offsets that even out the photo's own values."""
        assert self.lighting is not None
        at = points * self.lighting.gains.shape[1:] / self.geometry.size
        gains, offsets = (interpolated(planes, at) for planes in self.lighting[:2])
        black, span = self.photo.range
        offsets = offsets * span + black * (1 - gains)
        alpha = np.ones((*points.shape[:-1], int(self.photo.has_alpha)))
        return np.concatenate([gains, alpha, offsets, 0 * alpha], axis=-1)
