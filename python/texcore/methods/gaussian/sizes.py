"""The patch size, the number of scales and the number of neighbours, which limit each other."""

from __future__ import annotations

import math
from typing import NamedTuple

from texcore.imageops.pyramids import shape_at
from texcore.options.gaussian import Gaussian
from texcore.patches.sizes import overlap_for
from texcore.pixels.arrays import size_text
from texcore.runtime.errors import InputError
from texcore.runtime.types import Shape

_ONE_SCALE, _MULTISCALE = (40, 30), (20, 20)  # the paper's patch size and neighbours
TUNED_SCALES, TUNED_NEIGHBORS = 2, 5
_REGULAR_NEIGHBORS = 8  # cells that are in step are alike, so fewer would come close to a copy
_ONE_SCALE_SHARE, _MULTISCALE_SHARE = 0.3, 0.07  # the tuned patch, over the exemplar's side
_LEAST_COARSE_SIDE = 24


class Sizes(NamedTuple):
    scales: int
    patch_size: int
    overlap: int
    neighbors: int

    @classmethod
    def resolved(
        cls,
        exemplar: Shape,
        tuned: bool,
        scales: int | None,
        patch_size: int | None,
        overlap: int | None,
        neighbors: int | None,
        is_regular: bool = False,
    ) -> Sizes:
        """Defaults shrink to fit a small exemplar. A value that the user gave raises an error."""
        if patch_size is not None:
            patch_size = Gaussian.patch_size.checked(patch_size)
        needed = 0 if overlap is None else 2 * Gaussian.overlap.checked(overlap)
        if scales is None:
            roomy = min(shape_at(exemplar, 1)) >= max(
                _LEAST_COARSE_SIDE, 1.5 * (patch_size or needed)
            )
            scales = TUNED_SCALES if tuned and roomy else 1
        scales = Gaussian.scales.checked(scales)
        coarsest = shape_at(exemplar, scales - 1)
        where = f"the exemplar is {size_text(exemplar)}"
        if scales > 1:
            where += f", and {size_text(coarsest)} at the coarsest of {scales} scales"

        patch, count = _ONE_SCALE if scales == 1 else _MULTISCALE
        if tuned:
            share = _ONE_SCALE_SHARE if scales == 1 else _MULTISCALE_SHARE
            patch = max(round(share * math.sqrt(math.prod(exemplar))), 12)
            count = _REGULAR_NEIGHBORS if is_regular else TUNED_NEIGHBORS
        if patch_size is None:
            patch_size = min(max(min(patch, min(coarsest) // 2), needed, 1), min(coarsest))
        elif patch_size > min(coarsest):
            raise InputError(f"patch_size is {patch_size}, but {where}")
        positions = math.prod(side - patch_size + 1 for side in coarsest)
        if neighbors is None:
            neighbors = min(count, positions)
        neighbors = Gaussian.neighbors.checked(neighbors)
        if neighbors > positions:
            raise InputError(
                f"neighbors is {neighbors}, but a patch of {patch_size} has only {positions} "
                f"positions: {where}"
            )
        if overlap is None and tuned and scales > 1 and patch_size >= 3:
            overlap = patch_size // 3
        return cls(scales, patch_size, overlap_for(patch_size, overlap, 0.5), neighbors)

    def at_each_scale(self, exemplar: Shape, tuned: bool) -> list[tuple[int, int]]:
        """The patch size and overlap at each scale, from the finest.

        The coarsest scale has only its overlap to keep rows and lines in step, so the tuned preset
        widens its patches, up to half of the exemplar.
        """
        patches = [(self.patch_size, self.overlap)] * self.scales
        if tuned and self.scales > 1:
            room = min(shape_at(exemplar, self.scales - 1)) // 2
            wider = max(min(self.patch_size + 2 * self.overlap, room), self.patch_size)
            patches[-1] = wider, min(3 * self.overlap, wider // 2)
        return patches
