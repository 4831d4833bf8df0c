"""The steps from a photo to a tile, which `prepare` shares but for closing the edges."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from texcore.imageops.filters import window_sums
from texcore.imageops.periodicity.pattern import is_streaky
from texcore.imageops.resampling import Field
from texcore.methods.tiling.arrangement import RULED_OVERLAP, Task, grown, kept_in_place, redone
from texcore.methods.tiling.doubts import doubts_about
from texcore.methods.tiling.findings import Findings
from texcore.methods.tiling.rendering import Flattening, PhotoResult, shifts_of
from texcore.methods.tiling.request import WINDOW, Request
from texcore.methods.tiling.sizing import Side, Sizing, sized
from texcore.patches.exemplars import Exemplars
from texcore.patches.patch_result import PatchResult, RenderOptions
from texcore.patches.structure import edges_agree, object_depth, outlines_meet, structure_maps
from texcore.pixels.axes import Axes
from texcore.pixels.conversion import luminance
from texcore.pixels.missing import without_missing
from texcore.pixels.storage import Stored
from texcore.preparation.geometry import estimate_geometry
from texcore.preparation.photo import BRIGHTEST, Photo
from texcore.preparation.surface import Surface
from texcore.preparation.warp import InFlatImage
from texcore.runtime.run import Run
from texcore.runtime.types import Array, Shape

STEPS = 10
_SEARCH_SIDE = 520  # patches are arranged on a copy of about this size
_DRAFT_SIDE = 1100  # at most
_LEAST_USABLE = 0.05  # of the photo
_SCAN_MARGIN = 0.3  # how far a seamless scan is continued, so that patches may cross its edges
_FINE_PERIOD = 12  # in cells: below it, shifts are snapped to the lattice


class Outcome(NamedTuple):
    image: Array
    result: PhotoResult
    findings: Findings


def run_steps(request: Request, run: Run) -> Outcome:
    photo = Photo(request.image, request.usable, run.threads, request.no_blemishes())
    if request.clean and request.blend and not request.periods:
        photo = photo.unframed(request.tileable or Axes.of(True))
    geometry = estimate_geometry(photo, request.straighten, request.corners, request.periods)
    equalize = request.equalize * request.blend
    surface = Surface.of(photo, geometry, equalize, request.clean, request.tileable)
    sizing = sized(surface, request, run.rng)
    run.advance(4)

    cells = _Cells.of(surface, sizing, request)
    small = cells.flattening().small(photo.stored, run.threads, cells.tones())
    task = _task(cells, small, request, run)
    with run.part(4, 1):
        arranged = (grown if sizing.is_grown else kept_in_place)(task, run)
    if request.redo:
        arranged = redone(task, arranged, request.redo, run)

    shape = request.final_shape(sizing.shape)
    result, tones = cells.result(arranged, cells.tile if request.draft else shape)
    image = result.rendered(photo.stored, RenderOptions(request.blend), run.threads, tones, small)

    doubts = doubts_about(surface, request, task, arranged)
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=3)
    result = replace(result, usable=request.usable)
    return Outcome(image, result, Findings(surface, sizing, shape, doubts))


@dataclass(frozen=True, eq=False)
class _Cells:
    """The small copy of the flat image, on which patches are arranged."""

    surface: Surface
    sizing: Sizing
    tile: Shape  # the tile's sides, in cells
    corner: Array  # of the copy, on the surface
    extent: Array
    wraps: bool  # whether it is a seamless scan, which goes on beyond its edges

    @classmethod
    def of(cls, surface: Surface, sizing: Sizing, request: Request) -> _Cells:
        size, pixel, wraps = surface.geometry.size, sizing.pixel, all(request.closed_axes(surface))
        lengths, corner, extent = pixel * sizing.shape, np.zeros(2), size
        if sizing.is_grown:
            extent = size * (1 + _SCAN_MARGIN * wraps)
        else:
            extent = np.minimum(size, WINDOW * lengths)
            corner = np.clip(sizing.start - (extent - lengths) / 2, 0, size - extent) // 1
        if sizing.is_ruled and not wraps:  # so that a cell at the photo's edge can be a patch too
            margin = np.ceil([RULED_OVERLAP * side.joints[1] for side in sizing.sides])
            corner, extent = corner - margin, extent + 2 * margin
        reduction = max(round(np.sqrt(np.prod(np.minimum(extent, size) / pixel)) / _SEARCH_SIDE), 1)
        if request.draft:
            reduction = max(reduction, int(np.ceil(np.sqrt(np.prod(sizing.shape)) / _DRAFT_SIDE)))
        tile = _whole(np.rint(np.divide(sizing.shape, reduction)))
        return cls(surface, sizing, tile, corner, extent, wraps)

    @property
    def cell(self) -> Array:
        """The height and width of a cell on the surface."""
        return self.sizing.pixel * self.sizing.shape / self.tile

    def flattening(self, shape: Shape | None = None) -> Flattening:
        """For a tile of this shape. By default, for one with a pixel for each cell."""
        pixels = np.divide(shape or self.tile, self.tile)
        warp = self.surface.geometry.warp.into(InFlatImage, self.cell / pixels, self.corner)
        flat = _whole(np.ceil(self.extent / self.cell * pixels - 1e-6))
        return Flattening(
            warp,
            self.surface.photo.shape,
            flat,
            pixels,
            self.wraps,
            _whole(self.extent / self.cell),
        )

    def on_surface(self, points: Array) -> Array:
        points = self.corner + points * self.cell
        return (
            points % self.surface.geometry.size if self.wraps and self.sizing.is_grown else points
        )

    def tones(self, pixels: Array | float = 1) -> Field | None:
        """What evens out the light, for an image with this many pixels to a cell."""
        if self.surface.lighting is None:
            return None
        return lambda at: self.surface.tones(self.on_surface(at / pixels))

    def result(self, arranged: PatchResult, shape: Shape) -> tuple[PhotoResult, Field | None]:
        flattening, pattern = self.flattening(shape), self.surface.geometry.pattern
        waves = pattern.frequencies * self.cell
        is_fine = shape != self.tile and np.hypot(*waves.T).min(initial=np.inf) > 1 / _FINE_PERIOD
        shifts = shifts_of(arranged, flattening.cell, waves[: 2 * is_fine] / flattening.cell)
        is_wood = pattern.kind == "rows" and is_streaky(self.surface.view.grey, pattern.axis)
        grain = 1 - pattern.axis if pattern.kind == "grain" or is_wood else None
        return PhotoResult(flattening, arranged, shifts, shape, grain), self.tones(flattening.cell)


def _task(cells: _Cells, small: Array, request: Request, run: Run) -> Task:
    surface, cell, photo = cells.surface, cells.cell, cells.surface.photo
    black, span = np.divide(photo.range, photo.stored.white, dtype=np.float32)
    image = ((small - black) / span).clip(0, BRIGHTEST)
    maps = []
    for number, extra in enumerate(request.maps):
        if extra.weight:
            stored = Stored.of(without_missing(extra.image[0], request.usable, f"map {number}"))
            layer = cells.flattening().small(stored, run.threads, None, extra.normal)
            maps.append(replace(extra, image=[layer]))
    colours = np.ascontiguousarray(np.moveaxis(image[..., : photo.colour_count], 2, 0))
    down, across = (
        Side(
            (side.start - corner) / size,
            side.length / size,
            side.periods,
            side.joints / size,
            (side.sources - corner) / size,
        )
        for side, corner, size in zip(cells.sizing.sides, cells.corner, cell, strict=True)
    )
    pattern = surface.geometry.pattern.in_pixels_of(cell)
    depth = (
        _cell_depth(down, across, image.shape) if cells.sizing.is_ruled else object_depth(colours)
    )
    closed = in_step = request.closed_axes(surface)
    if request.periods:  # the user says that the edges meet, so it takes evidence that they do not
        in_step = outlines_meet(grey := luminance(colours))
        closed = Axes(*np.logical_and(in_step, edges_agree(grey)).tolist())
    is_whole = np.abs(cell * cells.tile - surface.geometry.size) < 1
    return Task(
        Exemplars(
            [image],
            [_usable(cells, image.shape[:2], request.usable is not None)],
            maps + structure_maps(colours, pattern),
            None,
            depth,
            pattern,
        ),
        cells.tile,
        (down, across),
        pattern,
        request.tileable,
        Axes(*(is_whole & closed).tolist()),
        Axes(*(is_whole & in_step).tolist()),
        _whole(np.rint(surface.geometry.size / cell))
        if cells.wraps and cells.sizing.is_grown
        else None,
    )


def _cell_depth(down: Side, across: Side, shape: tuple[int, ...]) -> Array:
    """Between ruled joints lies one object, whatever is drawn on it."""
    distances = [
        np.abs(
            (np.arange(length) + 0.5 - side.start + side.joints[1] / 2) % side.joints[1]
            - side.joints[1] / 2
        )
        for side, length in zip((down, across), shape[:2], strict=True)
    ]
    return np.clip(np.minimum.outer(*distances) / 2 - 0.25, 0, 1).astype(np.float32)


def _usable(cells: _Cells, shape: Shape, is_masked: bool) -> Array | None:
    """The cells that may be kept or copied. None for all."""
    surface, photo = cells.surface, cells.surface.photo
    if photo.usable is None and not surface.blemishes.any():
        return None
    allowed = np.ones(shape, bool)
    if photo.usable is not None and (is_masked or not cells.sizing.is_ruled):  # grout is no frame
        allowed = photo.usable_at(lambda at: surface.geometry.warp(cells.on_surface(at)), shape)
        reach = 2 * (surface.geometry.is_warped or bool(np.any(cells.cell != 1)))  # of the filters
        allowed = window_sums(np.pad(~allowed, reach, "edge"), (2 * reach + 1,) * 2) == 0
    usable = allowed & ~surface.blemished(cells.on_surface, shape)
    return usable if usable.mean() > _LEAST_USABLE else allowed if allowed.any() else None


def _whole(size: Array) -> Shape:
    return max(int(size[0] + 1e-6), 1), max(int(size[1] + 1e-6), 1)
