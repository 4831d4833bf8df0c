"""Shading a transferred texture gently toward its target, so that its objects can stay whole."""

from __future__ import annotations

import numpy as np

from texcore.imageops.blurs import gaussian_blur
from texcore.pixels.arrays import cast_like
from texcore.pixels.conversion import luminance
from texcore.pixels.normalization import Normalization
from texcore.runtime.types import Array

_MOST_GAIN = 2.3  # either way
_BLACK = 0.1  # of the range: added to both sides, so that a dark gap gets no wild gain
_CONTRAST = 0.5  # of the target's tones, as a share of their mean
_FINE = 1.5  # in pixels: the finest detail of the target that is shaded in


def shaded(image: Array, target: Array, sigma: float, strength: float, tileable: bool) -> Array:
    """The texture's own changes in brightness are kept up to the scale `sigma`."""
    pixels = np.atleast_3d(image).copy()
    colours = pixels[..., : -1 if pixels.shape[2] in (2, 4) else None]
    low, high = float(colours.min()), float(colours.max())
    wanted = luminance(Normalization.of([target]).planes(target))
    if low / 2 == high / 2 or wanted.min() == wanted.max():
        return image
    values = (colours / np.float64(2) - low / 2) / (high / 2 - low / 2)  # the range can overflow
    current = gaussian_blur(luminance(np.moveaxis(values, 2, 0)), sigma, tileable) + _BLACK
    wanted = current.mean() * (1 + _CONTRAST * (wanted - wanted.mean()) / wanted.std())
    gains = np.clip(gaussian_blur(wanted, _FINE, tileable) / current, 1 / _MOST_GAIN, _MOST_GAIN)
    values = np.minimum(values * gains[..., None] ** strength, 1)
    colours[:] = cast_like(low * (1 - values) + high * values, pixels.dtype).clip(
        colours.min(), colours.max()
    )
    return pixels.reshape(image.shape)
