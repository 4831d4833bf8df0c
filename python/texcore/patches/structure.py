"""Maps of a surface's structure, which steer the cuts where its colours alone would not."""

from __future__ import annotations

import numpy as np

from texcore.imageops.blurs import gaussian_blur, weighted_blur
from texcore.imageops.filters import gradients
from texcore.imageops.periodicity.pattern import Pattern
from texcore.imageops.regions import connectedness
from texcore.patches.exemplars import Map
from texcore.pixels.axes import Axes
from texcore.pixels.conversion import luminance
from texcore.runtime.types import Array

_SIDE = 330  # the blurs below are in pixels of an image of this size
_SMALL_STEP = 0.65  # its square, over the variance
_LEAST_MEETING = 0.3  # a correlation
_UNSEEN_STEP = 0.005  # of white
# The evidence for objects, from none to full: gaps that are deep, or gaps that form a network.
_GAP_CONTRAST, _NETWORK_LEAD = (0.14, 0.22), (0.1, 0.3)


def unit_of(plane: Array) -> float:
    return float(np.sqrt(plane.size) / _SIDE)


def outlines(grey: Array, widest: float = 5) -> Array:
    """The band of detail that holds joints and the edges of things."""
    unit = unit_of(grey)
    return gaussian_blur(grey, 0.8 * unit) - weighted_blur(grey, np.ones_like(grey), widest * unit)


def structure_maps(colours: Array, pattern: Pattern) -> list[Map]:
    """Smooth tone, hue and roughness. On scans, these predict the height better than pixels do."""
    grey = luminance(colours)
    unit, everywhere = unit_of(grey), np.ones_like(grey)
    roughness = np.hypot(*gradients(gaussian_blur(grey, 0.7 * unit)))
    tone = gaussian_blur(grey, 1.5 * unit) + weighted_blur(grey, everywhere, 10 * unit) / 2
    hues = [colours[0] - colours[2], colours[1] - grey] if len(colours) == 3 else []
    others = gaussian_blur(np.array([roughness, *hues]), 2 * unit)
    maps = [Map([tone], 2.5), *(Map([plane], 0.5) for plane in others if plane.std() > 1e-3)]
    if pattern.kind == "rows":  # so that a faint joint still meets itself to the pixel
        maps.append(Map([outlines(grey).mean(1 - pattern.axis, keepdims=True) * everywhere], 3))
    return maps


def object_depth(colours: Array) -> Array | None:
    """0 in the gaps and at the edges of stones or bricks, and 1 inside them. None for no objects.

    Gaps are dark, unless the pale parts are clearly the more connected, as mortar is.
    """
    grey = np.log(luminance(colours) + 0.06)
    unit, band = unit_of(grey), outlines(grey, 10)
    lead = connectedness(band, 0.25) - connectedness(-band, 0.25)
    evidence = max(
        np.interp(band.std(), _GAP_CONTRAST, (0, 1)), np.interp(abs(lead), _NETWORK_LEAD, (0, 1))
    )
    if not evidence or band.std() < 1e-3:
        return None
    height = band / (-band.std() if lead > _NETWORK_LEAD[0] * 1.5 else band.std())
    slopes = np.square([gradients(plane) for plane in gaussian_blur(colours, unit)]).sum(
        axis=(0, 1)
    )
    flatness = 1 / np.sqrt(1 + slopes / (np.quantile(slopes[::3, ::3], 0.8) + 1e-6))
    return 1 - float(evidence) * (1 - flatness * (1 + np.tanh(height + 0.7)) / 2)


def edges_agree(grey: Array) -> Axes:
    """The axes along which the step across the wrap is small, or like some step inside."""
    agree = []
    for axis in (0, 1):
        steps = np.square(grey - np.roll(grey, 1, axis)).mean(axis=1 - axis)
        agree.append(
            bool(steps[0] <= max(1.3 * steps[1:].max(initial=0), _SMALL_STEP * grey.var()))
        )
    return Axes(*agree)


def outlines_meet(grey: Array) -> Axes:
    """The axes along which the joints that leave by one edge come back at the other."""
    band, meet = outlines(grey), []
    for axis, agrees in enumerate(edges_agree(band)):
        first, last = gaussian_blur(band.take([0, -1], axis).swapaxes(0, axis), 1.5, axes=1)
        shared = np.cov(first, last)[0, 1] if len(first) > 1 else 0
        meet.append(bool(agrees or shared > _LEAST_MEETING * first.std() * last.std() + 1e-9))
    return Axes(*meet)


def seam_ratios(grey: Array) -> list[float]:
    """For each axis, the squared step across the wrap over the largest such step inside."""
    steps = (np.square(grey - np.roll(grey, 1, axis)).mean(axis=1 - axis) for axis in (0, 1))
    return [float(each[0] / (each[1:].max(initial=0) + _UNSEEN_STEP**2)) for each in steps]
