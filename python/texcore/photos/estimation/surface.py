"""All that is estimated about the surface in a photo."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from texcore.imageops.fitting import nearest_pixels
from texcore.imageops.periodicity.pattern import is_streaky
from texcore.imageops.resampling import Field, interpolated
from texcore.photos.estimation.blemishes import find_blemishes
from texcore.photos.estimation.geometry import LEAST_SIDE, Geometry
from texcore.photos.estimation.joints import Ruling
from texcore.photos.estimation.lighting import Lighting, estimate_lighting
from texcore.photos.estimation.photo import Photo, View, marked_at
from texcore.photos.estimation.verdicts import Declined
from texcore.photos.estimation.warp import InView
from texcore.pixels.axes import Axes
from texcore.runtime.doubts import Doubt
from texcore.runtime.types import Array, Shape

_VIEW_SIDE = 330
_CAUTION = 0.2
_LONG_BOARDS = 15  # times as much joint along them as across


@dataclass(frozen=True, eq=False)
class Surface:
    """Its grids all span the geometry's rectangle."""

    photo: Photo
    geometry: Geometry
    view: View  # evenly lit
    lighting: Lighting | None  # what is to be applied
    blemishes: Array  # a grid of booleans, which includes what glare hides
    doubts: tuple[Doubt, ...] = ()

    @classmethod
    def of(
        cls, photo: Photo, geometry: Geometry, equalize: float, clean: float, axes: Axes
    ) -> Surface:
        view = photo.view(geometry.warp, np.zeros(2), geometry.size, _VIEW_SIDE)
        lighting, blemishes = None, np.zeros((1, 1), bool)
        if min(view.weights.shape) < LEAST_SIDE / 2 or view.weights.mean() < 0.02:
            return cls(photo, geometry, view, lighting, blemishes)
        doubts = [geometry.doubt]
        # A scan's knots and stains are meant, and a pattern of few periods is all rare parts.
        is_cautious = all(geometry.seamless) or any(geometry.pattern.periods > geometry.size / 3)
        if equalize or clean:  # blemishes stand out against even light, even if it is not wanted
            light = estimate_lighting(view, axes, is_cautious)
            if isinstance(light, Declined):
                doubts.append(light.doubt if equalize else None)
            else:
                view, lighting = light.applied(view), light.weakened(equalize) if equalize else None
        if clean:
            strength = clean * (_CAUTION if is_cautious else 1)
            blemishes = find_blemishes(view, strength, axes)
            shape = len(view.weights), view.weights.shape[1]
            is_kept = photo.kept_at(geometry.warp.into(InView, view.pixel), shape)
            if (is_spared := is_kept & nearest_pixels(blemishes, shape)).any():
                # It makes its surroundings look rare too, and patches over those would cover it.
                rest = view._replace(weights=np.where(is_spared, 0, view.weights))
                blemishes = find_blemishes(rest, strength, axes)
        if lighting and lighting.burnt.any():
            shape = max(blemishes.shape, lighting.burnt.shape)
            blemishes = nearest_pixels(blemishes, shape) | nearest_pixels(lighting.burnt, shape)
        cells = geometry.warp.into(InView, geometry.size / blemishes.shape)
        blemishes &= ~photo.kept_at(cells, (blemishes.shape[0], blemishes.shape[1]))
        return cls(photo, geometry, view, lighting, blemishes, tuple(filter(None, doubts)))

    @cached_property
    def straight_joints(self) -> list[Array]:
        """For each axis, where level joints cross it."""
        geometry = self.geometry
        ruling = Ruling.of(
            self.photo, geometry.joints, geometry.warp, (np.zeros(2), geometry.size), steepest=0.01
        )
        # A running bond has lines across its courses too, but they are only half joint.
        least = 0.55 * max(lines.strengths.max(initial=0) for lines in ruling.lines)
        return [
            lines.middles[lines.strengths > least] * pixel
            for lines, pixel in zip(ruling.lines, ruling.pixel, strict=True)
        ]

    @cached_property
    def has_boards(self) -> bool:
        """Whether its rows are of wood, or have hardly any joints across them."""
        geometry, axis = self.geometry, self.geometry.pattern.axis
        if geometry.pattern.kind != "rows":
            return False
        shape = len(self.view.grey), self.view.grey.shape[1]
        joints = geometry.joints.over(geometry.warp.into(InView, self.view.pixel), shape)
        along, across = (np.square(np.diff(joints, axis=a)).sum() for a in (axis, 1 - axis))
        return is_streaky(self.view.grey, axis) or bool(along > _LONG_BOARDS * across)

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
