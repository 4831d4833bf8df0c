"""The scales of Algorithm 3: the exemplar at each, its grid of patches, and the zoom between."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from texcore.imageops.periodicity.mean_cell import MeanCell, Repeating
from texcore.imageops.pyramids import downsample_gaussian, shape_at, upsample_fft
from texcore.imageops.resampling import resampled
from texcore.imageops.trend import Trend
from texcore.patches.grid import PatchGrid
from texcore.pixels.axes import Axes
from texcore.runtime.types import Array, Shape

PYRAMID_SIGMA = 1.4  # of the blur between one scale and the next (eq. 9)
_ENDLESS = 2**14  # a tile's side that any pattern fits
_KERNEL_REACH = 4


class Scale(NamedTuple):
    level: int  # how many times the exemplar was halved
    exemplar: Array
    shape: Shape  # the part of the grid's extent that is kept
    grid: PatchGrid
    trend: Trend


def coarse_to_fine(
    exemplar: Array, shape: Shape, patches: list[tuple[int, int]], wraps: Axes, trend: Trend
) -> list[Scale]:
    """`patches` has the patch size and the overlap of each scale, from the finest."""
    scales = []
    for level, (patch_size, overlap) in enumerate(patches):
        if level:
            exemplar = downsample_gaussian(exemplar, PYRAMID_SIGMA)
        grid = PatchGrid.covering(shape, patch_size, overlap, wraps)
        if trend.axis is not None:
            grid = _ending_at(grid, trend.axis, shape[trend.axis])
        scales.append(Scale(level, exemplar, shape, grid, trend))
        shape = shape_at(grid.extent, 1)
    return scales[::-1]


def _ending_at(grid: PatchGrid, axis: int, length: int) -> PatchGrid:
    """Move the last patches back to the edge, or the end of a trend would be cropped away."""
    starts, extent = [grid.rows, grid.cols], list(grid.extent)
    extent[axis] = max(length, grid.patch[axis])
    starts[axis] = np.minimum(starts[axis], extent[axis] - grid.patch[axis])
    return replace(grid, rows=starts[0], cols=starts[1], extent=(extent[0], extent[1]))


def mean_cell(
    exemplar: Array, shape: Shape, wraps: Axes, rng: np.random.Generator
) -> MeanCell | None:
    """The exemplar's regular pattern, if it has one that fits the sides that wrap."""
    height, width = np.where(wraps, shape, _ENDLESS).tolist()
    return MeanCell.of(exemplar, (height, width) if wraps else None, rng)


def pattern_at(scale: Scale, cell: MeanCell) -> Repeating:
    """Lay the result of `mean_cell` over the scale's exemplar and its grid."""
    extent = scale.grid.extent
    if cell.cycles is not None:
        shown = np.where(scale.grid.tileable, 1, np.multiply(extent, 2**scale.level) / _ENDLESS)
        cell = cell._replace(cycles=cell.cycles * shown)
    return cell.laid_out(scale.exemplar, extent, scale.level)


def zoomed_by_fft(planes: Array, grid: PatchGrid) -> Array:
    """Eq. 12: double the resolution, so that coarse pixel i lies on fine pixel 2i."""
    wraps = grid.tileable
    if not wraps:
        return upsample_fft(planes, grid.extent, tileable=False)
    mirrored = np.where(wraps, 0, planes.shape[1:])  # which makes the other axis wrap too
    tile = np.pad(planes, [(0, 0), (0, mirrored[0]), (0, mirrored[1])], "symmetric")
    height, width = np.where(wraps, grid.extent, 4 * mirrored).tolist()
    zoomed = upsample_fft(tile, (height, width), tileable=True)
    return np.ascontiguousarray(zoomed[:, : grid.extent[0], : grid.extent[1]])


def zoomed(planes: Array, grid: PatchGrid, threads: int) -> Array:
    """The same by interpolation. Transforms are slow if the extent has large prime factors."""
    wraps, image = grid.tileable, np.moveaxis(planes, 0, 2)
    step, corner = np.where(wraps, np.divide(planes.shape[1:], grid.extent), 0.5), np.full(2, 0.5)
    if not all(wraps):  # the kernel wraps both ways or neither
        image, inner = wraps.wrapped(image, _KERNEL_REACH)
        corner += [side.start for side in inner]
    image = resampled(
        np.ascontiguousarray(image),
        lambda at: (at - 0.5) * step + corner,
        grid.extent,
        wraps=all(wraps),
        threads=threads,
    )
    return np.ascontiguousarray(np.moveaxis(image, 2, 0))
