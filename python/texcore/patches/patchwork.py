"""A finished arrangement of patches, which can be drawn from any map of the exemplars."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from texcore._kernels import rendering
from texcore.imaging.normals import keeping_length, zero_of
from texcore.imaging.pixels import Array, cast_like, distinct
from texcore.patches.atlas import Atlas
from texcore.patches.board import FIXED, Board

_MOST_LABELS = 16
_BAND_PIXELS = 2**20  # drawn at a time, which bounds the memory and lets Ctrl-C in


class Finish(NamedTuple):
    heal: bool
    feather: bool = True  # if the patchwork has it
    normal: str | None = None


class Arrangement(Protocol):
    def source(self) -> Array: ...
    def draw(self, images: Sequence[Array], finish: Finish, threads: int) -> Array: ...


@dataclass(frozen=True)
class Patchwork:
    atlas: Atlas
    board: Board
    reach: float  # of healing, in pixels
    feather: bool = False

    def source(self) -> Array:
        coordinates = self.atlas.assemble([sheet.coordinates() for sheet in self.atlas.sheets])
        return rendering.gather(coordinates, self.board.source, 1)

    def draw(self, images: Sequence[Array], finish: Finish, threads: int) -> Array:
        atlas = self.atlas.of(images, finish.normal)
        self.atlas.require_finite(atlas, images, "other_map")
        picture = rendering.gather(atlas, self.board.source, threads)
        if finish.heal and atlas.dtype.kind != "b":
            self._heal(picture, atlas, finish.normal is not None, threads)
        if finish.feather and self.feather:
            self._feather(picture, atlas, threads)
        return picture.reshape(self.board.shape + images[0].shape[2:])

    def _heal(self, picture: Array, atlas: Array, is_normal: bool, threads: int) -> None:
        channels = np.ascontiguousarray(np.moveaxis(atlas, 2, 0))
        low, high = channels.min(axis=(1, 2)), channels.max(axis=(1, 2))
        # A channel of two values is a cut-out, and must stay one.
        two_valued = [
            ((c == a) | (c == b)).all() for c, a, b in zip(channels, low, high, strict=True)
        ]
        # Floats may be too large or too small for single precision.
        scale = float(np.abs(channels).max()) or 1.0 if atlas.dtype.kind == "f" else 1.0
        planes = (channels if scale == 1 else channels / np.float64(scale)).astype(np.float32)
        planes[two_valued] = 0
        zero = zero_of(atlas) if is_normal else 0
        if is_normal:  # a turned vector may leave one channel's range, but not the encoding's
            extent = zero or max(float(high[:3].max()), 1)
            low[:3] = np.minimum(low[:3], zero - extent)
            high[:3] = np.maximum(high[:3], zero + extent)
        height, width = self.board.shape
        tile = rendering.healing_tile(self.reach)
        band = tile * max(_BAND_PIXELS // (tile * width), 1)
        for top in range(0, height, band):
            rows = picture[top : top + band]
            change = rendering.heal(planes, self.board, self.reach, top, len(rows), threads)
            if scale != 1:
                change = change * np.float64(scale)
            if is_normal:
                change = keeping_length(rows, change, zero)
            _add_within(rows, change, low, high, self.board.state[top : top + band] == FIXED)

    def _feather(self, picture: Array, atlas: Array, threads: int) -> None:
        margin = int(self.board.wraps)
        source = np.pad(self.board.source, margin, "wrap")
        inner = (slice(margin, -margin or None),) * 2
        for channel in range(atlas.shape[2]):
            change = rendering.feather(atlas[..., channel].astype(np.float32), source, threads)
            picture[..., channel] = cast_like(picture[..., channel] + change[inner], atlas.dtype)


def holds_labels(images: Sequence[Array]) -> bool:
    """Whether values between the images' own would mean nothing."""
    for image in images:
        if image.dtype.kind == "b" or (image.dtype.kind != "f" and image.dtype.char not in "BH"):
            continue
        for stride in (16, 1):  # a photo gives itself away in a small sample
            channels = np.moveaxis(np.atleast_3d(image)[::stride, ::stride], 2, 0)
            if any(len(distinct(channel)) > _MOST_LABELS for channel in channels):
                return False
    return True


def _add_within(pixels: Array, change: Array, low: Array, high: Array, fixed: Array) -> None:
    flat = pixels.reshape(len(pixels), -1)  # long rows make for fast loops
    values = change.reshape(flat.shape).astype(np.result_type(change, pixels), copy=False)
    values += flat
    if pixels.dtype.kind != "f":
        np.rint(values, out=values)
    np.maximum(values, np.tile(low, pixels.shape[1]).astype(values.dtype), out=values)
    np.minimum(values, np.tile(high, pixels.shape[1]).astype(values.dtype), out=values)
    if fixed.any():
        np.copyto(pixels, values.reshape(pixels.shape), "unsafe", where=~fixed[..., None])
    else:
        flat[:] = values
