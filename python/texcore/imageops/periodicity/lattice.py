"""The lattice of a regular texture, such as its rows of bricks or its weave."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore.imageops.filters import gradients
from texcore.imageops.periodicity.spectral_peaks import (
    HIGHEST_HARMONIC,
    fit_spectral_peaks,
)
from texcore.runtime.types import Array, Shape

_KEPT_WAVES = 10  # the few strongest can all be in step at a wrong place


class Lattice(NamedTuple):
    """A regular pattern, as the strongest of the plane waves that make it up."""

    basis: Array  # (B, 2): up to two frequencies, in cycles a pixel down and across
    multiples: Array  # (K, B): each wave's frequency is this whole combination of them
    shares: Array  # (K,): of their planes' variance
    planes: Array  # (K,): the plane that each is in

    def frequencies(self, period: Array | Shape | None = None) -> Array:
        """(K, 2). With a period, the nearest that repeat after it, and still form one lattice."""
        lengths = np.zeros(2) if period is None else np.asarray(period)
        fitted = np.rint(self.basis * lengths) / np.where(lengths, lengths, 1)
        basis = np.where(lengths, fitted, self.basis)  # a period of 0 leaves that axis free
        return self.multiples @ basis


def lattice_signals(luminance: Array) -> Array:
    """A weave's over and under may be equally bright, and differ only in their grain."""
    down, across = gradients(luminance)
    return np.array([luminance, np.abs(down) - np.abs(across)])


def find_lattice(planes: Array, vectors: Array | None = None) -> Lattice | None:
    """The lattice of (C, H, W) planes, or None if they are not regular.

    `vectors` are two translations under which the planes repeat, as `lattice_vectors` finds for
    tiles or print. Without them the spectrum is searched, which also finds stripes and weaves.
    """
    if vectors is not None:
        return _with_vectors(planes, vectors)
    fit = fit_spectral_peaks(planes)
    return None if fit is None else Lattice(*fit)


def _with_vectors(planes: Array, shifts: Array) -> Lattice:
    """The strongest waves that repeat under both translations."""
    basis = np.linalg.inv(shifts).T
    harmonics = range(-HIGHEST_HARMONIC, HIGHEST_HARMONIC + 1)
    multiples = np.array([(i, j) for i in harmonics for j in harmonics if (i, j) > (0, 0)])
    down, across = (
        np.hanning(side) * np.exp(-2j * np.pi * np.outer(frequencies, np.arange(side))) * 2 / side
        for frequencies, side in zip((multiples @ basis).T, planes.shape[1:], strict=True)
    )
    centred = planes - planes.mean(axis=(1, 2), keepdims=True)
    amplitudes = np.einsum("pky,ky->pk", np.einsum("pyx,kx->pky", centred, across), down)
    shares = 2 * np.abs(amplitudes) ** 2 / (centred.var(axis=(1, 2))[:, None] + 1e-6)
    strongest = np.argsort(-shares, axis=None, kind="stable")[:_KEPT_WAVES]
    owners, kept = np.unravel_index(strongest, shares.shape)
    return Lattice(basis, multiples[kept], shares[owners, kept], owners)
