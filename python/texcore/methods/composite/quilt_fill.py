"""Fills a layout with patches. Objects stay whole, where pair statistics cannot make them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from texcore.imageops.blurs import wide_blur
from texcore.imageops.trend import Trend
from texcore.methods.composite.patch_pass import PatchPass
from texcore.patches import sizes
from texcore.patches.atlas import AtlasEntry
from texcore.patches.exemplars import Exemplars
from texcore.patches.features import Features, variance_scale
from texcore.patches.greedy.parameters import TUNED, PlacementParams
from texcore.patches.greedy.placer import Placer
from texcore.patches.greedy.search_space import Guide
from texcore.patches.grid import PatchGrid
from texcore.patches.patch_result import PatchResult
from texcore.patches.problem import PatchProblem, Settings
from texcore.patches.source_map import SourceMap
from texcore.pixels.axes import Axes
from texcore.pixels.labels import one_hot
from texcore.runtime.run import Run
from texcore.runtime.types import Array

PATCH_SHARE, OVERLAP_SHARE = 0.1, 1 / 3  # of the exemplar's side; of a patch
GUIDE_WEIGHT = 4
_GUIDE_SIGMA = 1.4
_RAMP_SCALE = 3  # of a trend's ramp, beside labels that run from 0 to 1
# Of the labels in the patch pass. A grown layout has cut objects of its own, so it must yield.
_GIVEN_LAYOUT_SCALE, _GROWN_LAYOUT_SCALE = 2, 1.25
_PASS_REACH = 2.5  # the side of the pass's first patches, in quilted ones
PARAMS = replace(TUNED, candidates=12, cut_weight=2, structure=0, copy_cost=0, phase_cost=0)


def patch_size_for(exemplar: tuple[int, ...], given: int | None) -> int:
    wanted = max(round(PATCH_SHARE * np.sqrt(exemplar[0] * exemplar[1])), 12)
    return sizes.patch_size_for([AtlasEntry.whole(0, exemplar)], given, wanted, None)


def quilted_fill(
    exemplar: Array,
    labels: Array,
    layout: Array,
    *,
    shown_as: Array,
    is_given: bool,
    patch_size: int,
    tileable: Axes,
    trend: Trend,
    worth: int,
    run: Run,
) -> PatchResult:
    """Quilt the layout, and then mend the cuts. Reports `worth` steps of progress.

    `shown_as` has the number by which the user knows each label. The patch pass holds those in
    place, and is free to move the shades that share one. It holds them more firmly if the layout
    `is_given` by the user.
    """
    guide = _with_ramp(_label_guide(labels, layout, tileable, run), trend, _RAMP_SCALE)
    quilted = guided_patches(
        exemplar, guide, GUIDE_WEIGHT, PARAMS, patch_size, tileable, worth // 2, run, labels
    )
    shown = np.unique(shown_as, return_inverse=True)[1].astype(np.uint8)
    guide = one_hot(shown[labels]), one_hot(shown[layout], int(shown.max()) + 1)
    demand = guide[1].mean(axis=(1, 2)) / guide[0].mean(axis=(1, 2))
    for planes in guide:
        planes *= _GIVEN_LAYOUT_SCALE if is_given else _GROWN_LAYOUT_SCALE
    guide = _with_ramp(guide, trend, _RAMP_SCALE)
    features = Features(quilted.atlas, _alone(exemplar))
    patch_pass = PatchPass(
        colours=features.colours[:, *features.first_entry()],
        their_guide=guide[0],
        our_guide=guide[1],
        demand=demand[shown][labels],
        wraps=tileable,
    )
    reach = round(_PASS_REACH * patch_size)
    source = patch_pass.mended(quilted.source()[..., 1:], reach, worth - worth // 2, run)
    places = quilted.atlas.index(0)[source[..., 0], source[..., 1]]
    return replace(quilted, output=quilted.output._replace(source=places))


def quilt_layout(
    exemplar: Array,
    labels: Array,
    layout: Array,
    patch_size: int,
    tileable: Axes | bool,
    worth: int,
    run: Run,
) -> PatchResult:
    """Reports `worth` steps of progress."""
    guide = _label_guide(labels, layout, tileable, run)
    return guided_patches(
        exemplar, guide, GUIDE_WEIGHT, PARAMS, patch_size, tileable, worth, run, labels
    )


def guided_patches(
    exemplar: Array,
    guide: tuple[Array, Array],
    weight: float,
    params: PlacementParams,
    patch_size: int,
    tileable: Axes | bool,
    worth: int,
    run: Run,
    labels: Array | None = None,
    prices: Array | None = None,
    trend_axis: int | None = None,
    contrast: float = 1,
) -> PatchResult:
    """Quilt so that the guide's first planes, over the exemplar, come out like its second."""
    settings = Settings("tuned", params, blend=True, refine=0)
    problem = PatchProblem.checked(
        _alone(exemplar), settings, patch_size, None, overlap_share=OVERLAP_SHARE
    )
    features, shape = problem.features, (guide[1].shape[1], guide[1].shape[2])
    ours = np.moveaxis(problem.atlas.of([np.moveaxis(guide[0], 0, 2)]), 2, 0).copy()
    scale = variance_scale(features.variance_of(255 * ours), features.variance) * 255 * contrast
    scaled = Guide(scale * ours, scale * guide[1], weight)
    grid = PatchGrid.covering(shape, patch_size, problem.overlap, tileable)
    grid = grid.flush_with(shape, trend_axis)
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


def _alone(exemplar: Array) -> Exemplars:
    return Exemplars([exemplar], masks=[None], maps=[], augment=None)


def _label_guide(
    labels: Array, layout: Array, tileable: Axes | bool, run: Run
) -> tuple[Array, Array]:
    count = int(labels.max()) + 1
    return (
        wide_blur(one_hot(labels, count), _GUIDE_SIGMA, False, run.threads),
        wide_blur(one_hot(layout, count), _GUIDE_SIGMA, tileable, run.threads),
    )


def _with_ramp(guide: tuple[Array, Array], trend: Trend, scale: float) -> tuple[Array, Array]:
    if not trend:
        return guide
    theirs, ours = (np.concatenate([x, scale * trend.ramp(x.shape[1:])[None]]) for x in guide)
    return theirs, ours
