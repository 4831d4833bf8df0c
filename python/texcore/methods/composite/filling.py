"""One synthesis: a layout, and then its subtextures."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from texcore.imaging import checks
from texcore.imaging.memory import require_memory
from texcore.imaging.pixels import Array, Shape, size_text
from texcore.imaging.run import Run
from texcore.methods.composite import painted, quilted
from texcore.methods.composite.fitting import Learned
from texcore.methods.composite.layout import sweeps_to_grow
from texcore.methods.composite.regions import Regions, checked_layout
from texcore.methods.composite.relaxation import Relaxation, rates
from texcore.patches.patchwork import holds_labels
from texcore.synthesis import Synthesis

FILLS = ("gibbs", "quilt")
SWEEPS = {"paper": 150, "tuned": 100}
LAYOUT_WORK, FILL_WORK = 20, 80  # steps of progress


@dataclass(frozen=True)
class Filling:
    shape: Shape
    layout: Any
    fill: str
    tileable: bool
    sweeps: int
    patch_size: int | None

    @classmethod
    def checked(
        cls,
        exemplar: tuple[int, ...],
        run: Run,
        shape: Any,
        layout: Any,
        fill: str,
        tileable: bool,
        sweeps: int | None,
        patch_size: int | None,
    ) -> Filling:
        layout, shape = checked_layout(layout, shape, (exemplar[0], exemplar[1]))
        fill = checks.one_of("fill", fill, FILLS)
        sweeps = checks.whole_number("sweeps", SWEEPS[run.preset] if sweeps is None else sweeps)
        if fill == "quilt":
            patch_size = quilted.patch_size_for(exemplar, patch_size)
        elif patch_size is not None:
            raise ValueError("patch_size applies only to the fill 'quilt'")
        channels = exemplar[2] if len(exemplar) > 2 else 1
        need = shape[0] * shape[1] * (128 + 20 * channels)
        require_memory(need, f"an output {size_text(shape)}", "ask for a smaller one")
        return cls(shape, layout, fill, checks.flag("tileable", tileable), sweeps, patch_size)

    def wish(self, key: Array) -> str | Array:
        """The layout's name, or its labels if it was painted with the exemplar's."""
        return (
            self.layout if isinstance(self.layout, str) else painted.read_layout(self.layout, key)
        )

    def by_gibbs(
        self,
        regions: Regions,
        wish: str | Array,
        learned: Learned,
        knit: bool,
        options: dict[str, Any],
        run: Run,
    ) -> Synthesis:
        layout, wraps = self._laid_out(regions, wish, run)
        with run.part(FILL_WORK, self.sweeps):
            relaxation = Relaxation(layout, wraps, learned.subtextures, knit, run)
            energy = np.array([relaxation.sweep(rate) for rate in rates(self.sweeps).tolist()])
        image = learned.levels.image(learned.bands.planes(relaxation.image.levels), learned.range)
        options = run.options(**vars(self), **options)
        return Synthesis(image, options, labels=regions.numbers(layout), energy=energy)

    def by_quilting(
        self,
        regions: Regions,
        wish: str | Array,
        exemplar: Array,
        options: dict[str, Any],
        run: Run,
    ) -> Synthesis:
        layout, _ = self._laid_out(regions, wish, run)
        assert self.patch_size is not None
        patchwork = quilted.quilt_layout(
            exemplar, regions.labels, layout, self.patch_size, self.tileable, FILL_WORK, run
        )
        options, blend = run.options(**vars(self), **options), not holds_labels([exemplar])
        return Synthesis._of_copies(
            patchwork, [exemplar], options, run.threads, blend=blend, labels=regions.numbers(layout)
        )

    def _laid_out(self, regions: Regions, wish: str | Array, run: Run) -> tuple[Array, bool]:
        with run.part(LAYOUT_WORK, sweeps_to_grow()):
            return regions.layout(wish, self.shape, self.tileable, run)
