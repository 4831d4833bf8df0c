"""Giving a scale's result the contrast that averaging patches has lost."""

from __future__ import annotations

from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.colour_pca import ColourPca
from texcore.imageops.histograms import matched
from texcore.imageops.smooth_spectrum import BANDS, SmoothSpectrum
from texcore.pixels.axes import NO_AXES, Axes
from texcore.runtime.threads import in_threads, threads_worth
from texcore.runtime.types import Array

_LEAST_SIDE = 16  # a smaller image has too few pixels to estimate a spectrum from
# Broader shapes are left alone. An exemplar holds too few of them to measure their power, and if
# they were damped, matching the histograms would amplify all the detail.
_BROAD_SIGMA = 12
_RIM = 1 / 30  # of each side. Few patches reach it, so its colours would be forced on as blotches.


def restore_spectrum_and_histogram(
    planes: Array, exemplar: Array, wraps: Axes, threads: int
) -> Array:
    """Give the planes the exemplar's power in broad bands, and then its colour histograms."""
    if min(*planes.shape[1:], *exemplar.shape[1:]) < _LEAST_SIDE:
        return planes
    top, left = (round(_RIM * side) for side in exemplar.shape[1:])
    exemplar = exemplar[:, top : -top or None, left : -left or None]
    colours = ColourPca.of(exemplar)
    ours, theirs = colours.project(planes), colours.project(exemplar)
    padded = NO_AXES if all(wraps) else wraps  # the spectrum wraps both ways or neither

    def restore(axis: int) -> None:
        plane, example = ours[axis : axis + 1], theirs[axis : axis + 1]
        detail = example - gaussian_blur(example, _BROAD_SIGMA)
        broad = gaussian_blur(plane, _BROAD_SIGMA, wraps)
        fine, inner = padded.wrapped((plane - broad)[0], 2 * BANDS)
        spectrum = SmoothSpectrum(detail, (fine.shape[0], fine.shape[1]), all(wraps))
        plane[:] = broad + spectrum.imposed_on(fine[None])[0][inner]

    in_threads(restore, range(len(ours)), threads_worth(ours.size + theirs.size, threads))
    return colours.restore(matched(ours, theirs, threads))
