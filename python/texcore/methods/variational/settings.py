"""What a model learns, and the options of one synthesis."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from texcore.methods.variational.presets import Defaults
from texcore.options.variational import VariationalGrowing
from texcore.runtime import checks
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array

STEP = 4
REFINEMENT_WORK = 1  # a round of refinement takes about as long as this many iterations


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
    def checked(cls, defaults: Defaults, scales: int, patch_size: int, **given: Any) -> Scheme:
        values: dict[str, Any] = {**defaults._asdict(), "step": min(STEP, patch_size)}
        values.update({name: value for name, value in given.items() if value is not None})
        weights = _several("weights", values["weights"], 3, "patches, spectrum and histogram")
        weights = tuple(VariationalGrowing.weights.checked(weight) for weight in weights)
        if not any(weights):
            raise InputError("weights are all 0: at least one term must stay")
        refinements = VariationalGrowing.refinements.checked(values["refinements"])
        iterations: Any = given["iterations"]
        if iterations is None:
            iterations = defaults.iterations_by_scale(scales, is_refined=refinements > 0)
        if not hasattr(iterations, "__len__"):
            iterations = [iterations] * scales
        iterations = _several("iterations", iterations, scales, "each scale, the coarsest first")
        return cls(
            weights,
            tuple(VariationalGrowing.iterations.checked(count) for count in iterations),
            refinements,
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
