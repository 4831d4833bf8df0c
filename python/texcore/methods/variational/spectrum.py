"""The spectrum constraint (section 2.2)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore.imageops.periodic import periodic_component
from texcore.methods.variational.constraints import Imposable
from texcore.runtime.forks import postponing_forks
from texcore.runtime.threads import threads_worth
from texcore.runtime.types import Array, Shape

_TAPER = 0.1  # of each side


class Spectrum:
    """The images of one shape with an exemplar's Fourier moduli and phases between channels."""

    def __init__(
        self, exemplar: Array, shape: Shape, threads: int, always_periodic: bool = False
    ) -> None:
        from scipy.fft import rfft2

        threads = threads_worth(len(exemplar) * shape[0] * shape[1], threads)
        self._shape, self._threads = shape, threads
        with postponing_forks():
            self._wanted = rfft2(resized_spot(exemplar, shape, always_periodic), workers=threads)
        self._conjugate = self._wanted.conj()

    def imposed_on(self, planes: Array) -> Array:
        """Give the planes the exemplar's Fourier moduli and keep their phases (eq. 8).

        Unlike in the paper, the mean keeps its sign, so the image cannot turn into its negative.
        """
        from scipy.fft import irfft2, rfft2

        with postponing_forks():
            spectrum = rfft2(planes, workers=self._threads)
        spectrum *= self._conjugate
        turn = spectrum.sum(axis=0)
        turn[0, 0] = 1
        turn[np.abs(turn) < 1e-20] = 1
        turn *= 1 / np.abs(turn)
        with postponing_forks():
            return irfft2(self._wanted * turn, self._shape, workers=self._threads)


class AroundPattern(NamedTuple):
    """The images that are a regular pattern plus a remainder with the spectrum `rest`."""

    rest: Imposable
    pattern: Array

    def imposed_on(self, planes: Array) -> Array:
        return self.rest.imposed_on(planes - self.pattern) + self.pattern


def resized_spot(exemplar: Array, shape: Shape, always_periodic: bool = False) -> Array:
    """Crop or pad the exemplar to tileable planes of this shape, with the same mean and power.

    Galerne et al. (2011) call this the spot. Its spectrum is the one that the output is given.
    They always start from the periodic component, which has less of the exemplar's broad shading.
    Tartavel et al. do not when both axes are faded out, since that leaves no jump to remove.
    """
    kept = np.minimum(exemplar.shape[1:], shape)
    top, left = (exemplar.shape[1:] - kept) // 2
    spot = exemplar[:, top : top + kept[0], left : left + kept[1]]
    if always_periodic or (kept == shape).any():
        spot = periodic_component(spot)
    spot = spot - spot.mean(axis=(1, 2), keepdims=True)
    window = np.outer(*map(_taper, kept, shape))
    spot *= window * np.sqrt(shape[0] * shape[1] / (window**2).sum())
    spot = np.pad(spot, [(0, 0), (0, shape[0] - kept[0]), (0, shape[1] - kept[1])])
    return spot + (exemplar.mean(axis=(1, 2)) - spot.mean(axis=(1, 2)))[:, None, None]


def _taper(length: int, padded: int) -> Array:
    """Weights that fade out both ends of an axis, so that padding it adds no sharp edge."""
    if length == padded:
        return np.ones(length)
    centres = (np.arange(length) + 0.5) / length
    return np.sin(np.pi / 2 * np.minimum(np.minimum(centres, 1 - centres) / _TAPER, 1)) ** 2
