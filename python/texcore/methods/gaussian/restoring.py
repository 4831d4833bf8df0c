"""Giving a scale's result the contrast that averaging patches has lost."""

from __future__ import annotations

import numpy as np

from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.colour_pca import ColourPca
from texcore.imageops.histograms import matched
from texcore.imageops.smooth_spectrum import SmoothSpectrum
from texcore.pixels.axes import Axes
from texcore.runtime.threads import in_threads, threads_worth
from texcore.runtime.types import Array

_LEAST_SIDE = 16  # a smaller image has too few pixels to estimate a spectrum from
# Broader shapes are left alone. An exemplar holds too few of them to measure their power, and if
# they were damped, matching the histograms would amplify all the detail.
_BROAD_SIGMA = 12
_LEAST_FADE = 8  # pixels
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

    def restore(axis: int) -> None:
        plane, example = ours[axis : axis + 1], theirs[axis : axis + 1]
        detail, their_power = _faded_tile(
            (example - gaussian_blur(example, _BROAD_SIGMA))[0], wraps
        )
        broad = gaussian_blur(plane, _BROAD_SIGMA, wraps)
        tile, power = _faded_tile((plane - broad)[0], wraps)
        wanted = detail[None] * (power / their_power) ** 0.5
        spectrum = SmoothSpectrum(wanted, (tile.shape[0], tile.shape[1]), tileable=True)
        plane[:] = broad + spectrum.imposed_on(tile[None])[:, : plane.shape[1], : plane.shape[2]]

    in_threads(restore, range(len(ours)), threads_worth(ours.size + theirs.size, threads))
    return colours.restore(matched(ours, theirs, threads))


def _faded_tile(detail: Array, wraps: Axes) -> tuple[Array, float]:
    """Extend the detail below and to the right into a tile, by mirror images that fade out.

    A tile needs fewer transforms. Also returns its mean power, as a share of the detail's.
    """
    from scipy.fft import next_fast_len

    power = 1.0
    for axis in np.flatnonzero(np.logical_not(wraps)).tolist():
        side = detail.shape[axis]
        extra = next_fast_len(side + 2 * _LEAST_FADE, real=True) - side
        fade = np.cos(np.pi * (np.arange(extra, dtype=np.float32) + 0.5) / extra) ** 2
        beyond = np.arange(extra)
        mirrored = np.where(beyond < extra / 2, side - 1 - beyond, extra - 1 - beyond)
        margin = detail.take(mirrored, axis) * np.expand_dims(fade, 1 - axis)
        detail = np.concatenate([detail, margin], axis)
        power *= (side + float(np.sum(fade**2))) / (side + extra)
    return detail, power
