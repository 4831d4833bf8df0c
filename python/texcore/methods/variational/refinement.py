"""Refining an image with atoms that are drawn from the exemplar, instead of learned.

Learned atoms are averages, so a few of them cannot make a sharp corner or a small object. This is
the binary variant of section 4.3.3 with a larger dictionary. The dictionary is drawn afresh for
each round, so the image cannot settle into a copy of one part of the exemplar.
"""

from __future__ import annotations

import numpy as np

from texcore._kernels import variational as kernels
from texcore.imageops.periodicity.mean_cell import Repeating
from texcore.imageops.smooth_spectrum import SmoothSpectrum
from texcore.methods.variational.constraints import BinnedHistogram, Imposable
from texcore.methods.variational.dictionary import random_patches
from texcore.methods.variational.matching import matched_atoms
from texcore.methods.variational.patch_grid import PatchGrid
from texcore.methods.variational.settings import Scheme
from texcore.runtime.run import Run
from texcore.runtime.threads import in_threads
from texcore.runtime.types import Array, Shape

_ATOMS, _AXES, _PATCHES_AT_A_TIME = 1536, 32, 512
_MANY_PATCHES = 4096  # more than this can use twice as many atoms evenly
# The side of a patch as a share of `patch_size`, finest scale first. A whole patch of a coarse
# scale is so much of the exemplar that it would bring the exemplar's arrangement with it.
_SIDES = (1, 2 / 3, 1 / 2)
_PATTERN_GAIN = np.float32(0.25)


class Refinement:
    """The rounds of refinement at one scale. A term whose weight is 0 is left out."""

    def __init__(
        self,
        exemplar: Array,
        shape: Shape,
        scale: int,
        patch_size: int,
        scheme: Scheme,
        run: Run,
        repeating: Repeating | None,
    ) -> None:
        self._scheme, self._run, self._repeating = scheme, run, repeating
        # Atoms are compared with the pattern laid on more strongly, so that they stay in step.
        guided = exemplar + _PATTERN_GAIN * repeating.in_exemplar if repeating else exemplar
        self._sources = np.concatenate([exemplar, guided]) if repeating else exemplar
        share = _SIDES[min(scale, len(_SIDES) - 1)]
        side, step = (max(round(share * length), 1) for length in (patch_size, scheme.step))
        self._grid = PatchGrid(shape, side, step, scheme.random_offsets, refining=True)
        self._atoms = 2 * _ATOMS if self._grid.count > _MANY_PATCHES else _ATOMS
        # Few atoms reach the exemplar's rim, so colours found only there would be forced on the
        # image as blotches. The spectrum and histogram come from where the atoms are centred.
        top, left = (min(side // 2, length // 8) for length in exemplar.shape[1:])
        self.interior = exemplar[:, top : -top or None, left : -left or None].copy()
        self._axes = _principal_axes(random_patches(guided, side, _ATOMS, run.rng), run.rng)
        self._targets: list[Imposable] = []
        if scheme.weights[1]:
            # The exact spectrum would spread ripples over the edges that the atoms have just made.
            self._targets.append(SmoothSpectrum(self.interior, shape, True, run.threads))
        if scheme.weights[2]:
            self._targets.append(BinnedHistogram(self.interior, run.threads))

    def imposed_on(self, planes: Array) -> Array:
        """One round: the atoms, then the spectrum, then the histogram."""
        grid, run = self._grid, self._run
        if self._scheme.weights[0]:
            atoms = guided = random_patches(self._sources, grid.side, self._atoms, run.rng)
            if self._repeating:
                atoms, guided = np.hsplit(atoms, 2)
                planes = planes + _PATTERN_GAIN * self._repeating.in_output
            planes = _from_nearest_atoms(
                planes, atoms, guided, self._axes, grid, self._scheme.quotas, run
            )
        for target in self._targets:
            planes = target.imposed_on(planes)
        return planes


def _from_nearest_atoms(
    image: Array,
    atoms: Array,
    guided: Array,
    axes: Array,
    grid: PatchGrid,
    equal_use: bool,
    run: Run,
) -> Array:
    """Replace each patch by a near atom that is not used up, and average the overlaps.

    Distances are measured along `axes` alone.
    """
    corners = grid.shifted(run.rng)
    places = corners.reshape(-1, 2)
    coordinates = np.empty((len(places), len(axes)), np.float32)

    def project(first: int) -> None:
        part = slice(first, first + _PATCHES_AT_A_TIME)
        coordinates[part] = kernels.extract_patches(image, places[part], grid.side) @ axes.T

    in_threads(project, range(0, len(places), _PATCHES_AT_A_TIME), run.threads)
    codes = matched_atoms(coordinates, guided @ axes.T, equal_use, run)
    return grid.averaged(atoms, codes, corners, run)


def _principal_axes(patches: Array, rng: np.random.Generator) -> Array:
    """Orthonormal rows that span most of the patches' variance, by subspace iteration."""
    centred = patches - patches.mean(axis=0)
    axes = rng.standard_normal((centred.shape[1], min(_AXES, centred.shape[1])), np.float32)
    for _ in range(3):
        axes = np.linalg.qr(centred.T @ (centred @ axes))[0]
    return np.ascontiguousarray(axes.T, np.float32)
