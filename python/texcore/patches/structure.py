"""Maps of a surface's structure, which steer the cuts where its colours alone would not."""

from __future__ import annotations

import numpy as np

from texcore.imageops.blurs import gaussian_blur, weighted_blur
from texcore.imageops.filters import gradients
from texcore.imageops.periodicity.pattern import Pattern
from texcore.patches.exemplars import Map
from texcore.pixels.conversion import luminance
from texcore.runtime.types import Array

_SIDE = 330  # the blurs below are in pixels of an image of this size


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
