"""One synthesis: a layout, and then its subtextures."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from texcore.imageops.trend import Trend
from texcore.methods.composite import quilt_fill, user_labels
from texcore.methods.composite.fitting import CompositeFit
from texcore.methods.composite.layout import sweeps_to_grow
from texcore.methods.composite.regions import Regions, checked_layout
from texcore.methods.composite.relaxation import Relaxation
from texcore.methods.composite.statistics import warn_of_lost_shapes
from texcore.methods.composite.warm_start import levels_like, pilot_run
from texcore.options.composite import CompositeGrowing
from texcore.pixels.arrays import holds_labels, size_text
from texcore.pixels.axes import Axes
from texcore.result import Synthesis
from texcore.runtime.errors import InputError
from texcore.runtime.memory import require_memory
from texcore.runtime.run import Run
from texcore.runtime.types import Array, Shape

SWEEPS = {"paper": 150, "tuned": 70}
# From this area on, the tuned fill leaves the rest of its sweeps to a pilot run.
_LARGE_AREA, _LARGE_SWEEPS = 2**19, 20
LAYOUT_WORK, FILL_WORK = 20, 80  # the steps of progress that each stage reports


@dataclass(frozen=True)
class SampleOptions:
    """The checked arguments of one synthesis."""

    shape: Shape
    layout: Any
    fill: str
    axes: str
    wraps: Axes
    trend: Trend
    sweeps: int
    patch_size: int | None

    @classmethod
    def checked(
        cls,
        exemplar: tuple[int, ...],
        run: Run,
        *,
        shape: Any,
        layout: Any,
        fill: str,
        tileable: bool,
        axes: str,
        trend: Trend,
        sweeps: int | None,
        patch_size: int | None,
    ) -> SampleOptions:
        layout, shape = checked_layout(layout, shape, (exemplar[0], exemplar[1]))
        fill = CompositeGrowing.fill.checked(fill)
        sweeps = CompositeGrowing.sweeps.checked(
            _usual_sweeps(shape, run) if sweeps is None else sweeps
        )
        if fill == "quilt":
            patch_size = quilt_fill.patch_size_for(exemplar, patch_size)
        elif patch_size is not None:
            raise InputError("patch_size applies only to the fill 'quilt'")
        channels = exemplar[2] if len(exemplar) > 2 else 1
        need = shape[0] * shape[1] * (128 + 20 * channels)
        require_memory(need, f"an output {size_text(shape)}", "ask for a smaller one")
        wraps = Axes.checked(axes, tileable)
        if not isinstance(layout, str):  # the painting says where everything goes
            trend = Trend()
        return cls(shape, layout, fill, axes, wraps, trend.unless_it(wraps), sweeps, patch_size)

    def options(self) -> dict[str, Any]:
        names = "shape", "layout", "fill", "axes", "sweeps", "patch_size"
        given = {name: getattr(self, name) for name in names}
        return given | {"tileable": bool(self.wraps), "trend": self.trend.name}

    def requested_layout(self, key: Array) -> str | Array:
        """The layout's name, or the labels of a layout that was painted in the key's colours."""
        return (
            self.layout
            if isinstance(self.layout, str)
            else user_labels.read_layout(self.layout, key)
        )

    def gibbs_result(
        self,
        regions: Regions,
        requested: str | Array,
        learned: CompositeFit,
        interactions: bool,
        options: dict[str, Any],
        run: Run,
    ) -> Synthesis:
        layout = self._output_labels(regions, requested, run)
        model = learned.subtextures
        relaxation = Relaxation(layout, self.wraps, model, interactions, run)
        if _has_pilot(self.shape, run) and (rest := SWEEPS["tuned"] - self.sweeps) > 0:
            with run.part(0, rest):
                pilot = pilot_run(regions.labels, model, interactions, rest, run)
            relaxation.start_from(pilot, levels_like(pilot.image, layout, run))
        with run.part(FILL_WORK, self.sweeps):
            energy = np.array([relaxation.sweep() for _ in range(self.sweeps)])
        planes = learned.bands.planes(relaxation.image.levels)
        if learned.profile:
            planes += learned.profile.over(layout, self.trend, self.wraps)
        if self.sweeps >= _usual_sweeps(
            self.shape, run
        ):  # with fewer, the fill is simply unfinished
            warn_of_lost_shapes(planes, layout, learned.coherence)
        image = learned.normalization.image(planes, learned.range)
        options = run.options(**self.options(), **options)
        return Synthesis(
            image,
            options,
            labels=regions.numbers(layout),
            energy=energy,
            _label_image=regions.label_image,
        )

    def quilted_result(
        self,
        regions: Regions,
        requested: str | Array,
        exemplar: Array,
        options: dict[str, Any],
        run: Run,
    ) -> Synthesis:
        layout = self._output_labels(regions, requested, run)
        assert self.patch_size is not None
        patches = quilt_fill.quilted_fill(
            exemplar,
            regions.labels,
            layout,
            shown_as=regions.numbers(np.arange(len(regions.parents))),
            is_given=not isinstance(requested, str) or requested == "exemplar",
            patch_size=self.patch_size,
            tileable=self.wraps,
            trend=self.trend,
            worth=FILL_WORK,
            run=run,
        )
        options, blend = run.options(**self.options(), **options), not holds_labels([exemplar])
        return Synthesis._of_copies(
            patches,
            [exemplar],
            options,
            run.threads,
            blend=blend,
            labels=regions.numbers(layout),
            label_image=regions.label_image,
        )

    def _output_labels(self, regions: Regions, requested: str | Array, run: Run) -> Array:
        with run.part(LAYOUT_WORK, sweeps_to_grow()):
            return regions.layout(requested, self.shape, self.wraps, run, self.trend)


def _has_pilot(shape: Shape, run: Run) -> bool:
    return run.tuned and shape[0] * shape[1] >= _LARGE_AREA


def _usual_sweeps(shape: Shape, run: Run) -> int:
    return _LARGE_SWEEPS if _has_pilot(shape, run) else SWEEPS[run.preset]
