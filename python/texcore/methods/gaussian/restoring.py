"""Gives back the sharpness and the colours that averaging patches takes away."""

from __future__ import annotations

from texcore.imaging.colours import ColourAxes
from texcore.imaging.histograms import matched
from texcore.imaging.pixels import Array
from texcore.imaging.smooth_spectrum import SmoothSpectrum

_LEAST_SIDE = 16  # fewer pixels have no statistics


def restored(planes: Array, exemplar: Array, wraps: bool, threads: int) -> Array:
    if min(*planes.shape[1:], *exemplar.shape[1:]) < _LEAST_SIDE:
        return planes
    colours = ColourAxes.of(exemplar)
    ours, theirs = colours.project(planes), colours.project(exemplar)
    ours = SmoothSpectrum(theirs, (ours.shape[1], ours.shape[2]), wraps, threads).imposed_on(ours)
    return colours.restore(matched(ours, theirs, threads))
