"""Chooses patches, cuts them and pastes them, under any pattern of known pixels."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import nullcontext
from dataclasses import dataclass, replace

import numpy as np

from texcore._kernels import fftw, placement
from texcore.patches.features import Features
from texcore.patches.greedy.parameters import PlacementParams, for_few_repeats
from texcore.patches.greedy.penalties.colour_drift import ColourDriftPenalty
from texcore.patches.greedy.penalties.phase import PhasePenalty
from texcore.patches.greedy.penalties.shift import ShiftPenalty
from texcore.patches.greedy.penalties.state import PenaltyState, PlacePenalty, Price
from texcore.patches.greedy.penalties.usage import Usage, in_counted_batches
from texcore.patches.greedy.search_space import Guide, SearchPlanes
from texcore.patches.source_map import SourceMap
from texcore.runtime.run import Run
from texcore.runtime.types import Array, Shape

_USAGE_CELLS = 10  # along a patch

_MIRROR_COST = 4  # in variances: more than any fair match


@dataclass(frozen=True)
class Placer:
    """A batch holds the (row, column) corners of patches that neither overlap nor touch."""

    kernels: PatchKernels
    penalties: PenaltyState
    run: Run

    @classmethod
    def of(
        cls,
        features: Features,
        patch: Shape,
        overlap: Shape,
        params: PlacementParams,
        run: Run,
        *,
        guide: Guide | None = None,
        period: Shape | None = None,
        in_chunks: bool = False,
        shift: ShiftPenalty | None = None,
        labels: Array | None = None,
        prices: Array | None = None,
    ) -> Placer:
        """`period` is the shape of a tileable output, which a regular pattern has to fit.

        `in_chunks` is for an output whose parts are made apart, and have to meet later. `shift`
        takes the place of the phase that would be estimated. `labels` are as for `Usage`.
        `prices` is a plane over the atlas, and a patch pays its mean, in variances.
        """
        must_meet = bool(period) or in_chunks
        vectors = features.lattice_vectors if params.copy_cost and not params.period_rows else None
        if vectors is not None:
            area = math.prod(features.atlas.entries[0].shape)
            params = for_few_repeats(params, area / abs(np.linalg.det(vectors)))
            # Where parts must meet, the phase decides each shift, and the neighbours must not.
            params = replace(params, realigns=not must_meet)
        search = SearchPlanes.of(features, patch, params, guide)
        reduction, drift = search.reduction, None
        phase: PlacePenalty | None = None
        if shift:
            phase = shift.for_search(search.texture.shape[1:], reduction, features.variance)
        elif params.phase_cost and (must_meet or features.lattice_vectors is not None):
            phase = PhasePenalty.of(features, reduction, period, params.phase_cost, run.seed)
        if params.drift_cost and must_meet:
            drift = ColourDriftPenalty.of(
                features, reduction, patch, params.drift_cost, run.seed, period
            )
        cell = max(min(patch) // _USAGE_CELLS, 2 * reduction)
        usage = Usage(features.planes, features.usable, cell, vectors, labels)
        price = None if prices is None else Price(prices * features.variance, reduction)
        penalties = PenaltyState(usage, [penalty for penalty in (phase, drift, price) if penalty])
        kernels = PatchKernels(search, penalties, patch, overlap, params, run.threads)
        return cls(kernels, penalties, run)

    def resized(self, patch: Shape, overlap: Shape, params: PlacementParams) -> Placer:
        """For a later pass over the same output."""
        search, threads = self.kernels.search, self.run.threads
        kernels = PatchKernels(search, self.penalties, patch, overlap, params, threads)
        return replace(self, kernels=kernels)

    def place(self, output: SourceMap, batches: Iterable[Array]) -> None:
        for places in self.split(batches):
            self.stitch(output, places, self.select(output, places))

    def split(self, batches: Iterable[Array]) -> Iterable[Array]:
        """The batches, in parts small enough for the count of use to stay up to date."""
        return in_counted_batches(batches) if self.kernels.params.use_cost else batches

    def select(self, output: SourceMap, places: Array) -> Array:
        """For each place, the atlas corners of the patches that fit it, best first."""
        kernels, run = self.kernels, self.run
        planes, use_cost = kernels.penalty_planes, kernels.params.use_cost
        if use_cost:
            planes[0] = self.penalties.usage.excess(kernels.usage_corners)
        factors = self.penalties.factors(places, use_cost * kernels.search.features.variance)
        seeds = run.seeds(len(places))
        return np.concatenate(
            [
                kernels.selector.select(output, places[part], seeds[part], planes, factors[part])
                for part in run.slices(f"select {kernels.patch}", len(places))
            ]
        )

    def stitch(self, output: SourceMap, places: Array, patches: Array) -> None:
        """Cut each patch where it differs least from the output, and paste its side of the cut."""
        kernels, usage = self.kernels, self.penalties.usage
        counts_use = kernels.params.use_cost
        with usage.counting(output, places, kernels.patch) if counts_use else nullcontext():
            for part in self.run.slices(f"stitch {kernels.patch}", len(places)):
                kernels.stitcher.stitch(output, places[part], patches[part])
        self.run.advance(len(places))


class PatchKernels:
    """They are slow to prepare and hold scratch memory, so one Python thread reuses them."""

    def __init__(
        self,
        search: SearchPlanes,
        penalties: PenaltyState,
        patch: Shape,
        overlap: Shape,
        params: PlacementParams,
        threads: int,
    ) -> None:
        self.search, self.patch, self.params = search, patch, params
        features = search.features
        allowed = features.atlas.allowed_corners(patch)
        space = search.space_for(allowed, patch)
        if params.use_cost:
            self.usage_corners = penalties.usage.corners(patch, space.allowed, search.reduction)
        self.penalty_planes = penalties.planes(patch, space.allowed.shape, params.use_cost)
        selection = {
            **vars(params),
            "band_rows": overlap[0],
            "band_cols": overlap[1],
            "guide_weight": search.guide.weight if search.guide else 0,
            "objects": features.objects,
            "mirror_cost": _MIRROR_COST * features.variance,
            "repeat_cost": params.repeat_cost * features.variance,
            "copy_cost": params.copy_cost * features.variance,
        }
        self.selector = placement.Selector(
            fftw.function_table(), features.planes, allowed, patch, space, selection, threads
        )
        self.stitcher = placement.Stitcher(
            features.planes, features.objects, patch, params.cut, threads
        )
