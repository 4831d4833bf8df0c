"""What a model learns, and the options of one synthesis."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from texcore.options.variational import VariationalGrowing
from texcore.runtime import checks
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array

PAPER = {"weights": (1, 1, 1), "iterations": 30, "spectrum": "exact", "refinements": 0}
# The tuned defaults follow the start: an image needs only retouching, and noise needs structure.
TUNED_FROM_IMAGE = {"weights": (1, 2, 2), "iterations": 3, "spectrum": "smooth", "refinements": 0}
TUNED_FROM_NOISE = {"weights": (1, 1, 1), "iterations": 10, "spectrum": "exact", "refinements": 10}
STEP = 4
REFINEMENT_WORK = 2  # a round of refinement takes about as long as this many iterations


@dataclass(frozen=True)
class VariationalFit:
    """The dictionary of each scale, with the sizes that it was learned at."""

    patch_size: int
    atoms: int
    sparsity: int
    scales: int
    binary: bool
    dictionaries: Array  # (scales, atoms, C * patch_size**2) float32 in levels, finest first
    uses: Array  # (scales, atoms): how often a sample of the exemplar's patches uses each atom

    def options(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if isinstance(value, int)}


@dataclass(frozen=True)
class Scheme:
    """How the energy is minimised. The fields are options of `texcore.variational`."""

    weights: tuple[float, ...]
    iterations: tuple[int, ...]  # coarsest first
    refinements: int
    spectrum: str
    alternate: bool
    step: int
    random_offsets: bool
    quotas: bool
    post_process: bool

    @classmethod
    def checked(
        cls, tuned: bool, from_noise: bool, scales: int, patch_size: int, **given: Any
    ) -> Scheme:
        defaults = (TUNED_FROM_NOISE if from_noise else TUNED_FROM_IMAGE) if tuned else PAPER
        values = {"step": min(STEP, patch_size), **defaults}
        values.update({name: value for name, value in given.items() if value is not None})
        weights = _several("weights", values["weights"], 3, "patches, spectrum and histogram")
        weights = tuple(VariationalGrowing.weights.checked(weight) for weight in weights)
        if not any(weights):
            raise InputError("weights are all 0: at least one term must stay")
        iterations: Any = values["iterations"]
        if not hasattr(iterations, "__len__"):
            # From noise, the coarsest scale decides the arrangement, and the others need ever less.
            halves = tuned and from_noise and given["iterations"] is None
            iterations = [max(iterations >> i, 2) if halves else iterations for i in range(scales)]
        iterations = _several("iterations", iterations, scales, "each scale, the coarsest first")
        return cls(
            weights,
            tuple(VariationalGrowing.iterations.checked(count) for count in iterations),
            VariationalGrowing.refinements.checked(values["refinements"]),
            VariationalGrowing.spectrum.checked(values["spectrum"]),
            VariationalGrowing.alternate.checked(given["alternate"]),
            VariationalGrowing.step.checked(values["step"], high=patch_size),
            *(
                checks.flag(name, given[name])
                for name in ("random_offsets", "quotas", "post_process")
            ),
        )

    def refinements_at(self, scale: int) -> int:
        """The finest of several scales only adds detail, and needs half as many."""
        is_detail = scale == 0 and len(self.iterations) > 1
        return -(-self.refinements // 2) if is_detail else self.refinements

    def work(self) -> int:
        """The total for progress reports, where an iteration at the coarsest scale counts as 1."""
        finest = len(self.iterations) - 1
        return 1 + sum(
            (count + REFINEMENT_WORK * self.refinements_at(finest - i)) * 4**i
            for i, count in enumerate(self.iterations)
        )


def _several(name: str, values: Any, count: int, meaning: str) -> tuple[Any, ...]:
    if isinstance(values, str) or not hasattr(values, "__len__") or len(values) != count:
        raise InputError(f"{name} must be {count} numbers, for {meaning}, got {values!r}")
    return tuple(values)
