"""A variational model: learn once, and synthesize many times."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from texcore.files.density import Dpi
from texcore.files.file_format import FilePath
from texcore.files.model_file import ModelFile, bytes_array, dpi_entry, write_model
from texcore.methods.variational import serialization
from texcore.methods.variational.fitting import ATOMS, PATCH_SIZE, SCALES, SPARSITY, FitPlan
from texcore.methods.variational.sampling import SynthesisRequest
from texcore.methods.variational.settings import VariationalFit
from texcore.pixels.arrays import as_image
from texcore.result import Synthesis
from texcore.runtime.run import PRESETS, Progress, Run, Seed
from texcore.runtime.types import Array, Shape


@dataclass(frozen=True, eq=False, repr=False)
class VariationalModel:
    """The dictionaries learned from an exemplar, from which many textures can be grown.

    The model keeps the exemplar too, because synthesis needs its spectrum and histogram.
    Make one with `fit` or `texcore.load_model`. Its ``icc_profile`` is bytes or None: ``texcore
    fit`` stores the exemplar's, and ``texcore sample`` writes it into the output.
    """

    _exemplar: Array
    _fit: VariationalFit
    _preset: str
    _seed: int
    icc_profile: bytes | None = None  # of the exemplar's file, if the command line fitted it
    _dpi: Dpi | None = None

    @classmethod
    def fit(
        cls,
        exemplar: ArrayLike,
        *,
        patch_size: int = PATCH_SIZE,
        atoms: int = ATOMS,
        sparsity: int = SPARSITY,
        scales: int = SCALES,
        binary: bool = False,
        preset: str = "tuned",
        rng: Seed = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> VariationalModel:
        """Learn from an exemplar. The options are those of `texcore.variational`."""
        run = Run(preset, rng, threads, progress)
        image = as_image(exemplar, "exemplar").copy()
        plan = FitPlan.checked(image, patch_size, atoms, sparsity, scales, binary)
        with run.working(plan.steps(run)):
            return cls(image, plan.fit(image, run), run.preset, run.seed)

    @property
    def options(self) -> dict[str, Any]:
        """The keyword arguments with which `fit` would make this model again."""
        return {**self._fit.options(), "preset": self._preset, "rng": self._seed}

    @property
    def exemplar_shape(self) -> tuple[int, ...]:
        """The exemplar's shape. Outputs have the same channels."""
        return self._exemplar.shape

    def save(self, path: FilePath) -> None:
        """Write the model, exemplar included, to exactly this path, for `texcore.load_model`."""
        options, arrays = serialization.to_entries(self._exemplar, self._fit)
        arrays["icc_profile"] = bytes_array(self.icc_profile)
        arrays |= dpi_entry(self._dpi)
        write_model(path, serialization.KIND, options | self.options, arrays)

    @classmethod
    def _from_file(cls, file: ModelFile) -> VariationalModel:
        preset, seed = file.one_of("preset", PRESETS), file.whole_number("rng", 0, None)
        return cls(
            *serialization.from_entries(file), preset, seed, file.blob("icc_profile"), file.dpi()
        )

    def synthesize(
        self,
        shape: Shape | None = None,
        *,
        weights: Sequence[float] | None = None,
        iterations: int | Sequence[int] | None = None,
        refinements: int | None = None,
        start: str | ArrayLike | None = None,
        spectrum: str | None = None,
        alternate: bool = False,
        step: int | None = None,
        random_offsets: bool = True,
        quotas: bool = True,
        post_process: bool = True,
        preset: str | None = None,
        rng: Seed = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Synthesis:
        """Grow a texture, with the options of `texcore.variational`.

        The preset is the one that the model was fitted with, unless another is given.
        """
        run = Run(self._preset if preset is None else preset, rng, threads, progress)
        request = SynthesisRequest.checked(
            self._exemplar,
            FitPlan(**self._fit.options()),
            run,
            shape,
            start,
            weights=weights,
            iterations=iterations,
            refinements=refinements,
            spectrum=spectrum,
            alternate=alternate,
            step=step,
            random_offsets=random_offsets,
            quotas=quotas,
            post_process=post_process,
        )
        with run.working(request.scheme.work()):
            return request.synthesize(self._fit, run, {})

    def __repr__(self) -> str:
        return (
            f"<VariationalModel of {self._exemplar.shape} {self._exemplar.dtype}, {self.options}>"
        )
