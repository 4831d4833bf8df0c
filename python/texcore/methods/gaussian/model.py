"""The three ways to draw a patch (sections 2 and 3), and how the tuned preset departs from them.

The locally Gaussian model (LG) draws freely from the Gaussian of a patch's neighbours. The
conditional one (CLG) draws a patch that agrees with the overlap, and the relaxed conditional one
(RCLG) lets it agree only roughly.
"""

from __future__ import annotations

from typing import NamedTuple

from texcore.options.gaussian import Gaussian

# In the order of Join, in csrc/methods/gaussian/gaussian_sampler.hpp.
STITCHES = tuple(Gaussian.stitch.choices)

_SPACING, _BLEND_RADIUS = 0.13, 0.2  # as shares of a patch's side
_GUIDE_WEIGHT, _COARSER_WEIGHT = 1.0, 6.0
_COARSE_SPREAD = 0.6
# Close neighbours are mostly shifts of one patch. Their mean is a blurred copy of it, and a wide
# sample is a copy under a random filter, which shows as ripples.
_FINE_SPREAD, _FINE_LEAN = 0.45, 0.8


class PatchModel(NamedTuple):
    """The PatchModel of csrc/methods/gaussian/local_gaussian.hpp. The defaults give LG."""

    variance: float = 0  # of the error allowed in the overlap; 0 ignores the overlap
    theta: float = 0  # the deviation of the noise that is added to the overlap first
    most_probable: bool = False  # take the Gaussian's mean instead of a sample
    keeps_known: bool = False  # leave the overlap as it is, and draw only the rest
    # Conditioning pulls a sample towards the average of its neighbours, which is blurred. This
    # rescales the sample to differ from that average as much as an unconditioned one would.
    keeps_contrast: bool = False
    spread: float = 1  # multiplies the difference between a sample and that average
    lean: float = 0  # the share of the way that the average is moved towards the nearest neighbour

    @classmethod
    def named(
        cls, model: str, sigma: float, theta: float, most_probable: bool, stitch: str, tuned: bool
    ) -> PatchModel:
        plain = cls(most_probable=most_probable, keeps_contrast=tuned)
        if model == "lg":
            return plain
        # With stitching, the overlap too must come from the model, or there is nothing to cut.
        exact = plain._replace(variance=sigma**2, keeps_known=stitch == "none")
        if model == "clg":
            return exact
        # The paper adds noise of deviation theta to the overlap, which shows as speckle. The tuned
        # preset only trusts the overlap less by that much, which loosens the fit without the
        # speckle.
        return (
            exact._replace(variance=sigma**2 + theta**2) if tuned else exact._replace(theta=theta)
        )

    def unconditioned(self) -> PatchModel:
        """The same model without conditioning on the overlap, which the finer scales use."""
        return PatchModel(most_probable=self.most_probable, keeps_contrast=self.keeps_contrast)


# The coarsest scale mixes patches from different places, so its shapes are new but show through
# each other. A finer scale draws whole patches that resemble those shapes, which makes them solid
# again.
class SamplerTuning(NamedTuple):
    """The struct in csrc/methods/gaussian/gaussian_sampler.hpp. The defaults are the paper's."""

    spacing: int = 1  # the least distance between two neighbours' corners
    base_weight: float = 1  # of the second term of eq. 14
    adds_base: bool = True  # else the base only guides the search, and whole patches are drawn
    blend_radius: float = 0  # how far the step across a cut is spread


def tuned_coarsest(model: PatchModel, patch: int, scales: int) -> tuple[PatchModel, SamplerTuning]:
    tuning = SamplerTuning(1, _GUIDE_WEIGHT, False, _BLEND_RADIUS * patch)
    if scales == 1:  # no finer scale would make a mixture solid
        return model, tuning
    spacing = max(round(_SPACING * patch), 2)
    return model._replace(spread=_COARSE_SPREAD), tuning._replace(spacing=spacing)


def tuned_finer(model: PatchModel, patch: int, stitch: str) -> tuple[PatchModel, SamplerTuning]:
    # Without a cut, whole patches would show as squares, so they only add detail.
    tuning = SamplerTuning(1, _COARSER_WEIGHT, stitch != "cut", _BLEND_RADIUS * patch)
    return model._replace(spread=_FINE_SPREAD, lean=_FINE_LEAN), tuning
