"""How patches are chosen and cut, in the paper's preset and in the tuned one."""

from __future__ import annotations

from dataclasses import dataclass, replace

from texcore._kernels.placement import GRAPH_CUT, PATH_CUT

_AMPLE_REPEATS = 100


@dataclass(frozen=True)
class PlacementParams:
    """The defaults are the paper's. Costs are shares of the exemplar's variance."""

    tolerance: float = 0.1
    cut: int = PATH_CUT
    candidates: int = 0  # ranked by their cuts; 0 draws among the nearest patches
    tries: int = 1  # of the best candidates, cut in full
    cut_weight: float = 0  # of the mean error along a cut, against 1 for the overlap's
    inner_weight: float = 1  # of placed pixels in the middle of a patch
    fixed_weight: float = 1  # of pixels that no patch may cover
    provisional_weight: float = 1  # of the previous pass's pixels
    structure: float = 0  # the variance of the plane of distances to edges
    use_cost: float = 0  # for each time a part of the exemplar was copied lately
    repeat_cost: float = 0  # for showing the same thing twice nearby
    copy_cost: float = 0  # for extending a large verbatim copy, for each patch of its area
    free_copy: float = 1.6  # the area, in patches, to which a copy grows before that cost begins
    phase_cost: float = 0  # for being out of step with a regular pattern
    drift_cost: float = 0  # for straying from the colour wanted in that part of the output
    period_rows: int = 0  # if the exemplar is a tile continued beyond its edges, its height
    period_cols: int = 0  # and its width
    realigns: bool = False  # whether a chosen patch is shifted to fit, lest a cost make it slip
    reduces: bool = False  # whether a large exemplar is searched at a smaller size


PAPER = PlacementParams()
TUNED = PlacementParams(
    cut=GRAPH_CUT,
    candidates=24,
    cut_weight=8,
    inner_weight=0.1,
    structure=0.5,
    use_cost=0.27,
    repeat_cost=0.05,
    copy_cost=0.5,
    phase_cost=4,
    drift_cost=1,
    reduces=True,
)


def for_guided(params: PlacementParams) -> PlacementParams:
    """A guide decides what goes where, so even use and regular patterns give way to it."""
    if not params.candidates:
        return params
    return replace(
        params,
        candidates=8,
        cut_weight=2,
        structure=0,
        use_cost=0.04,
        repeat_cost=1.5,
        copy_cost=0,
        phase_cost=0,
    )


def for_inpainting(params: PlacementParams) -> PlacementParams:
    """For mending an image, whose own pixels set the phase, and whose parts need no even use."""
    if not params.candidates:
        return params
    return replace(params, candidates=48, tries=3, use_cost=0, copy_cost=0, phase_cost=0)


def for_few_repeats(params: PlacementParams, repeats: float) -> PlacementParams:
    """A pattern of few cells must show each many times, so it matters most to use them evenly."""
    variety = min(repeats / _AMPLE_REPEATS, 1)
    return replace(
        params,
        use_cost=min((1.5 - 0.5 * variety) * params.use_cost, 1.5 * TUNED.use_cost),
        repeat_cost=variety * params.repeat_cost,
        copy_cost=variety * params.copy_cost,
    )
