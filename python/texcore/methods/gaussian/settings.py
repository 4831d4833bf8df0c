"""What each preset of `gaussian` does, as values."""

from __future__ import annotations

from typing import NamedTuple


class ScaleSettings(NamedTuple):
    """How one scale draws its patches. The defaults are the paper's."""

    spread: float = 1  # as in PatchModel
    lean: float = 0
    spacing: float = 0  # between neighbours, as a share of a patch's side
    blend_radius: float = 0  # likewise
    cuts_by_graph: bool = False  # as in SamplerTuning
    base_weight: float = 1  # of the second term of eq. 14
    draws_whole: bool = False  # patches that are cut replace the coarser result, not add to it


class Settings(NamedTuple):
    """The defaults are the paper's."""

    # The paper gives no values for these two. On their scale, the exemplar's range is about 255.
    sigma: float = 5.0
    theta: float = 2.0
    theta_is_noise: bool = True
    keeps_contrast: bool = False
    always_cuts: bool = False
    follows_pattern: bool = False
    plans_colours: bool = False
    shortlists: bool = False
    zooms_by_fft: bool = True
    restores_contrast: bool = False
    use_cost: float = 0  # the share of the variance that each recent use adds to a distance
    only: ScaleSettings = ScaleSettings()  # when there is one scale
    coarsest: ScaleSettings = ScaleSettings()
    finer: ScaleSettings = ScaleSettings()


# The coarsest scale mixes patches from different places, so its shapes are new but show through
# each other. A finer scale draws whole patches that resemble those shapes, which makes them solid
# again. Its neighbours are mostly shifts of one patch: their mean is a blurred copy of it, and a
# wide sample is a copy under a random filter, which shows as ripples.
_TUNED = Settings(
    sigma=20.0,
    theta=30.0,
    theta_is_noise=False,
    keeps_contrast=True,
    always_cuts=True,
    follows_pattern=True,
    plans_colours=True,
    shortlists=True,
    zooms_by_fft=False,
    restores_contrast=True,
    use_cost=0.2,
    only=ScaleSettings(blend_radius=0.2, cuts_by_graph=True),
    coarsest=ScaleSettings(spread=0.6, spacing=0.13, blend_radius=0.2, cuts_by_graph=True),
    finer=ScaleSettings(spread=0.45, lean=0.8, blend_radius=0.2, base_weight=6, draws_whole=True),
)
SETTINGS = {"paper": Settings(), "tuned": _TUNED}
