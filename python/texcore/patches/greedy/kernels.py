"""The compiled search and cut, prepared for patches of one size."""

from __future__ import annotations

from texcore._kernels import fftw, placement
from texcore.patches.greedy.parameters import PlacementParams
from texcore.patches.greedy.penalties.state import PenaltyState
from texcore.patches.greedy.search_space import SearchPlanes
from texcore.runtime.types import Shape

_MIRROR_COST = 4  # in variances: more than any fair match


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
