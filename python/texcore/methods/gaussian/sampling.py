"""Sampling one scale, patch by patch: Algorithm 2, and the inner loops of Algorithm 3."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from texcore._kernels import fftw, gaussian
from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.colour_pca import ColourPca
from texcore.imageops.histograms import matched
from texcore.imageops.periodicity.mean_cell import Repeating
from texcore.imageops.resampling import shrunk_planes
from texcore.methods.gaussian.model import STITCHES, PatchModel, SamplerTuning
from texcore.patches.greedy.penalties.usage import Usage
from texcore.patches.grid import PatchGrid
from texcore.patches.source_map import SourceMap
from texcore.runtime.run import Run
from texcore.runtime.types import Array, Shape

# The contrast of a pattern as a guide, over the exemplar's, at the coarsest scale and at the rest.
_PATTERN_CONTRASTS, _MOST_PATTERN_GAIN = (1.2, 0.25), 8
PYRAMID_SIGMA = 1.4  # of the blur between one scale and the next (eq. 9)
# Each recent use of a part of the exemplar adds this share of the variance to its distance.
USE_COST = 0.2
# A finer scale has many small patches, which mostly follow the coarser result. Its penalty is only
# updated once they have covered this share of the exemplar's area, as one thread does that alone.
_FINE_USE_DELAY = 0.15
_GUIDE_BLUR = 0.3  # as a share of a patch's side, so that the guide leaves shapes to the patches

_LEAST_PATCH, _DIMENSIONS = 8, 24
_LISTED_PER_PIXEL = 8  # of the lattice's spacing, since a coarser lattice ranks corners less well
_SAMPLES_A_SIDE = 24


def sample_scale(
    exemplar: Array,
    grid: PatchGrid,
    base: Array | None,
    neighbors: int,
    model: PatchModel,
    stitch: str,
    tuning: SamplerTuning,
    run: Run,
    repeating: Repeating | None = None,
    seed_patch: Shape | None = None,
) -> Array:
    """Draw a patch at each place of the grid, and return planes of the grid's extent.

    `base` is the coarser scale's result, enlarged, or None at the coarsest scale. Given one, the
    neighbours must resemble it too, and in the paper the patches only add fine detail to it.
    """
    descriptors = None
    if base is not None and run.tuned:
        low = gaussian_blur(exemplar, PYRAMID_SIGMA)
        if repeating and not tuning.adds_base:
            low, base = _with_pattern(low, base, repeating, exemplar, _PATTERN_CONTRASTS[1])
        descriptors = descriptors_of(low, grid.patch, neighbors)
    elif base is not None:
        low = gaussian_blur(exemplar, PYRAMID_SIGMA)
    elif run.tuned:
        varying = exemplar - repeating.in_exemplar if repeating else exemplar
        low = gaussian_blur(varying, _GUIDE_BLUR * min(grid.patch))
        base = random_guide(low, grid.extent, run.rng)
        if repeating:
            low, base = _with_pattern(low, base, repeating, exemplar, _PATTERN_CONTRASTS[0])
    else:
        low, base = exemplar[:0], np.empty((0, 1, 1), np.float32)
    matched = np.concatenate([exemplar, low])
    drawn = exemplar - low if len(low) and tuning.adds_base else exemplar
    join, table = STITCHES.index(stitch), fftw.function_table()
    sampler = gaussian.GaussianSampler(
        table,
        matched,
        drawn,
        base,
        grid.patch,
        neighbors,
        model._asdict(),
        join,
        tuning._asdict(),
        run.threads,
        descriptors,
    )
    pixels = np.zeros((len(exemplar), *grid.extent), np.float32)
    # The pixels are new and not copies, so each one is its own source in the map.
    own_indices = np.arange(pixels[0].size, dtype=np.int32).reshape(grid.extent)
    output = SourceMap.empty(grid.extent, grid.tileable)._replace(source=own_indices)
    delay = _FINE_USE_DELAY if descriptors else 0
    usage = _NeighbourUsagePenalty(exemplar, grid, delay) if run.tuned else None
    for places in grid.wavefronts():
        seeds, penalty = run.seeds(len(places)), usage.penalty() if usage else None
        used = [
            sampler.sample(output, pixels, places[part], seeds[part], penalty)
            for part in run.slices(f"sample {exemplar.shape}", len(places))
        ]
        if seed_patch and not places[0].any():
            height, width = np.minimum(grid.patch, grid.extent)
            top, left = seed_patch
            pixels[:, :height, :width] = exemplar[:, top : top + height, left : left + width]
        if usage:
            usage.count(np.concatenate(used))
        run.advance(len(places))
    return pixels


def _with_pattern(
    low: Array, base: Array, repeating: Repeating, exemplar: Array, contrast: float
) -> tuple[Array, Array]:
    """Guides under which a patch pays for being out of step, however faint the pattern is."""
    share = repeating.cell.var() / (exemplar.var(axis=(1, 2)).mean() + 1e-9)
    gain = np.float32(min(contrast / np.sqrt(share + 1e-9), _MOST_PATTERN_GAIN))
    return low + gain * repeating.in_exemplar, base + gain * repeating.in_output


class _NeighbourUsagePenalty:
    """Makes the parts of the exemplar that were used most less likely to be neighbours again.

    A patch drawn from several neighbours is smoother than they are, so the next one matches
    smoother neighbours still. Without a penalty, the output drifts into the exemplar's flattest
    part and stays there.
    """

    def __init__(self, exemplar: Array, grid: PatchGrid, delay: float) -> None:
        cell = max(min(grid.patch) // 6, 1)
        self._usage = Usage(exemplar, np.ones(exemplar.shape[1:], bool), cell)
        allowed = np.ones(np.subtract(exemplar.shape[1:], grid.patch) + 1, np.uint8)
        self._corners = self._usage.corners(grid.patch, allowed, 1)
        self._cost = np.float32(USE_COST * exemplar.var(axis=(1, 2)).sum())
        self._offsets = np.mgrid[: grid.patch[0] : cell, : grid.patch[1] : cell].reshape(2, -1).T
        shown = np.subtract(grid.patch, grid.overlap).prod()
        self._share = shown / cell**2 / len(self._offsets)
        self._batch = delay * exemplar[0].size / shown
        self._uncounted: list[Array] = []
        self._penalty = self._cost * self._usage.excess(self._corners)

    def penalty(self) -> Array:
        """The amount to add to the distance of each of the exemplar's patches."""
        return self._penalty

    def count(self, used: Array) -> None:
        """Record the neighbours' corners, (patches, neighbours, 2). They share one use equally."""
        self._uncounted.append(used)
        if sum(map(len, self._uncounted)) < self._batch:
            return
        used, self._uncounted = np.concatenate(self._uncounted), []
        rows, cols = (np.add.outer(used[..., i], self._offsets[:, i]).ravel() for i in (0, 1))
        self._usage.add(self._usage.cells_of(rows, cols) * (self._share / used.shape[1]))
        self._penalty = self._cost * self._usage.excess(self._corners)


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


def random_guide(blurred: Array, shape: Shape, rng: np.random.Generator) -> Array:
    """A tileable Gaussian field with the covariance of `blurred`, and then given its histograms.

    A patch sees only its overlap, so it tends to continue the colour that it finds there. Without a
    plan, regions of one colour would grow with the output instead of keeping their size.
    """
    from scipy import fft

    colours = ColourPca.of(blurred)
    theirs = colours.project(blurred)
    height, width = theirs.shape[1:]
    # The taper keeps the exemplar's border from showing as streaks along the axes.
    taper = np.sqrt(np.outer(np.hanning(height + 2)[1:-1], np.hanning(width + 2)[1:-1]))
    kernel = np.zeros((len(theirs), *shape), np.float32)
    wrapped = np.ix_(
        np.arange(len(theirs)), np.arange(height) % shape[0], np.arange(width) % shape[1]
    )
    np.add.at(kernel, wrapped, (theirs * taper).astype(np.float32))
    noise = rng.standard_normal(shape, np.float32)
    field = fft.irfft2(fft.rfft2(kernel) * fft.rfft2(noise), shape)
    return np.ascontiguousarray(colours.restore(matched(field, theirs, threads=1)))
