"""Short descriptions of patches, for csrc/methods/gaussian/shortlist_search.hpp."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from texcore.imageops.colour_pca import ColourPca
from texcore.imageops.resampling import shrunk_planes
from texcore.runtime.types import Array, Shape

_LEAST_PATCH, _DIMENSIONS = 8, 24
_LISTED_PER_PIXEL = 8  # of the lattice's spacing, since a coarser lattice ranks corners less well
_SAMPLES_A_SIDE = 24


class Descriptors(NamedTuple):
    cell: int  # the spacing of the corners that are described
    length: int  # of the shortlist
    cells: Array  # the guide's mean in each square of that side
    axes: Array  # orthonormal patches of cells, (dimensions * channels, rows, columns)


def descriptors_of(guide: Array, patch: Shape, neighbors: int) -> Descriptors | None:
    """Describe patches by the cosine waves that vary most, which are near their principal axes.

    Returns None if the patch or the guide is so small that a full search is better.
    """
    from scipy import fft

    # The spacing grows more slowly than the patch, or the lattice would step over thin shapes.
    cell = max(round(0.3 * min(patch) ** (2 / 3)), 2)
    length = max(_LISTED_PER_PIXEL * cell, 2 * neighbors)
    corners = np.prod((np.subtract(guide.shape[1:], patch)) // cell + 1)
    if min(patch) < _LEAST_PATCH or corners < 16 * length:
        return None
    cells = np.ascontiguousarray(shrunk_planes(guide, cell), np.float32)
    colours, window = ColourPca.of(cells), (patch[0] // cell, patch[1] // cell)
    windows = np.moveaxis(sliding_window_view(colours.project(cells), window, (1, 2)), 0, 2)
    down, across = (max(side // _SAMPLES_A_SIDE, 1) for side in windows.shape[:2])
    variances = fft.dctn(windows[::down, ::across], axes=(3, 4), norm="ortho").var(axis=(0, 1))
    strongest = np.argsort(-variances, axis=None, kind="stable")[:_DIMENSIONS]
    colour, row, col = np.unravel_index(strongest, variances.shape)
    rows, cols = (fft.dct(np.eye(side), axis=0, norm="ortho") for side in window)
    axes = np.einsum("kc,kh,kw->kchw", colours.axes[colour], rows[row], cols[col])
    return Descriptors(cell, length, cells, np.ascontiguousarray(axes.reshape(-1, *window), "f4"))
