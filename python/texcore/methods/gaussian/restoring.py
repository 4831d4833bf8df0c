"""Gives back the sharpness and the colours that averaging patches takes away."""

from __future__ import annotations

import numpy as np

from texcore.imaging.colours import ColourAxes
from texcore.imaging.histograms import matched
from texcore.imaging.pixels import Array

_BANDS = 32  # along each axis of the spectrum. An exact spectrum would destroy the structure.
_MOST_GAIN = 4


def restored(planes: Array, exemplar: Array, wraps: bool) -> Array:
    bands = min(_BANDS, *planes.shape[1:], *exemplar.shape[1:])
    if bands < _BANDS // 4:  # too few pixels to have statistics
        return planes
    colours = ColourAxes.of(exemplar)
    ours, theirs = colours.project(planes), colours.project(exemplar)
    for plane, wanted in zip(ours, theirs, strict=True):
        ratio = (_smooth_power(wanted, bands) + 1e-3) / (_smooth_power(plane, bands) + 1e-3)
        plane[:] = _filtered(plane, np.sqrt(ratio).clip(1 / _MOST_GAIN, _MOST_GAIN), wraps)
    return colours.restore(matched(ours, theirs))


def _smooth_power(plane: Array, bands: int) -> Array:
    from scipy.fft import dctn
    from scipy.ndimage import gaussian_filter

    power = dctn(plane - plane.mean(), norm="ortho") ** 2
    for _ in range(2):
        edges = np.arange(bands + 1) * len(power) // bands
        power = (np.add.reduceat(power, edges[:-1]) / np.diff(edges)[:, None]).T
    return gaussian_filter(power, 1)


def _filtered(plane: Array, gains: Array, wraps: bool) -> Array:
    from scipy import fft

    height, width = plane.shape
    if wraps:
        frequencies = np.abs(fft.fftfreq(height)), fft.rfftfreq(width)
    else:
        frequencies = np.arange(height) / (2 * height), np.arange(width) / (2 * width)
    bands = len(gains)
    for axis, cycles in enumerate(frequencies):
        position = np.clip(2 * bands * cycles - 0.5, 0, bands - 1)
        below = np.minimum(position.astype(int), bands - 2)
        share = np.expand_dims(position - below, 1 - axis)
        gains = (
            gains.take(below, axis) * (1 - share) + gains.take(below + 1, axis) * share
        ).astype(np.float32)
    if wraps:
        return fft.irfft2(fft.rfft2(plane) * gains, plane.shape)
    return fft.idctn(fft.dctn(plane) * gains)
