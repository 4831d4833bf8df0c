"""One synthesis from a fitted model: checking the options, choosing the start, and descending."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from texcore._kernels import blas
from texcore.methods.quilting.quilt import quilt
from texcore.methods.variational.descent import Descent
from texcore.methods.variational.fitting import FitPlan
from texcore.methods.variational.presets import PRESET_VALUES
from texcore.methods.variational.settings import Scheme, VariationalFit
from texcore.options.variational import VariationalGrowing
from texcore.pixels.arrays import as_image, channel_count, require_size, size_text
from texcore.pixels.conversion import conformed
from texcore.pixels.normalization import Normalization, Range
from texcore.result import Synthesis
from texcore.runtime import checks
from texcore.runtime.errors import InputError
from texcore.runtime.memory import require_memory
from texcore.runtime.run import Run
from texcore.runtime.types import Array, Shape

_MOST_PATCHES = 2**26


@dataclass(frozen=True)
class SynthesisRequest:
    """The checked arguments of one synthesis."""

    exemplar: Array
    shape: Shape
    start: str | Array
    scheme: Scheme

    @classmethod
    def checked(
        cls, exemplar: Array, plan: FitPlan, run: Run, shape: Any, start: Any, **options: Any
    ) -> SynthesisRequest:
        if start is None or isinstance(start, str):
            start = VariationalGrowing.start.checked("noise" if start is None else start)
            shape = checks.output_shape(shape, exemplar.shape)
        else:
            start = conformed(as_image(start, "start"), exemplar, "start")
            shape = checks.output_shape(start.shape[:2] if shape is None else shape, exemplar.shape)
            require_size(start, shape, "start", "the output")
        from_noise = isinstance(start, str) and start == "noise"
        preset = PRESET_VALUES[run.preset]
        defaults = preset.from_noise if from_noise else preset.from_image
        scheme = Scheme.checked(defaults, plan.scales, plan.patch_size, **options)
        patches = -(-shape[0] // scheme.step) * -(-shape[1] // scheme.step)
        pixels = shape[0] * shape[1] * (32 + 56 * channel_count(exemplar))
        job = f"an output {size_text(shape)}"
        need = pixels + patches * (4 * plan.atoms + 12 * plan.sparsity + 128)
        require_memory(need, job, "ask for a smaller one, which tiles")
        if patches > _MOST_PATCHES:
            raise InputError(f"{job} has {patches:,} patches, and the limit is {_MOST_PATCHES:,}")
        return cls(exemplar, shape, start, scheme)

    def synthesize(self, fit: VariationalFit, run: Run, options: dict[str, Any]) -> Synthesis:
        normalization = Normalization.of([self.exemplar])
        planes = normalization.planes(self.exemplar)
        with blas.one_thread():
            start = self._start(normalization, planes, run)
            result, energy = Descent(fit, self.scheme, run).minimise(planes, start, self.shape)
        options = run.options(shape=self.shape, **options, start=self.start, **vars(self.scheme))
        return Synthesis(
            normalization.image(result, Range.of(self.exemplar)), options, energy=energy
        )

    def _start(self, normalization: Normalization, planes: Array, run: Run) -> Array | None:
        """The planes that the descent starts from, or None for noise."""
        if not isinstance(self.start, str):
            return normalization.planes(self.start)
        if self.start == "noise":
            return None
        # Large objects cannot be made out of noise, but a quilt's can be kept.
        example, threads = np.moveaxis(planes, 0, 2), run.threads
        quilted = quilt(example, self.shape, tileable=True, rng=run.rng, threads=threads)
        return np.moveaxis(quilted.image, 2, 0)
