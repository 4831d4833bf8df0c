"""A photo, and the small views of it from which everything is estimated."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from texcore.imageops.blurs import weighted_blur
from texcore.imageops.edges import Edge, Edges, Evidence, evidence_of
from texcore.imageops.filters import gradients
from texcore.imageops.resampling import Field, resampled, shrunk
from texcore.photos.estimation.frames import frame_widths
from texcore.photos.estimation.verdicts import log
from texcore.photos.estimation.warp import InView, OnSurface, Warp
from texcore.pixels.axes import Axes
from texcore.pixels.conversion import luminance
from texcore.pixels.storage import Stored
from texcore.pixels.transparency import opaque_pixels
from texcore.runtime.types import Array, Shape

_OUTLIERS = 0.001  # the share of values at each end that may be hot or dead pixels
_COARSE_SIDE, _MOST_VARIETY = 160, 3
BRIGHTEST = 2  # times white: estimates see nothing brighter


class View(NamedTuple):
    colours: Array  # (C, H, W), from 0 for black to 1 for white
    weights: Array  # (H, W): 0 where the photo is unusable, clear or absent
    pixel: Array  # the height and width of one pixel on the surface

    @property
    def grey(self) -> Array:
        return luminance(self.colours)


class Photo:
    """`usable` marks the pixels that count, if not all do, and `kept` any that are no blemish."""

    def __init__(
        self, image: Array, usable: Array | None, threads: int, kept: Array | None = None
    ) -> None:
        self.stored, self.usable, self.kept, self.threads = Stored.of(image), usable, kept, threads
        self.shape: Shape = image.shape[0], image.shape[1]
        self.side = float(np.sqrt(image.shape[0] * image.shape[1]))
        channels = self.stored.values.shape[2]
        self.has_alpha = channels in (2, 4)
        self.colour_count = channels - self.has_alpha
        self._shrunk: dict[int, Array] = {1: self.stored.values}

    def unframed(self, axes: Axes) -> Photo:
        """A copy in which a plain, opaque frame is unusable, unless some of it is to be kept."""
        values = self.stored.values
        widths = frame_widths(
            values[..., : self.colour_count], axes, [e.has_line for e in self._evidence]
        )
        (top, bottom), (left, right) = widths
        if not np.any(widths):
            return self
        within = values[top : -bottom or None, left : -right or None]
        inside = np.pad(np.ones(within.shape[:2], bool), widths)
        is_kept = self.kept is not None and self.kept[~inside].any()
        if is_kept or not opaque_pixels(values[~inside][None]).all():
            return self
        # The frame is painted over, or filters would carry its colour into the estimates.
        image = self.stored.restored(np.pad(within, [*widths, (0, 0)], "symmetric"))
        usable = inside if self.usable is None else inside & self.usable
        return Photo(image, usable, self.threads, self.kept)

    @cached_property
    def edges(self) -> Edges:
        """Clear corners and frames would meet in any picture, and so count as open."""
        states = [evidence.edge for evidence in self._evidence]
        for axis in 0, 1:
            if self.usable is not None and self.usable.take([0, -1], axis).mean() <= 0.5:
                states[axis] = Edge.OPEN
        return Edges(*states)

    @cached_property
    def _evidence(self) -> list[Evidence]:
        small = self._shrunk_by(max(min(self.shape) // 256, 1))[0]
        return evidence_of(self.stored.values, small)

    @cached_property
    def is_texture(self) -> bool:
        """Whether it is about as busy all over as a surface is, and not a scene."""
        view = self.view(Warp(), np.zeros(2), np.array(self.shape, float), _COARSE_SIDE)
        slopes = np.hypot(*gradients(np.log(view.grey + 0.1)))
        energy = weighted_blur(slopes, view.weights, _COARSE_SIDE / 24)[view.weights > 0.5]
        low, high = np.quantile(energy, (0.15, 0.85)) + 0.01 if len(energy) else (1, 1)
        log.info("photo: its busiest parts are %.1f times as busy as its calmest", high / low)
        return bool(high < _MOST_VARIETY * low or min(self.shape) < _COARSE_SIDE)

    @cached_property
    def range(self) -> tuple[float, float]:
        """The value of black, and the distance from there to white."""
        step, white = max(int(self.side / 128), 1), self.stored.white
        colours = self.stored.values[::step, ::step, : self.colour_count]
        low, high = np.quantile(colours, (_OUTLIERS, 1 - _OUTLIERS)).tolist()
        if low >= -0.05 * white and 0.05 * white < high <= white:
            return 0, white
        return min(low, 0), high - min(low, 0) or 1

    def view(self, warp: Warp[OnSurface], corner: Array, size: Array, side: float) -> View:
        """A rectangle of the surface, with a mean side of at most `side` pixels."""
        pixel = max(np.sqrt(size.prod()) / side, 1)
        height, width = np.maximum(np.rint(size / pixel), 1).astype(int).tolist()
        shape, pixels = (height, width), size / (height, width)
        source_of = warp.into(InView, pixels, corner)
        # Shrunk a little further than asked, the view needs no wide filter, which is slow.
        image, factor = self._shrunk_by(int(np.ceil(pixel / 1.24)))
        values = resampled(image, lambda at: source_of(at) / factor, shape, threads=self.threads)
        planes, (black, span) = np.moveaxis(values, 2, 0), self.range
        weights = self.usable_at(source_of, shape).astype(np.float32)
        if self.has_alpha:
            weights *= np.clip(planes[-1] / self.stored.white, 0, 1)
        colours = np.subtract(planes[: self.colour_count], black, order="C") / np.float32(span)
        return View(colours.clip(0, BRIGHTEST), weights, pixels)

    def usable_at(self, source_of: Field, shape: Shape) -> Array:
        """Whether each pixel of a view lies inside the photo, and is usable there."""
        return marked_at(self._usable_cells, self.shape, source_of, shape)

    def kept_at(self, source_of: Field, shape: Shape) -> Array:
        if self.kept is None:
            return np.zeros(shape, bool)
        step = max(int(self.side / 1024), 1)
        return marked_at(self.kept[::step, ::step], self.shape, source_of, shape)

    def _shrunk_by(self, factor: int) -> tuple[Array, int]:
        """A copy that is about this many times smaller, and how many times smaller it is."""
        if factor > 6:  # the small copies all come from one, which saves passes over the photo
            factor = (factor + 2) // 4 * 4
        if factor not in self._shrunk:
            image, done = self._shrunk_by(4 if factor > 6 else 1)
            self._shrunk[factor] = shrunk(image, factor // done, self.threads)
        return self._shrunk[factor], factor

    @cached_property
    def _usable_cells(self) -> Array:
        if self.usable is None:
            return np.ones((1, 1), bool)
        marks = np.ascontiguousarray(self.usable).view(np.uint8)[..., None]
        return shrunk(marks, max(int(self.side / 1024), 1))[..., 0] == 1


def marked_at(grid: Array, size: Array | Shape, source_of: Field, shape: Shape) -> Array:
    """A grid of booleans that spans `size`, as an image of `shape` sees it. False beyond it."""
    scale, padded = np.divide(grid.shape, size), np.pad(grid, 1).astype(np.uint8, "C")[..., None]
    return resampled(padded, lambda at: source_of(at) * scale + 1, shape, nearest=True)[..., 0] > 0
