"""The spaces between a photo and its tile, and the mapping from each of them to the photo.

Positions are (row, column) in every space.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

import numpy as np

from texcore.imageops.resampling import Field, positions
from texcore.runtime.types import Array

_LEAST_DEPTH = 0.05  # beyond the horizon, points stay finite
_FOCAL_LENGTH = 1.0  # in mean sides: a phone's main camera. A longer lens would foreshorten more.
_SCALES = 0.6, 2.5  # photo pixels along a surface pixel: beyond these it is too soft or too harsh
_NODES = 96


class OnSurface:
    """The flat surface, in units about as large as the photo's pixels."""


class InView:
    """Pixels of a small picture of the surface, from which something is estimated."""


class InFlatImage:
    """Pixels of the surface at the tile's own scale, before any patch is moved."""


Space = TypeVar("Space", OnSurface, InView, InFlatImage)
Other = TypeVar("Other", OnSurface, InView, InFlatImage)


@dataclass(frozen=True, eq=False)
class Warp(Generic[Space]):
    """Takes (..., 2) positions in its space to the photo: by `inner`, `bend` and `outer` in turn.

    The matrices are homographies on (row, column, 1). `bend` undoes gentle warping.
    """

    outer: Array = field(default_factory=lambda: np.eye(3))
    bend: Field | None = None
    inner: Array = field(default_factory=lambda: np.eye(3))

    def __call__(self, points: Array) -> Array:
        points = projected(self.inner, points)
        return projected(self.outer, self.bend(points) if self.bend else points)

    def after(self, matrix: Array) -> Warp[Space]:
        """The warp that first applies this homography."""
        return replace(self, inner=self.inner @ matrix)

    def into(self, _: type[Other], pixel: Array | float, corner: Array | float = 0) -> Warp[Other]:
        """For an image whose first pixel is at `corner` in this space, and is of this size."""
        return Warp(self.outer, self.bend, self.inner @ affine(np.eye(2) * pixel, corner))


def affine(linear: Array, shift: Array | float = 0) -> Array:
    matrix = np.eye(3)
    matrix[:2, :2], matrix[:2, 2] = linear, shift
    return matrix


def projected(matrix: Array, points: Array) -> Array:
    rows, cols, depth = (points[..., 0] * a + points[..., 1] * b + c for a, b, c in matrix)
    return np.stack([rows, cols], axis=-1) / np.maximum(depth, _LEAST_DEPTH)[..., None]


def tilted(tilt: Array, shape: tuple[int, ...]) -> Warp[OnSurface]:
    """A camera's view of a plane, whose origin is at the photo's centre and keeps its area there.

    `tilt` is how much nearer the plane comes, downward and across, over the photo's mean side,
    with its sign turned. A slanted plane is also foreshortened along that direction.
    """
    leaning, steepness = np.eye(3), float(np.hypot(*tilt))
    leaning[2, :2] = tilt / np.sqrt(shape[0] * shape[1])
    cosine = 1 / np.hypot(1, _FOCAL_LENGTH * steepness)
    along = np.outer(tilt, tilt) / (steepness**2 or 1)
    foreshortening = (np.eye(2) + (cosine - 1) * along) / np.sqrt(cosine)
    return Warp(affine(np.eye(2), np.divide(shape, 2)) @ leaning @ affine(foreshortening))


def between_corners(corners: Array) -> tuple[Warp[OnSurface], Array]:
    """The warp of a rectangle, whose centre is the origin, and its height and width."""
    top, right, bottom, left = np.hypot(*(np.roll(corners, -1, axis=0) - corners).T)
    size = np.array([left + right, top + bottom]) / 2
    flat = np.column_stack([np.array([(-1, -1), (-1, 1), (1, 1), (1, -1)]) * size / 2, np.ones(4)])
    equations = np.zeros((2, 4, 8))
    for axis in (0, 1):
        equations[axis, :, 3 * axis : 3 * axis + 3] = flat
        equations[axis, :, 6:] = -flat[:, :2] * corners[:, axis, None]
    solution = np.linalg.solve(equations.reshape(8, 8), corners.T.ravel())
    return Warp(np.append(solution, 1).reshape(3, 3)), size


def largest_rectangle(
    warp: Warp[OnSurface], shape: tuple[int, ...], limit: Array | None = None
) -> tuple[Array, Array]:
    """The corner and size of the largest that a photo of this shape shows well.

    With a `limit`, it stays that near to the origin. It is found on a coarse grid, and then on
    one that just spans it.
    """
    low, high = np.full(2, -1.0 * max(shape)), np.full(2, 1.0 * max(shape))
    for nodes in (_NODES, 2 * _NODES):
        rows, cols = np.linspace(low, high, nodes).T
        step = (high - low) / (nodes - 1)
        points = warp(positions(rows, cols))
        valid = (points >= 0) & (points <= shape)
        if limit is None:
            down, across = np.gradient(points, *step, axis=(0, 1))
            area = down[..., :1] * across[..., 1:] - down[..., 1:] * across[..., :1]
            valid &= (area > _SCALES[0] ** 2) & (area < _SCALES[1] ** 2)
        else:
            valid &= np.abs(projected(np.linalg.inv(warp.outer), points)) <= limit
        top, left, bottom, right = _largest_block(valid[..., 0] & valid[..., 1])
        corner, end = np.array([rows[top], cols[left]]), np.array([rows[bottom], cols[right]])
        low, high = corner - step, end + step
    return corner, np.maximum(end - corner, 1)


def _largest_block(valid: Array) -> tuple[int, int, int, int]:
    """The first and last rows and columns of the largest rectangle of True."""
    columns = np.arange(valid.shape[1])
    lefts = valid.argmax(axis=1)
    ended = ~valid & (columns >= lefts[:, None])
    rights = np.where(ended.any(axis=1), ended.argmax(axis=1), len(columns)) - 1
    heights = np.arange(len(valid)) - np.arange(len(valid))[:, None]  # [top, bottom]
    left = np.maximum.accumulate(np.where(heights >= 0, lefts, 0), axis=1)
    right = np.minimum.accumulate(np.where(heights >= 0, rights, len(columns) - 1), axis=1)
    areas = np.maximum(right - left, 0) * np.maximum(heights, 0)
    top, bottom = divmod(int(areas.argmax()), len(valid))
    return top, int(left[top, bottom]), bottom, int(max(right[top, bottom], left[top, bottom]))
