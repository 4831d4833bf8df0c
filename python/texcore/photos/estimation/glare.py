"""Glare: the white that a glossy surface adds to its own colour where it mirrors a lamp."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore.imageops.blurs import weighted_blur
from texcore.imageops.regions import widened
from texcore.imageops.resampling import resized
from texcore.photos.estimation.photo import View
from texcore.photos.estimation.verdicts import log
from texcore.pixels.conversion import luminance
from texcore.pixels.srgb import from_linear, to_linear
from texcore.runtime.types import Array

_CELLS = 40  # along the view's mean side
_LEAST_SATURATION = 0.25  # on a greyer surface, added white looks just like more light
_LEAST_GLARE = 1.0  # at its peak, over the surface's own brightness there
_LEAST_AGREEMENT = 0.75  # the correlation of the white with the brightness
_MOST_STEEPNESS = 0.2  # the share of the white's range that it may climb from one cell to the next
_MOST_GAIN = 3
_CLIPPED = 0.96  # of white
_MOST_CLIPPED = 0.12  # of the area, beyond which the white is the surface's own


class Glare(NamedTuple):
    """(C, h, w) planes over the view, which take it out as gain * colour + offset."""

    gains: Array
    offsets: Array
    drowned: Array  # (h, w): where too little of the surface shows through it


def estimate_glare(view: View) -> Glare | None:
    """By Shafer's model, in which a colour is the surface's own times the light, plus white.

    1. White has no chroma, so the chroma in each cell of a grid shows how brightly it is lit.
    2. The most saturated parts give the surface's ratio of brightness to chroma. Any more
       brightness than that is added white.
    3. It is glare if it is strong, and rises and falls with the brightness as one hill. A sky
       or a patch of paint differs from that by its sharp outline, or by a hue of its own.

    References
    ----------
    S. Shafer, "Using Color to Separate Reflection Components", Color Research and Application
    10(4), 1985.
    """
    if len(view.colours) != 3:
        return None
    shape = tuple(
        max(round(side * _CELLS / np.sqrt(view.weights.size)), 2) for side in view.weights.shape
    )
    weights = resized(view.weights[None], shape)[0].clip(0)
    means = resized(view.colours * view.weights, shape) / np.maximum(weights, 0.05)
    known, light = weights > 0.5, np.maximum(weighted_blur(to_linear(means), weights, 0.8), 1e-4)
    brightness, chroma = light.mean(axis=0), np.ptp(light, axis=0) + 1e-4
    if not known.any() or np.median((chroma / light.max(axis=0))[known]) < _LEAST_SATURATION:
        return None
    own = np.minimum(np.quantile((brightness / chroma)[known], 0.3) * chroma, brightness)
    white = brightness - own
    peak = float(np.quantile(white[known] / weighted_blur(own, weights, 3)[known], 0.99))
    if peak < _LEAST_GLARE:
        return None
    agreement = np.corrcoef(white[known], brightness[known])[0, 1]
    smoothness = np.corrcoef(white[known], weighted_blur(white, weights, 3)[known])[0, 1]
    log.info(
        "glare: %.1f at its peak, agreement %.2f, smoothness %.2f", peak, agreement, smoothness
    )
    if agreement < _LEAST_AGREEMENT or smoothness < 0.9:
        return None
    if _has_outline(white, known) or _has_own_hue(light[:, known], white[known]):
        return None
    before, after = from_linear(light), from_linear(np.maximum(light - white, 0.02 * own))
    # The slope of the change, in sRGB, at each cell's mean colour.
    slopes = luminance(before + 0.055) / luminance(after + 0.055)
    gains = np.broadcast_to(np.minimum(slopes**1.4, _MOST_GAIN), light.shape)
    return Glare(gains, after - gains * before, drowned=white > 2.5 * own)


def _has_outline(white: Array, known: Array) -> bool:
    levels = np.where(known, from_linear(white), np.nan)
    steps = np.concatenate([np.abs(np.diff(levels, axis=axis)).ravel() for axis in (0, 1)])
    steepness = np.quantile(np.nan_to_num(steps), 0.99) / np.ptp(levels[known])
    log.info("glare: a steepness of %.2f", steepness)
    return bool(steepness > _MOST_STEEPNESS)


def _has_own_hue(light: Array, white: Array) -> bool:
    """Whether the whiter of these (3, N) colours lean the other way from grey than the rest."""
    hues = light - light.mean(axis=0)
    is_whiter = white > np.median(white)
    return bool(hues[:, is_whiter].mean(axis=1) @ hues[:, ~is_whiter].mean(axis=1) < 0)


def clipped_glare(view: View, dimming: Array) -> Array:
    """Where the brightest light has burnt the picture out. `dimming` is the gain that evens it."""
    is_clipped = (view.colours.min(axis=0) > _CLIPPED) * view.weights
    shares = resized(is_clipped[None].astype(np.float32), dimming.shape)[0]
    is_burnt = (shares > 0.1) & (dimming < 0.85 * np.median(dimming))
    return widened(is_burnt, 1) if is_burnt.mean() < _MOST_CLIPPED else np.zeros_like(is_burnt)
