"""Patch sizes: the user's, checked, or ours, chosen from the exemplar."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from texcore.options.patches import Placement
from texcore.patches.atlas import AtlasEntry, patch_fits
from texcore.pixels.arrays import size_text
from texcore.runtime import checks
from texcore.runtime.errors import InputError
from texcore.runtime.types import Shape

PAPER_PATCH = 40
PATCH_SHARE = 0.35  # of the exemplar's side
OVERLAP_SHARE = {"tuned": 0.33, "paper": 0.25}  # of the patch
_LEAST_FREEDOM = 0.2  # the share of usable pixels at which a patch should be able to start


def natural_patch(entries: Sequence[AtlasEntry]) -> int:
    """Large enough to hold whole objects, and small enough to leave a choice."""
    side = math.sqrt(max(_usable_area(entry) for entry in entries))
    return max(round(PATCH_SHARE * side), min(round(side / 2), 16), 1)


def default_patch(entries: Sequence[AtlasEntry], preset: str) -> int:
    return natural_patch(entries) if preset == "tuned" else PAPER_PATCH


def fitted_patch(entries: Sequence[AtlasEntry], wanted: int) -> int:
    """The wanted size, or a smaller one that leaves enough places to take a patch from."""
    upright = [entry for entry in entries if not entry.turns and not entry.flipped]
    area = sum(map(_usable_area, upright))
    size = min(wanted, max(max(min(entry.shape) for entry in upright) // 2, 1))
    while size > 1 and corner_count(upright, size) < _LEAST_FREEDOM * area:
        size = int(size * 0.85)
    return size


def corner_count(entries: Sequence[AtlasEntry], size: int) -> int:
    return sum(
        math.prod(max(side - size + 1, 0) for side in entry.shape)
        if entry.usable is None
        else int(np.count_nonzero(patch_fits(entry.usable, (size, size))))
        for entry in entries
    )


def checked_seed_patch(corner: object, exemplar: tuple[int, ...], size: int) -> Shape | None:
    if corner is None:
        return None
    if isinstance(corner, str) or not hasattr(corner, "__len__") or len(corner) != 2:
        raise InputError(f"seed_patch must be a row and a column, got {corner!r}")
    row, col = (checks.whole_number("seed_patch", at, 0) for at in np.asarray(corner, object))
    if row + size > exemplar[0] or col + size > exemplar[1]:
        raise InputError(
            f"seed_patch is at row {row} and column {col}, where a patch of {size} would reach "
            f"beyond the exemplar, which is {size_text(exemplar)}"
        )
    return row, col


def patch_size_for(
    entries: Sequence[AtlasEntry], given: int | None, wanted: int, overlap: object
) -> int:
    """The given size if it fits. Otherwise about `wanted`, and room for any given overlap."""
    if given is None:
        size = fitted_patch(entries, wanted)
        needed = 0 if overlap is None else 2 * Placement.overlap.checked(overlap)
        return needed if needed > size and corner_count(entries, needed) else size
    size = Placement.patch_size.checked(given)
    if not corner_count(entries, size):
        largest = max(entries, key=lambda entry: min(entry.shape))
        if any(entry.usable is not None for entry in entries):
            raise InputError(
                f"patch_size is {size}, but no such square fits in the pixels that may be copied, "
                f"which span {size_text(largest.shape)}"
            )
        raise InputError(f"patch_size is {size}, but the exemplar is {size_text(largest.shape)}")
    return size


def overlap_for(patch_size: int, given: int | None, share: float) -> int:
    most = patch_size // 2
    if given is None:
        return min(max(int(share * patch_size), 1), most)
    return checks.whole_number("overlap", given, min(1, most), most)


def _usable_area(entry: AtlasEntry) -> int:
    return math.prod(entry.shape) if entry.usable is None else int(np.count_nonzero(entry.usable))
