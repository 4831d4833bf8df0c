"""Sampling one scale, patch by patch: Algorithm 2, and the inner loops of Algorithm 3."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from texcore._kernels import fftw, gaussian
from texcore.imageops.colour_pca import ColourPca
from texcore.imageops.periodicity.mean_cell import MeanCell
from texcore.imageops.resampling import shrunk_planes
from texcore.methods.gaussian.guides import COARSEST_PATTERN, FINER_PATTERN, Guide
from texcore.methods.gaussian.model import STITCHES, PatchModel, SamplerTuning
from texcore.methods.gaussian.scales import Scale, pattern_at, zoomed, zoomed_by_fft
from texcore.methods.gaussian.settings import ScaleSettings, Settings
from texcore.patches.greedy.penalties.usage import Usage
from texcore.patches.source_map import SourceMap
from texcore.runtime.run import Run
from texcore.runtime.types import Array, Shape

# A finer scale has many small patches, which mostly follow the coarser result. Its penalty is only
# updated once they have covered this share of the exemplar's area, as one thread does that alone.
_FINE_USE_DELAY = 0.5

_LEAST_PATCH, _DIMENSIONS = 8, 24
_LISTED_PER_PIXEL = 8  # of the lattice's spacing, since a coarser lattice ranks corners less well
_SAMPLES_A_SIDE = 24


class Sampling(NamedTuple):
    """What the scales of one synthesis share."""

    settings: Settings
    model: PatchModel
    neighbors: int
    stitch: str
    cell: MeanCell | None
    run: Run

    def coarsest(self, scale: Scale) -> Sampler:
        """Draws whole patches, from neighbours that match the overlap (eq. 13)."""
        guide = Guide.none(scale)
        if self.settings.plans_colours:
            pattern = pattern_at(scale, self.cell) if self.cell else None
            guide = Guide.planned(scale, pattern, self.run.rng)
            if pattern:
                guide = guide.with_pattern(scale, pattern, COARSEST_PATTERN)
        how = self.settings.coarsest if scale.level else self.settings.only
        return Sampler(self, scale, guide, how, adds_detail=False, shortlists=False)

    def finer(self, scale: Scale, coarser: Array) -> Sampler:
        """Adds detail to the coarser result, from neighbours that match that too (eq. 14)."""
        settings = self.settings
        if settings.zooms_by_fft:
            guide = Guide.from_coarser(scale, zoomed_by_fft(coarser, scale.grid))
        else:
            guide = Guide.from_coarser(scale, zoomed(coarser, scale.grid, self.run.threads))
        # The chosen model, and averaging of overlaps, apply only to the coarsest scale.
        stitch = "cut" if self.stitch == "cut" else "none"
        plain = self._replace(model=self.model.unconditioned(), stitch=stitch)
        # Without a cut, whole patches would show as squares.
        whole = settings.finer.draws_whole and stitch == "cut"
        if whole and self.cell:
            guide = guide.with_pattern(scale, pattern_at(scale, self.cell), FINER_PATTERN)
        return Sampler(
            plain,
            scale,
            guide,
            settings.finer,
            adds_detail=not whole,
            shortlists=settings.shortlists,
        )


class Sampler:
    """Fills one scale's grid with patches."""

    def __init__(
        self,
        sampling: Sampling,
        scale: Scale,
        guide: Guide,
        how: ScaleSettings,
        *,
        adds_detail: bool,
        shortlists: bool,
    ) -> None:
        exemplar, grid, side = scale.exemplar, scale.grid, min(scale.grid.patch)
        drawn = exemplar - guide.in_exemplar if adds_detail else exemplar
        if scale.trend:
            guide = guide.with_ramp(scale, how.base_weight)
        descriptors = None
        if shortlists:
            descriptors = descriptors_of(guide.in_exemplar, grid.patch, sampling.neighbors)
        tuning = SamplerTuning(
            spacing=max(round(how.spacing * side), 2) if how.spacing else 1,
            base_weight=how.base_weight,
            adds_base=adds_detail,
            blend_radius=how.blend_radius * side,
            cuts_by_graph=how.cuts_by_graph,
        )
        self._core = gaussian.GaussianSampler(
            fftw.function_table(),
            matched=np.concatenate([exemplar, guide.in_exemplar]),
            drawn=drawn,
            base=guide.in_output,
            patch=grid.patch,
            neighbours=sampling.neighbors,
            model=sampling.model._replace(spread=how.spread, lean=how.lean)._asdict(),
            join=STITCHES.index(sampling.stitch),
            tuning=tuning._asdict(),
            threads=sampling.run.threads,
            descriptors=descriptors,
        )
        self._scale, self._run = scale, sampling.run
        self._pixels = np.zeros((len(exemplar), *grid.extent), np.float32)
        # The pixels are new and not copies, so each one is its own source in the map.
        own_indices = np.arange(self._pixels[0].size, dtype=np.int32).reshape(grid.extent)
        self._output = SourceMap.empty(grid.extent, grid.tileable)._replace(source=own_indices)
        self._usage = None
        if cost := sampling.settings.use_cost:
            delay = _FINE_USE_DELAY if descriptors else 0
            self._usage = _NeighbourUsagePenalty(scale, cost, delay)

    def draw(self, places: Array) -> None:
        """At each place: find the neighbours, draw from their Gaussian, and stitch the patch."""
        seeds = self._run.seeds(len(places))
        penalty = self._usage.penalty() if self._usage else None
        used = [
            self._core.sample(self._output, self._pixels, places[part], seeds[part], penalty)
            for part in self._run.slices(f"sample {self._scale.exemplar.shape}", len(places))
        ]
        if self._usage:
            self._usage.count(np.concatenate(used))
        self._run.advance(len(places))

    def start_from(self, seed_patch: Shape) -> None:
        """Replace the first patch by the one at this corner of the full-size exemplar."""
        scale = self._scale
        height, width = np.minimum(scale.grid.patch, scale.grid.extent)
        top, left = (start >> scale.level for start in seed_patch)
        patch = scale.exemplar[:, top : top + height, left : left + width]
        self._pixels[:, :height, :width] = patch

    def result(self) -> Array:
        height, width = self._scale.shape
        return self._pixels[:, :height, :width]


class _NeighbourUsagePenalty:
    """Makes the parts of the exemplar that were used most less likely to be neighbours again.

    A patch drawn from several neighbours is smoother than they are, so the next one matches
    smoother neighbours still. Without a penalty, the output drifts into the exemplar's flattest
    part and stays there.
    """

    def __init__(self, scale: Scale, cost: float, delay: float) -> None:
        exemplar, grid = scale.exemplar, scale.grid
        cell = max(min(grid.patch) // 6, 1)
        self._usage = Usage(exemplar, np.ones(exemplar.shape[1:], bool), cell)
        allowed = np.ones(np.subtract(exemplar.shape[1:], grid.patch) + 1, np.uint8)
        self._corners = self._usage.corners(grid.patch, allowed, 1)
        self._cost = np.float32(cost * _variance_of_choices(scale))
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


def _variance_of_choices(scale: Scale) -> Array:
    """The exemplar's variance, or with a trend that of the lines which each patch covers.

    At the whole picture's variance, a clear sky would be driven from one shade to another.
    """
    axis = scale.trend.axis
    if axis is None:
        return np.asarray(scale.exemplar.var(axis=(1, 2)).sum())
    lines = scale.exemplar.var(axis=2 - axis).sum(axis=0)
    return np.expand_dims(sliding_window_view(lines, scale.grid.patch[axis]).mean(axis=1), 1 - axis)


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
