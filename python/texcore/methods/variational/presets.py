"""The values that make up each preset of `variational` and `random_phase`."""

from __future__ import annotations

from typing import NamedTuple


class Defaults(NamedTuple):
    """The options whose defaults depend on the preset and on the start."""

    weights: tuple[float, float, float]
    iterations: int
    spectrum: str
    refinements: int
    fewer_at_finer_scales: bool = False

    def iterations_by_scale(self, scales: int, is_refined: bool) -> list[int]:
        if not self.fewer_at_finer_scales:
            return [self.iterations] * scales
        if is_refined:  # refinement makes the detail, so every scale gets about the same work
            return [-(-self.iterations // 4**finer) for finer in range(scales)]
        return [max(self.iterations >> finer, 2) for finer in range(scales)]


class Preset(NamedTuple):
    from_noise: Defaults
    from_image: Defaults
    sweeps: int  # of dictionary learning
    groups_patches: bool  # so that threads can choose their atoms side by side
    keeps_mean_cell: bool  # of a regular pattern
    post_processes_every_scale: bool
    matches_jointly: bool  # along random axes, before the principal ones
    random_phase_matches_histogram: bool


_PAPER_DEFAULTS = Defaults(weights=(1, 1, 1), iterations=30, spectrum="exact", refinements=0)
PRESET_VALUES = {
    "paper": Preset(
        from_noise=_PAPER_DEFAULTS,
        from_image=_PAPER_DEFAULTS,
        sweeps=10,
        groups_patches=False,
        keeps_mean_cell=False,
        post_processes_every_scale=False,
        matches_jointly=False,
        random_phase_matches_histogram=False,
    ),
    "tuned": Preset(
        # Noise needs structure, which the coarsest scale decides. An image needs only retouching.
        from_noise=Defaults(
            weights=(1, 1, 1),
            iterations=10,
            spectrum="exact",
            refinements=10,
            fewer_at_finer_scales=True,
        ),
        from_image=Defaults(weights=(1, 2, 2), iterations=3, spectrum="smooth", refinements=0),
        sweeps=3,
        groups_patches=True,
        keeps_mean_cell=True,
        post_processes_every_scale=True,
        matches_jointly=True,
        random_phase_matches_histogram=True,
    ),
}
