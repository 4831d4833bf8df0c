"""The tile at the working copy's size, on which it is judged."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from texcore.imageops.repeat_signs import Signs, signs_of, small_lab
from texcore.patches.patch_result import PatchResult, RenderOptions
from texcore.photos.working_copy import WorkingCopy
from texcore.runtime.types import Array


@dataclass(frozen=True, eq=False)
class SmallTile:
    copy: WorkingCopy
    arranged: PatchResult

    @cached_property
    def colours(self) -> Array:
        """As planes."""
        image = np.ascontiguousarray(np.moveaxis(self.copy.colours, 0, 2))
        rendered = self.arranged.render([image], RenderOptions(blend=True), self.copy.threads)
        return np.moveaxis(rendered, 2, 0)

    @cached_property
    def signs(self) -> Signs:
        return self._signs_of(self.colours)

    def signs_with(self, damping: Array | None) -> Signs:
        return self.signs if damping is None else self._signs_of(self.colours + damping)

    def _signs_of(self, colours: Array) -> Signs:
        wraps = self.copy.request.tileable
        return signs_of(small_lab(colours, wraps), wraps)
