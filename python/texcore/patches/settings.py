"""The options that every job of placing patches takes, checked and resolved."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from texcore.imaging import checks
from texcore.imaging.memory import require_memory
from texcore.imaging.pixels import Array, Shape, channel_count, size_text
from texcore.imaging.run import Run
from texcore.patches import recipe as recipes
from texcore.patches.atlas import Atlas
from texcore.patches.exemplars import Exemplars
from texcore.patches.patchwork import holds_labels

REFINE = 0.125  # seams re-cut for each patch placed
_MOST_REFINE = 100
_REACH_SHARE, _LEAST_REACH = 0.075, 3  # of a patch; in pixels
_MOST_REACH = 48  # beyond it, one square of healing would keep Ctrl-C waiting


@dataclass(frozen=True)
class Settings:
    recipe: recipes.Recipe
    blend: bool
    refine: float

    @classmethod
    def checked(
        cls,
        run: Run,
        images: Sequence[Array],
        tolerance: float,
        blend: bool | None,
        refine: bool | float | None,
    ) -> Settings:
        recipe = recipes.TUNED if run.tuned else recipes.PAPER
        recipe = replace(recipe, tolerance=checks.real_number("tolerance", tolerance))
        if blend is None:
            blend = run.tuned and not holds_labels(images)
        if refine is None or isinstance(refine, bool | np.bool_):
            refine = REFINE * (run.tuned if refine is None else bool(refine))
        refine = checks.real_number("refine", refine, 0, _MOST_REFINE)
        return cls(recipe, checks.flag("blend", blend), refine)

    def recuts(self, patches: int) -> int:
        return int(np.ceil(self.refine * patches))

    def options(self) -> dict[str, Any]:
        return {"tolerance": self.recipe.tolerance, "blend": self.blend, "refine": self.refine}


def healing_reach(patch_size: int) -> float:
    return min(max(_REACH_SHARE * patch_size, _LEAST_REACH), _MOST_REACH)


def require_room(
    shape: Shape, exemplars: Exemplars, atlas: Atlas, way_round: str, guides: int = 0
) -> None:
    """Refuse a board of this shape, with its stock and its picture, if they cannot fit."""
    image = exemplars.images[0]
    planes = channel_count(image) + sum(channel_count(m.image[0]) for m in exemplars.maps) + guides
    board = shape[0] * shape[1] * (10 + channel_count(image) * image.itemsize + 8 * guides)
    stock = atlas.size * (16 + 20 * planes)
    if stock > board:
        job, way_round = f"an exemplar {size_text(image.shape)}", "crop or shrink it"
    else:
        job = f"an output {size_text(shape)}"
    require_memory(board + stock, job, way_round)
