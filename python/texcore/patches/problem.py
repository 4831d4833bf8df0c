"""The set-up that every job of placing patches shares: its options, atlas and patch sizes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from texcore.options.patches import Placement
from texcore.patches import sizes
from texcore.patches.atlas import Atlas, AtlasEntry
from texcore.patches.exemplars import Exemplars
from texcore.patches.features import Features
from texcore.patches.greedy.parameters import PAPER, TUNED, PlacementParams
from texcore.patches.patch_result import PatchResult
from texcore.patches.rendering import blend_radius
from texcore.patches.source_map import SourceMap
from texcore.pixels.arrays import channel_count, holds_labels, size_text
from texcore.runtime.memory import require_memory
from texcore.runtime.types import Array, Shape

REFINE = 0.125  # seams re-cut for each patch placed


@dataclass(frozen=True)
class Settings:
    """The options that do not depend on the size of a patch, with their defaults filled in."""

    preset: str
    params: PlacementParams
    blend: bool
    refine: float

    @classmethod
    def checked(
        cls,
        preset: str,
        images: Sequence[Array],
        tolerance: float,
        blend: bool | None,
        refine: bool | float | None,
    ) -> Settings:
        tuned = preset == "tuned"
        tolerance = Placement.tolerance.checked(tolerance)
        params = replace(TUNED if tuned else PAPER, tolerance=tolerance)
        if blend is None:
            blend = tuned and not holds_labels(images)
        if refine is None or isinstance(refine, bool | np.bool_):
            refine = REFINE * (tuned if refine is None else bool(refine))
        refine = Placement.refine.checked(refine)
        return cls(preset, params, Placement.blend.checked(blend), refine)

    def recuts(self, patches: int) -> int:
        """How many seams to cut again after placing this many patches."""
        return int(np.ceil(self.refine * patches))

    def options(self) -> dict[str, Any]:
        return {"tolerance": self.params.tolerance, "blend": self.blend, "refine": self.refine}


@dataclass(frozen=True)
class PatchProblem:
    """What patches are copied from, and how large they are."""

    exemplars: Exemplars
    settings: Settings
    atlas: Atlas
    patch_size: int
    overlap: int

    @classmethod
    def checked(
        cls,
        exemplars: Exemplars,
        settings: Settings,
        patch_size: int | None,
        overlap: int | None,
        *,
        entries: Sequence[AtlasEntry] | None = None,
        context: Sequence[AtlasEntry] = (),
        default_patch: int | None = None,
        overlap_share: float | None = None,
    ) -> PatchProblem:
        """Check the user's `patch_size` and `overlap`, or choose them.

        `entries` are the parts of the exemplars that may be copied, all of them by default.
        `context` comes before them in the atlas, and is matched but never copied.
        """
        entries = exemplars.entries() if entries is None else entries
        atlas = Atlas([*context, *entries])
        wanted = default_patch or sizes.default_patch(entries, settings.preset)
        patch_size = sizes.patch_size_for(entries, patch_size, wanted, overlap)
        share = overlap_share or sizes.OVERLAP_SHARE[settings.preset]
        overlap = sizes.overlap_for(patch_size, overlap, share)
        return cls(exemplars, settings, atlas, patch_size, overlap)

    def check_memory(self, shape: Shape, hint: str, guides: int = 0) -> None:
        """Refuse an output of this shape if it cannot fit in memory beside the features."""
        image, maps = self.exemplars.images[0], self.exemplars.maps
        planes = channel_count(image) + sum(channel_count(m.image[0]) for m in maps) + guides
        output = shape[0] * shape[1] * (10 + channel_count(image) * image.itemsize + 8 * guides)
        features = self.atlas.size * (16 + 20 * planes)
        if features > output:
            job, hint = f"an exemplar {size_text(image.shape)}", "crop or shrink it"
        else:
            job = f"an output {size_text(shape)}"
        require_memory(output + features, job, hint)

    @cached_property
    def features(self) -> Features:
        return Features(self.atlas, self.exemplars)

    def result(
        self, output: SourceMap, *, radius: float | None = None, feather: bool = False
    ) -> PatchResult:
        """`radius` is how far blending spreads, which by default follows the patch size."""
        return PatchResult(self.atlas, output, radius or blend_radius(self.patch_size), feather)

    def options(self) -> dict[str, Any]:
        return {
            "patch_size": self.patch_size,
            "overlap": self.overlap,
            **self.settings.options(),
            **self.exemplars.options(),
        }
