"""Fills a layout with patches. Objects stay whole, where pair statistics cannot make them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from texcore.imageops.blurs import wide_blur
from texcore.patches import sizes
from texcore.patches.atlas import AtlasEntry
from texcore.patches.exemplars import Exemplars
from texcore.patches.features import variance_scale
from texcore.patches.greedy.parameters import TUNED, PlacementParams
from texcore.patches.greedy.placer import Placer
from texcore.patches.greedy.search_space import Guide
from texcore.patches.grid import PatchGrid
from texcore.patches.patch_result import PatchResult
from texcore.patches.problem import PatchProblem, Settings
from texcore.patches.source_map import SourceMap
from texcore.pixels.labels import one_hot
from texcore.runtime.run import Run
from texcore.runtime.types import Array

PATCH_SHARE, OVERLAP_SHARE = 0.1, 1 / 3  # of the exemplar's side; of a patch
GUIDE_WEIGHT = 4
_GUIDE_SIGMA = 1.4
PARAMS = replace(TUNED, candidates=12, cut_weight=2, structure=0, copy_cost=0, phase_cost=0)


def patch_size_for(exemplar: tuple[int, ...], given: int | None) -> int:
    wanted = max(round(PATCH_SHARE * np.sqrt(exemplar[0] * exemplar[1])), 12)
    return sizes.patch_size_for([AtlasEntry.whole(0, exemplar)], given, wanted, None)


def quilt_layout(
    exemplar: Array,
    labels: Array,
    layout: Array,
    patch_size: int,
    tileable: bool,
    worth: int,
    run: Run,
) -> PatchResult:
    """Reports `worth` steps of progress."""
    count = int(labels.max()) + 1
    guide = (
        wide_blur(one_hot(labels, count), _GUIDE_SIGMA, False, run.threads),
        wide_blur(one_hot(layout, count), _GUIDE_SIGMA, tileable, run.threads),
    )
    return guided_patches(
        exemplar, guide, GUIDE_WEIGHT, PARAMS, patch_size, tileable, worth, run, labels
    )


def guided_patches(
    exemplar: Array,
    guide: tuple[Array, Array],
    weight: float,
    params: PlacementParams,
    patch_size: int,
    tileable: bool,
    worth: int,
    run: Run,
    labels: Array | None = None,
    prices: Array | None = None,
) -> PatchResult:
    """Quilt so that the guide's first planes, over the exemplar, come out like its second."""
    exemplars = Exemplars([exemplar], masks=[None], maps=[], augment=None)
    settings = Settings("tuned", params, blend=True, refine=0)
    problem = PatchProblem.checked(
        exemplars, settings, patch_size, None, overlap_share=OVERLAP_SHARE
    )
    features, shape = problem.features, (guide[1].shape[1], guide[1].shape[2])
    ours = np.moveaxis(problem.atlas.of([np.moveaxis(guide[0], 0, 2)]), 2, 0).copy()
    scale = variance_scale(features.variance_of(255 * ours), features.variance) * 255
    scaled = Guide(scale * ours, scale * guide[1], weight)
    grid = PatchGrid.covering(shape, patch_size, problem.overlap, tileable)
    output = SourceMap.empty(shape, tileable)
    with run.part(worth, len(grid)):
        labels, prices = (
            None if plane is None else problem.atlas.of([plane])[..., 0]
            for plane in (labels, prices)
        )
        placer = Placer.of(
            features,
            grid.patch,
            grid.overlap,
            params,
            run,
            guide=scaled,
            labels=labels,
            prices=prices,
        )
        placer.place(output, grid.wavefronts())
    return problem.result(output)
