"""One image that holds every exemplar, so that one number names any source pixel."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from texcore.pixels.arrays import channel_count, require_finite
from texcore.pixels.normals import turn_normals
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array, Shape

MAX_ATLAS_PIXELS = 2**31 - 1


@dataclass(frozen=True, eq=False)
class AtlasEntry:
    """A rectangle of one exemplar, mirrored if `flipped` and then turned anticlockwise."""

    exemplar: int
    rows: slice
    cols: slice
    turns: int = 0
    flipped: bool = False
    usable: Array | None = None  # which pixels of the rectangle a patch may hold, if not all
    nearest_valid: Array | None = None  # (2, H, W): the pixel that is read in each one's place
    wraps: bool = False  # whether it is a tile, whose gutter shows its opposite edge

    @classmethod
    def whole(cls, exemplar: int, shape: tuple[int, ...]) -> AtlasEntry:
        return cls(exemplar, slice(0, shape[0]), slice(0, shape[1]))

    @property
    def shape(self) -> Shape:
        height, width = self.rows.stop - self.rows.start, self.cols.stop - self.cols.start
        return (width, height) if self.turns % 2 else (height, width)

    def cut_from(self, images: Sequence[Array], normal: str | None = None) -> Array:
        """`normal` names the convention of a normal map, whose vectors then turn too."""
        where = (self.rows, self.cols) if self.nearest_valid is None else tuple(self.nearest_valid)
        part = self.orient(images[self.exemplar][where])
        return turn_normals(part, self.turns, self.flipped, normal) if normal else part

    def usable_pixels(self) -> Array:
        return np.ones(self.shape, bool) if self.usable is None else self.orient(self.usable)

    def orient(self, crop: Array) -> Array:
        return np.rot90(crop[:, ::-1] if self.flipped else crop, self.turns)

    def coordinates(self) -> Array:
        """Each pixel's exemplar, row and column."""
        rows, cols = (
            np.ogrid[self.rows, self.cols] if self.nearest_valid is None else self.nearest_valid
        )
        parts = np.broadcast_arrays(self.exemplar, rows, cols)
        return self.orient(np.stack(parts, axis=2, dtype=np.int32))


class Atlas:
    """Entries side by side, each in a gutter of one pixel that repeats its edge.

    The gutter lets a kernel ask how any pixel's patch would have continued.
    """

    def __init__(self, entries: Sequence[AtlasEntry]) -> None:
        self.entries = tuple(entries)
        width = max(entry.shape[1] for entry in entries) + 2
        self.corners: list[Shape] = []
        top = left = bottom = 0
        for entry in entries:
            if left + entry.shape[1] + 2 > width:
                top, left = bottom, 0
            self.corners.append((top + 1, left + 1))
            left += entry.shape[1] + 2
            bottom = max(bottom, top + entry.shape[0] + 2)
        self.shape = bottom, width
        self.size = bottom * width
        if self.size > MAX_ATLAS_PIXELS:
            raise InputError(
                f"the exemplars take {self.size:,} pixels, and the limit is {MAX_ATLAS_PIXELS:,}"
            )

    def of(self, images: Sequence[Array], normal: str | None = None) -> Array:
        """(H, W, C), from one image for each exemplar."""
        return self.assemble([entry.cut_from(images, normal) for entry in self.entries])

    def require_finite(self, pixels: Array, images: Sequence[Array], name: str) -> None:
        """Check an atlas made from `images`, whose hidden pixels may hold anything."""
        if pixels.dtype.kind == "f" and not np.isfinite(pixels).all():
            for image in images:
                require_finite(image, name)

    def coordinates(self) -> Array:
        """(H, W, 3): each pixel's exemplar, row and column."""
        return self.assemble([entry.coordinates() for entry in self.entries])

    def index(self, entry: int) -> Array:
        """The place in the flattened atlas of each pixel of a entry."""
        (top, left), (height, width) = self.corners[entry], self.entries[entry].shape
        rows, cols = np.ogrid[top : top + height, left : left + width]
        return np.add(rows * self.shape[1], cols, dtype=np.int32)

    def assemble(self, parts: Sequence[Array]) -> Array:
        """(H, W, C), from one part for each entry."""
        atlas = np.empty((*self.shape, channel_count(parts[0])), parts[0].dtype)
        if len(parts) > 1:
            atlas[:] = parts[0][0, 0]  # gaps must not widen the range of values
        for part, entry, (top, left) in zip(parts, self.entries, self.corners, strict=True):
            slot = atlas[top - 1 : top + part.shape[0] + 1, left - 1 : left + part.shape[1] + 1]
            slot[1:-1, 1:-1] = np.atleast_3d(part)
            before, after = (-2, 1) if entry.wraps else (1, -2)
            slot[0], slot[-1] = slot[before], slot[after]
            slot[:, 0], slot[:, -1] = slot[:, before], slot[:, after]
        return atlas

    def allowed_corners(self, patch: Shape) -> Array:
        """Where a patch may start: on one entry, with every pixel usable."""
        allowed = np.zeros((self.shape[0] - patch[0] + 1, self.shape[1] - patch[1] + 1), np.uint8)
        for entry, (top, left) in zip(self.entries, self.corners, strict=True):
            fits = patch_fits(entry.usable_pixels(), patch)
            allowed[top : top + fits.shape[0], left : left + fits.shape[1]] = fits
        return allowed


def patch_fits(usable: Array, patch: Shape) -> Array:
    """For each corner of a patch inside the image, whether all its pixels are usable."""
    fits = usable
    for side in patch:
        covered = 1
        while covered < side:
            shift = min(covered, side - covered)
            fits = fits[shift:] & fits[:-shift]
            covered += shift
        fits = fits.T
    return fits
