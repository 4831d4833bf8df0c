"""The small, flat and evenly lit copy of a photo on which patches are arranged."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from texcore.elements.finding import elements_at
from texcore.elements.joints import Joints
from texcore.elements.labels import nearness_to_joints
from texcore.imageops.filters import window_sums
from texcore.imageops.periodicity.pattern import Pattern
from texcore.imageops.repeat_signs import landmarks
from texcore.imageops.resampling import Field
from texcore.patches.exemplars import Exemplars, Map
from texcore.patches.patch_result import PatchResult, RenderOptions
from texcore.patches.structure import structure_maps
from texcore.photos.estimation.photo import BRIGHTEST
from texcore.photos.estimation.surface import Surface
from texcore.photos.estimation.warp import InFlatImage
from texcore.photos.plans.sizing import Side, Sizing
from texcore.photos.rendering import Flattening, OwnTones, PhotoResult, shifts_of
from texcore.photos.request import WINDOW, Request
from texcore.pixels.axes import NO_AXES
from texcore.pixels.missing import without_missing
from texcore.pixels.storage import Stored
from texcore.runtime.types import Array, Shape

_SIDE = 520  # about the copy's mean side
_DRAFT_SIDE = 1100  # at most
_LEAST_USABLE = 0.05  # of the photo
_SCAN_MARGIN = 0.3  # how far a seamless scan is continued, so that patches may cross its edges
_JOINTS_WEIGHT = 3  # against 1 for the colours
_FINE_PERIOD = 12  # in pixels of the copy: below it, shifts are snapped to the lattice


@dataclass(frozen=True, eq=False)
class WorkingCopy:
    """Lengths are in its own pixels, unless they are said to be on the surface."""

    surface: Surface
    sizing: Sizing
    request: Request
    threads: int
    tile: Shape  # the tile's height and width
    corner: Array  # on the surface
    extent: Array  # on the surface
    wraps: bool  # whether it is a seamless scan, which goes on beyond its edges

    @classmethod
    def of(
        cls,
        surface: Surface,
        sizing: Sizing,
        request: Request,
        threads: int,
        margin: Array | float = 0,
    ) -> WorkingCopy:
        size, pixel, wraps = surface.geometry.size, sizing.pixel, all(request.closed_axes(surface))
        lengths, corner, extent = pixel * sizing.shape, np.zeros(2), size
        if not sizing.is_grown:
            extent = np.minimum(size, WINDOW * lengths)
            corner = np.clip(sizing.start - (extent - lengths) / 2, 0, size - extent) // 1
        elif wraps:
            extent = size * (1 + _SCAN_MARGIN)
        if not wraps:
            corner, extent = corner - margin, extent + 2 * margin
        reduction = max(round(np.sqrt(np.prod(np.minimum(extent, size) / pixel)) / _SIDE), 1)
        if request.draft:
            reduction = max(reduction, int(np.ceil(np.sqrt(np.prod(sizing.shape)) / _DRAFT_SIDE)))
        tile = _whole(np.rint(np.divide(sizing.shape, reduction)))
        return cls(
            surface, sizing, request, threads, tile=tile, corner=corner, extent=extent, wraps=wraps
        )

    @property
    def pixel(self) -> Array:
        """The height and width of one pixel on the surface."""
        return self.sizing.pixel * self.sizing.shape / self.tile

    @cached_property
    def values(self) -> Array:
        """(H, W, C) floats, with the photo's white at 1."""
        return self.flattening().small(self.surface.photo.stored, self.threads, self.tones())

    @cached_property
    def image(self) -> Array:
        """The values, from the photo's own black to its own white."""
        photo = self.surface.photo
        black, span = np.divide(photo.range, photo.stored.white, dtype=np.float32)
        return ((self.values - black) / span).clip(0, BRIGHTEST)

    @cached_property
    def colours(self) -> Array:
        return np.ascontiguousarray(
            np.moveaxis(self.image[..., : self.surface.photo.colour_count], 2, 0)
        )

    @cached_property
    def pattern(self) -> Pattern:
        return self.surface.geometry.pattern.in_pixels_of(self.pixel)

    @cached_property
    def sides(self) -> list[Side]:
        return [
            side._replace(
                start=(side.start - corner) / pixel,
                length=side.length / pixel,
                joints=side.joints / pixel,
                sources=(side.sources - corner) / pixel,
            )
            for side, corner, pixel in zip(self.sizing.sides, self.corner, self.pixel, strict=True)
        ]

    @cached_property
    def joints(self) -> Joints:
        shape, joints = (self.image.shape[0], self.image.shape[1]), self.surface.geometry.joints
        return joints.found._replace(
            probability=joints.over(self.flattening().warp, shape, self.wraps)
        )

    @cached_property
    def ids(self) -> Array:
        return elements_at(self.joints, (self.image.shape[0], self.image.shape[1]), NO_AXES)

    @cached_property
    def landmarks(self) -> Array:
        return landmarks(self.colours)

    def sources_of(self, arranged: PatchResult) -> Array:
        """For each pixel of the tile, the flat index of the one in this copy that it shows."""
        rows, cols = np.divmod(arranged.output.source, arranged.atlas.shape[1])
        return np.ravel_multi_index((rows - 1, cols - 1), self.image.shape[:2], "clip")

    @property
    def start(self) -> Shape:
        return round(self.sides[0].start), round(self.sides[1].start)

    @property
    def scan(self) -> Shape | None:
        """If it shows a seamless scan that goes on past its edges, the shape of that scan."""
        is_continued = self.wraps and self.sizing.is_grown
        return _whole(np.rint(self.surface.geometry.size / self.pixel)) if is_continued else None

    def exemplars(self, depth: Array | None, usable: Array | None) -> Exemplars:
        maps = []
        for number, extra in enumerate(self.request.maps):
            if extra.weight:
                stored = Stored.of(
                    without_missing(extra.image[0], self.request.usable, f"map {number}")
                )
                layer = self.flattening().small(stored, self.threads, None, extra.normal)
                maps.append(replace(extra, image=[layer]))
        maps += structure_maps(self.colours, self.pattern)
        if self.joints.has_elements:
            maps.append(Map([nearness_to_joints(self.ids, NO_AXES)], _JOINTS_WEIGHT))
        return Exemplars(
            [self.image], [usable], maps, augment=None, depth=depth, pattern=self.pattern
        )

    def usable(self, within_frame: bool) -> Array | None:
        """The pixels that may be kept or copied, or None for all."""
        surface, photo, shape = (
            self.surface,
            self.surface.photo,
            (self.image.shape[0], self.image.shape[1]),
        )
        if photo.usable is None and not surface.blemishes.any():
            return None
        allowed = np.ones(shape, bool)
        if photo.usable is not None and within_frame:
            allowed = photo.usable_at(lambda at: surface.geometry.warp(self.on_surface(at)), shape)
            if surface.geometry.is_warped or np.any(self.pixel != 1):  # the filters reach further
                allowed = window_sums(np.pad(~allowed, 2, "edge"), (5, 5)) == 0
        usable = allowed & ~surface.blemished(self.on_surface, shape)
        if usable.mean() > _LEAST_USABLE:
            return usable
        return allowed if allowed.any() else None

    def flattening(self, shape: Shape | None = None) -> Flattening:
        """For a tile of this shape. By default, for this copy."""
        ratios = np.divide(shape or self.tile, self.tile)
        return Flattening(
            warp=self.surface.geometry.warp.into(InFlatImage, self.pixel / ratios, self.corner),
            photo_shape=self.surface.photo.shape,
            shape=_whole(np.ceil(self.extent / self.pixel * ratios - 1e-6)),
            cell=ratios,
            wraps=self.wraps,
            small_shape=_whole(self.extent / self.pixel),
        )

    def on_surface(self, points: Array) -> Array:
        points = self.corner + points * self.pixel
        return points % self.surface.geometry.size if self.scan else points

    def tones(self, ratios: Array | float = 1) -> Field | None:
        """What evens out the light, for an image with this many pixels to each of the copy's."""
        if self.surface.lighting is None:
            return None
        return lambda at: self.surface.tones(self.on_surface(at / ratios))

    def enlarged(self, arranged: PatchResult, shape: Shape) -> PhotoResult:
        """The arrangement, ready to be drawn at this shape."""
        flattening, pattern = self.flattening(shape), self.pattern
        is_fine = np.hypot(*pattern.frequencies.T).min(initial=np.inf) > 1 / _FINE_PERIOD
        waves = pattern.frequencies if is_fine and shape != self.tile else np.empty((0, 2))
        has_grain = pattern.kind == "grain" or self.surface.has_boards
        return PhotoResult(
            flattening,
            arranged,
            shifts=shifts_of(arranged, flattening.cell, waves / flattening.cell),
            shape=shape,
            grain_axis=1 - pattern.axis if has_grain else None,
            usable=self.request.usable,
        )

    def rendered(self, result: PhotoResult, damping: Array | None) -> Array:
        """The photo's own tile, evenly lit. `damping` is added to its colours."""
        photo, added = self.surface.photo, None
        if damping is not None:
            added = np.zeros((*self.tile, self.values.shape[2]), np.float32)
            added[..., : len(damping)] = np.moveaxis(damping, 0, 2) * photo.range[1]
        own = OwnTones(self.tones(result.flattening.cell), self.values, added)
        return result.rendered(photo.stored, RenderOptions(self.request.blend), self.threads, own)


def _whole(size: Array) -> Shape:
    return max(int(size[0] + 1e-6), 1), max(int(size[1] + 1e-6), 1)
