"""The three ways to draw a patch (sections 2 and 3), and how the tuned preset departs from them.

The locally Gaussian model (LG) draws freely from the Gaussian of a patch's neighbours. The
conditional one (CLG) draws a patch that agrees with the overlap, and the relaxed conditional one
(RCLG) lets it agree only roughly.
"""

from __future__ import annotations

from typing import NamedTuple

from texcore.methods.gaussian.settings import Settings
from texcore.options.gaussian import Gaussian

# In the order of Join, in csrc/methods/gaussian/gaussian_sampler.hpp.
STITCHES = tuple(Gaussian.stitch.choices)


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
    def named(cls, model: str, settings: Settings, stitch: str, most_probable: bool) -> PatchModel:
        sigma, theta = settings.sigma, settings.theta
        plain = cls(most_probable=most_probable, keeps_contrast=settings.keeps_contrast)
        if model == "lg":
            return plain
        # With stitching, the overlap too must come from the model, or there is nothing to cut.
        exact = plain._replace(variance=sigma**2, keeps_known=stitch == "none")
        if model == "clg":
            return exact
        if settings.theta_is_noise:
            return exact._replace(theta=theta)
        # That noise shows as speckle. Trusting the overlap less loosens the fit without it.
        return exact._replace(variance=sigma**2 + theta**2)

    def unconditioned(self) -> PatchModel:
        """The same model without conditioning on the overlap, which the finer scales use."""
        return PatchModel(most_probable=self.most_probable, keeps_contrast=self.keeps_contrast)


class SamplerTuning(NamedTuple):
    """The struct in csrc/methods/gaussian/gaussian_sampler.hpp. The defaults are the paper's."""

    spacing: int = 1  # the least distance between two neighbours' corners
    base_weight: float = 1  # of the second term of eq. 14
    adds_base: bool = True  # else the base only guides the search, and whole patches are drawn
    blend_radius: float = 0  # how far the step across a cut is spread
    cuts_by_graph: bool = False  # even where a path could cut
