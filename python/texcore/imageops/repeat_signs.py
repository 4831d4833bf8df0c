"""What catches the eye when a tile repeats. Nothing here uses what was estimated from the photo.

Each sign is weighed against the texture that hides it, so a rough wall may keep a stain that would
spoil smooth plaster. Lengths are pixels of a copy whose area is `SIDE` squared.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from texcore.imageops.blurs import gaussian_blur, wide_blur
from texcore.imageops.resampling import resized, stretched
from texcore.pixels.axes import NO_AXES, Axes
from texcore.pixels.conversion import luminance
from texcore.pixels.srgb import to_linear
from texcore.runtime.doubts import Spot
from texcore.runtime.types import Array

SIDE = 192
BROAD = 2.3  # cycles across the tile: broader waves repeat as stripes or a chequer
_TO_XYZ = np.array([[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]], "f4")
# Each sign's median over the training scans, so that a typical scan scores 1.
_USUAL_TONE, _USUAL_HUE, _USUAL_GRAIN, _USUAL_LANDMARK = 0.33, 0.3, 0.15, 2.57
_STANDING_OUT = 2  # times the contrast of ordinary spots of that size


class Sign(NamedTuple):
    strength: float  # where a typical scan has 1
    place: Spot


class Signs(NamedTuple):
    tone: Sign  # stripes or a chequer of brightness
    hue: Sign  # or of colour
    grain: Sign  # fine in one part and coarse or blurred in another
    landmark: Sign
    coarseness: float  # how much of the texture is in things of a tenth of the tile or so

    @property
    def overall(self) -> float:
        strengths = [
            self.tone.strength,
            self.hue.strength,
            self.grain.strength,
            self.landmark.strength,
        ]
        if not self.hue.strength:  # a grey picture
            del strengths[1]
        return float(np.exp(np.mean(np.log(np.add(strengths, 1e-6)))))


def small_lab(colours: Array, wraps: Axes = NO_AXES) -> Array:
    """CIELAB planes of the copy, from sRGB planes of any size."""
    scale = min(SIDE / np.sqrt(colours[0].size), 1)
    shape = tuple(max(round(side * scale), 1) for side in colours.shape[1:])
    small = resized(colours if len(colours) == 3 else luminance(colours)[None], shape, wraps)
    return lab_of(small)


def lab_of(colours: Array) -> Array:
    light = to_linear(colours.clip(0)).astype(np.float32)
    if len(light) != 3:
        return np.concatenate(
            [116 * np.cbrt(light[:1] + 0.0027) - 16, 0 * light[:1], 0 * light[:1]]
        )
    x, y, z = np.cbrt(np.einsum("ij,jhw->ihw", _TO_XYZ, light) + 0.0027)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def signs_of(lab: Array, wraps: Axes) -> Signs:
    """Along an axis that does not repeat, a trim may change freely."""
    if wraps and not all(wraps):
        lab = lab - lab.mean(axis=1 + wraps.horizontal, keepdims=True)
    grain = grain_of(lab[0], wraps)
    if wraps and not all(wraps):
        grain -= grain.mean(axis=int(wraps.horizontal), keepdims=True)
    waves = np.fft.rfft2(np.array([*lab, grain]), norm="forward")
    cycles = cycles_of(grain.shape)

    def size(planes: slice, least: float, most: float) -> float:
        band = waves[planes][:, (cycles >= least) & (cycles < most)]
        twice = np.where(np.nonzero((cycles >= least) & (cycles < most))[1], 2, 1)
        return float(np.sqrt(np.sum(np.abs(band) ** 2 * twice)))

    def broad(planes: slice, most: float, against: float) -> Sign:
        kept = waves[planes] * ((cycles > 0) & (cycles < most))
        field = np.linalg.norm(np.fft.irfft2(kept, grain.shape), axis=0)
        return Sign(size(planes, 0.5, most) / against, spot_at(field, 0.15))

    spots = _spots(lab, (2, 4, 8), wraps)
    widest = max(spots, key=lambda sigma: spots[sigma].max())
    all_colours, hues = slice(0, 3), slice(1, 3)
    return Signs(
        tone=broad(all_colours, BROAD, _USUAL_TONE * (size(all_colours, 4, 24) + 0.5)),
        hue=broad(hues, BROAD, _USUAL_HUE * (size(hues, 4, 24) + 0.2)),
        grain=broad(slice(3, 4), 1.5, _USUAL_GRAIN),
        landmark=Sign(
            float(spots[widest].max()) / _USUAL_LANDMARK,
            spot_at(spots[widest], 3 * widest / max(grain.shape)),
        ),
        coarseness=size(all_colours, 3, 12) / (size(all_colours, 24, 96) + 0.1),
    )


def cycles_of(shape: tuple[int, ...]) -> Array:
    """How often each wave of a real Fourier transform repeats across a picture."""
    return np.hypot(np.fft.fftfreq(shape[0], 1 / shape[0])[:, None], np.arange(shape[1] // 2 + 1))


def grain_of(light: Array, wraps: Axes) -> Array:
    """The logarithm of the energy of the finest detail over that of coarser detail."""
    fine = light - gaussian_blur(light, 1, wraps)
    coarse = gaussian_blur(light, 2, wraps) - gaussian_blur(light, 5, wraps)
    energies = np.log(gaussian_blur(np.square([fine, coarse]), 6, wraps) + 0.02)
    return energies[0] - energies[1]


def landmarks(colours: Array, wraps: Axes = NO_AXES) -> Array:
    """A plane over the picture, whose sum over each spot that stands out is about 1."""
    lab = small_lab(colours, wraps)
    marks = np.zeros(lab.shape[1:], np.float32)
    for sigma, contrast in _spots(lab, (1, 2, 4), wraps).items():
        marks += np.clip(contrast - _STANDING_OUT, 0, 2) / (4 * sigma**2)
    return stretched(marks[None], colours.shape[1:])[0] * np.float32(marks.size / colours[0].size)


def _spots(lab: Array, sigmas: Sequence[int], wraps: Axes) -> dict[int, Array]:
    """At each size, how far each place differs from its surroundings, over what is ordinary."""
    spots = {}
    for sigma in sigmas:
        contrast = np.linalg.norm(
            wide_blur(lab, sigma, wraps) - wide_blur(lab, 3 * sigma, wraps), axis=0
        )
        spots[sigma] = contrast / (np.quantile(contrast[::2, ::2], 0.9) + 0.3)
    return spots


def spot_at(field: Array, radius: float) -> Spot:
    down, across = (np.array(np.unravel_index(field.argmax(), field.shape)) + 0.5) / field.shape
    return round(float(down), 3), round(float(across), 3), round(min(radius, 0.5), 3)
