"""The offset map: how a file holds it, and the lookup that the shaders do."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from texcore.imageops.resampling import resized
from texcore.pixels.arrays import cast_like
from texcore.runtime.errors import InputError
from texcore.runtime.threads import in_threads
from texcore.runtime.types import Array, Shape

STEPS = 4096  # of an offset, across a tile
_STRIP_PIXELS = 2**15


class Window(NamedTuple):
    """In tiles."""

    top: float
    left: float
    height: float
    width: float

    @classmethod
    def checked(cls, given: Any) -> Window:
        try:
            window = cls(*map(float, given))
        except (TypeError, ValueError):
            window = cls(0, 0, 0, 0)
        if not (np.all(np.abs(window) < 1e9) and min(window[2:]) > 0):
            raise InputError(f"window must be (top, left, height, width) in tiles, got {given!r}")
        return window

    def places(self, shape: Shape) -> list[Array]:
        """The middles of a picture's rows, and of its columns."""
        sides = zip(self[:2], self[2:], shape, strict=True)
        return [
            start + (np.arange(count) + 0.5) * (length / count) for start, length, count in sides
        ]


class OffsetMap(NamedTuple):
    patches: Array  # (N, N): the number of the patch that each cell shows
    shifts: Array  # (patches, 2) uint16: down and across, in steps
    repeats: int

    def encoded(self) -> Array:
        """8-bit RGB, which every loader keeps. With alpha, some would change the colours.

        Red and green hold the upper 8 of the 12 bits across and down, and blue the lower 4 of each.
        """
        down, across = self.shifts.T
        colours = np.column_stack([across >> 4, down >> 4, (across & 15) << 4 | down & 15])
        return colours.astype(np.uint8).take(self.patches, axis=0)

    def draw(self, image: Array, shape: Shape, window: Window, soft: bool, threads: int) -> Array:
        planes = np.moveaxis(np.atleast_3d(image), 2, 0)
        seen = np.clip(np.rint(np.divide(shape, window[2:])), 1, image.shape[:2]).astype(int)
        if (seen != image.shape[:2]).any():  # as a mipmap does
            planes = resized(planes, tuple(seen), True, threads)
        texture = np.pad(np.moveaxis(planes, 0, 2), ((0, 1), (0, 1), (0, 0)), "wrap")
        rows, cols = (places % self.repeats for places in window.places(shape))
        out, step = np.empty((*shape, len(planes)), image.dtype), -(-_STRIP_PIXELS // shape[1])

        def fill(top: int) -> None:
            strip = self._strip(texture, rows[top : top + step], cols, soft)
            out[top : top + step] = cast_like(strip, image.dtype)

        in_threads(fill, range(0, shape[0], step), threads)
        return out.reshape(shape + image.shape[2:])

    def _strip(self, texture: Array, rows: Array, cols: Array, soft: bool) -> Array:
        count = len(self.patches)
        (top, down), (left, across) = (
            np.divmod(at * count / self.repeats - 0.5 * soft + 1e-9, 1) for at in (rows, cols)
        )
        corners = [
            self.patches[np.ix_((top.astype(int) + i) % count, (left.astype(int) + j) % count)]
            for i, j in np.ndindex(1 + soft, 1 + soft)
        ]

        def look_up(patches: Array, y: Array, x: Array) -> Array:
            shifts = self.shifts.take(patches, axis=0) / STEPS
            return bilinear(texture, y + shifts[..., 0], x + shifts[..., 1])

        strip = look_up(corners[0], rows[:, None], cols)
        y, x = np.nonzero(np.any([each != corners[0] for each in corners], axis=0))
        if len(y):
            weights = [a[y] * b[x] for a in (1 - down, down) for b in (1 - across, across)]
            strip[y, x] = sum(
                weight[:, None] * look_up(each[y, x], rows[y], cols[x])
                for weight, each in zip(weights, corners, strict=True)
            )
        return strip


def bilinear(texture: Array, y: Array, x: Array) -> Array:
    """Positions are in tiles. The texture repeats its first row and column at its end."""
    height, width = texture.shape[0] - 1, texture.shape[1] - 1
    y, x = y * height - 0.5, x * width - 0.5
    top, left = np.floor(y), np.floor(x)
    down, across = (
        (at - whole).astype(np.float32)[..., None] for at, whole in ((y, top), (x, left))
    )
    index = top.astype(int) % height * (width + 1) + left.astype(int) % width
    pixels = texture.reshape(-1, texture.shape[2])
    upper, lower = (
        pixels.take(at, axis=0) * (1 - across) + pixels.take(at + 1, axis=0) * across
        for at in (index, index + width + 1)
    )
    return upper + (lower - upper) * down
