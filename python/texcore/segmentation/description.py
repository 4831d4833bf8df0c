"""An image as local histograms on a grid of cells, and the similarities between them."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from texcore._kernels import segmentation as kernels
from texcore.imageops.resampling import shrunk_planes
from texcore.runtime.run import Run
from texcore.runtime.types import Array
from texcore.segmentation.bins import averaged, bin_weights, disc
from texcore.segmentation.features import colour_features, gabor_features

MOST_VERTICES = 1500
POWER = 10  # sharpens the similarities
_BINS, _SOFTNESS = 32, 0.5
_GREY_BINS, _GREY_SOFTNESS = 12, 1.5  # a single channel needs fewer and wider bins


@dataclass(frozen=True)
class Scale:
    """The resolution at which an image is described, and the filters that describe it."""

    side: int  # a larger image is reduced to about this
    cells: int  # along that side
    radius: float  # of a histogram's disc, in cells
    step: int  # between the graph's vertices, in cells
    wavelengths: tuple[float, ...]
    softness: float = 1  # multiplies the width of the bins, and 0 makes them hard
    shifts: bool = True  # whether a disc may move to its best match


@dataclass(frozen=True)
class Description:
    scale: Scale
    cell: int  # in the image's own pixels
    features: Array  # (H, W, F): the mean in each cell
    weights: Array  # (H, W, bins): each cell's share in each bin, of colour and then of texture

    @classmethod
    def of(cls, planes: Array, scale: Scale, run: Run) -> Description:
        factor = max(round(math.sqrt(planes[0].size) / scale.side), 1)
        planes = shrunk_planes(planes, factor)
        finest = scale.side // scale.cells
        cell = max(round(math.sqrt(planes[0].size) / scale.cells), min(finest, 2))
        groups = [colour_features(planes)]
        if scale.wavelengths:
            groups.append(gabor_features(groups[0][0], scale.wavelengths, run.threads))
        run.advance()
        stride = 2 if cell % 2 == 0 and cell > 2 else 1  # a sample of each cell's pixels will do
        weights = []
        for group in groups:
            bins, softness = (_BINS, _SOFTNESS) if len(group) > 1 else (_GREY_BINS, _GREY_SOFTNESS)
            sample = group[:, ::stride, ::stride]
            shares = bin_weights(sample, bins, softness * scale.softness, run.rng)
            weights.append(pooled(shares, cell // stride) / len(groups))
        features = np.moveaxis(shrunk_planes(np.concatenate(groups), cell), 0, 2)
        run.advance()
        return cls(scale, factor * cell, features, np.concatenate(weights, axis=2))

    @property
    def shape(self) -> tuple[int, int]:
        return self.weights.shape[0], self.weights.shape[1]

    def roots(self, radius: float, threads: int = 1) -> Array:
        """The (H, W, bins) square roots of the histograms over a disc around each cell.

        The inner product of two cells' roots is their Bhattacharyya coefficient.
        """
        return np.sqrt(np.maximum(averaged(self.weights, disc(radius)[0], threads), 1e-6))

    def vertices(self, inside: Array) -> Array:
        """(N, 2): a regular grid of the cells `inside`, coarser if there would be too many."""
        step = self.scale.step
        while True:
            first = [min(step, side) // 2 for side in self.shape]
            found = np.argwhere(inside[first[0] :: step, first[1] :: step]) * step + first
            if len(found) <= MOST_VERTICES:
                return (found if len(found) else np.argwhere(inside)[:1]).astype(
                    np.int32, order="C"
                )
            step += 1

    def similarities(self, roots: Array, vertices: Array, threads: int) -> Array:
        """Compare every two vertices by eq. 6, made symmetric and raised to the tenth power.

        Each window may shift a little to where it matches best, so that a vertex beside a border
        still matches its own texture.
        """
        bins = roots.shape[2]
        field = np.zeros((*self.shape, 3, bins + -bins % kernels.LANES), np.float32)
        field[:, :, 0, :bins] = roots
        for i, moment in enumerate(disc(self.scale.radius)[1:], 1):
            field[:, :, i, :bins] = averaged(self.weights, moment, threads) / roots
        matrix = kernels.similarities(
            field, vertices, self.scale.radius * self.scale.shifts, threads
        )
        return np.minimum(matrix, 1).astype(np.float64) ** POWER


def pooled(values: Array, factor: int) -> Array:
    """The mean of (H, W, K) over squares."""
    return np.moveaxis(shrunk_planes(np.moveaxis(values, 2, 0), factor), 0, 2)
