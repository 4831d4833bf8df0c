"""What a patch's neighbours must resemble besides its overlap: the second term of eq. 14."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.colour_pca import ColourPca
from texcore.imageops.histograms import matched
from texcore.imageops.periodicity.mean_cell import Repeating
from texcore.methods.gaussian.scales import PYRAMID_SIGMA, Scale
from texcore.runtime.types import Array, Shape

# The contrast of a pattern as a guide, over the exemplar's, at the coarsest scale and at the rest.
COARSEST_PATTERN, FINER_PATTERN = 1.2, 0.25
_MOST_PATTERN_GAIN = 8
_PLAN_BLUR = 0.3  # as a share of a patch's side, so that the plan leaves shapes to the patches
_RAMP_RISE = 10  # from one end of a trend to the other, in standard deviations of the exemplar


class Guide(NamedTuple):
    """Planes over the exemplar, and planes of the same meaning over the output."""

    in_exemplar: Array
    in_output: Array

    @classmethod
    def none(cls, scale: Scale) -> Guide:
        return cls(scale.exemplar[:0], np.empty((0, *scale.grid.extent), np.float32))

    @classmethod
    def from_coarser(cls, scale: Scale, zoomed: Array) -> Guide:
        return cls(gaussian_blur(scale.exemplar, PYRAMID_SIGMA), zoomed)

    @classmethod
    def planned(cls, scale: Scale, pattern: Repeating | None, rng: np.random.Generator) -> Guide:
        """A random plan of the exemplar's broad colours."""
        varying = scale.exemplar - pattern.in_exemplar if pattern else scale.exemplar
        blurred = gaussian_blur(varying, _PLAN_BLUR * min(scale.grid.patch))
        if scale.trend.axis is None:
            return cls(blurred, random_guide(blurred, scale.grid.extent, rng))
        return cls(blurred, _guide_along(scale.trend.axis, blurred, scale.grid.extent, rng))

    def with_pattern(self, scale: Scale, pattern: Repeating, contrast: float) -> Guide:
        """A patch then pays for being out of step, however faint the pattern is."""
        share = pattern.cell.var() / (scale.exemplar.var(axis=(1, 2)).mean() + 1e-9)
        gain = np.float32(min(contrast / np.sqrt(share + 1e-9), _MOST_PATTERN_GAIN))
        return Guide(
            self.in_exemplar + gain * pattern.in_exemplar, self.in_output + gain * pattern.in_output
        )

    def with_ramp(self, scale: Scale, weight: float) -> Guide:
        """Add a last plane, under which a patch pays for leaving its place along the trend.

        The price does not depend on the `weight` that the search gives to the guide.
        """
        variance = scale.exemplar.var(axis=(1, 2)).sum()
        rise = np.float32(_RAMP_RISE * np.sqrt(variance / weight))
        extended = (
            np.concatenate([planes, rise * (scale.trend.ramp(planes.shape[1:])[None] - 0.5)])
            for planes in self
        )
        return Guide(*map(np.ascontiguousarray, extended))


def random_guide(blurred: Array, shape: Shape, rng: np.random.Generator) -> Array:
    """A tileable Gaussian field with the covariance of `blurred`, and then given its histograms.

    A patch sees only its overlap, so it tends to continue the colour that it finds there. Without a
    plan, regions of one colour would grow with the output instead of keeping their size.
    """
    from scipy import fft

    colours = ColourPca.of(blurred)
    theirs = colours.project(blurred)
    height, width = theirs.shape[1:]
    # The taper keeps the exemplar's border from showing as streaks along the axes.
    taper = np.sqrt(np.outer(np.hanning(height + 2)[1:-1], np.hanning(width + 2)[1:-1]))
    kernel = np.zeros((len(theirs), *shape), np.float32)
    wrapped = np.ix_(
        np.arange(len(theirs)), np.arange(height) % shape[0], np.arange(width) % shape[1]
    )
    np.add.at(kernel, wrapped, (theirs * taper).astype(np.float32))
    noise = rng.standard_normal(shape, np.float32)
    field = fft.irfft2(fft.rfft2(kernel) * fft.rfft2(noise), shape)
    return np.ascontiguousarray(colours.restore(matched(field, theirs, threads=1)))


def _guide_along(axis: int, blurred: Array, shape: Shape, rng: np.random.Generator) -> Array:
    """A random guide in which each line across a trend has the histograms of the exemplar's."""
    varying = blurred - blurred.mean(axis=2 - axis, keepdims=True)
    colours = ColourPca.of(varying)
    ours = colours.project(random_guide(varying, shape, rng)).swapaxes(1, 1 + axis)
    theirs = colours.project(blurred).swapaxes(1, 1 + axis)
    lines = (2 * np.arange(shape[axis]) + 1) * theirs.shape[1] // (2 * shape[axis])
    planes = [matched(a, b[lines], threads=1) for a, b in zip(ours, theirs, strict=True)]
    return np.ascontiguousarray(colours.restore(np.array(planes).swapaxes(1, 1 + axis)))
