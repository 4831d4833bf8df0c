"""The three constraints of eq. 3 at one scale: patches, spectrum and histogram.

Each is a set of images. To project an image on a set is to find the nearest image in it.
"""

from __future__ import annotations

from typing import Protocol

import numpy as np

from texcore._kernels import blas
from texcore._kernels import variational as kernels
from texcore.imageops.histograms import quantiles, with_values
from texcore.methods.variational.assignment import Assignment, GroupedAssignment
from texcore.methods.variational.dictionary import Dictionary, random_patches
from texcore.methods.variational.patch_grid import PatchGrid
from texcore.methods.variational.presets import PRESET_VALUES
from texcore.runtime.run import Run
from texcore.runtime.threads import threads_worth
from texcore.runtime.types import Array, Shape

BLOCKS = (1,) * 4 + (6,) * 12 + (1,) * 4  # the side of the blocks in each pass
_BLOCK_STEP = 0.4  # a whole step would show the blocks' edges
_LEAST_BLOCKS, _MOST_AXES, _SAMPLE = 64, 48, 4096


class Constraint(Protocol):
    def project(self, planes: Array) -> tuple[Array, float]:
        """The nearest image in the set, and the squared distance to it."""


class Imposable(Protocol):
    def imposed_on(self, planes: Array) -> Array: ...


class ImageConstraint:
    """A constraint that is imposed on the whole image at once: the spectrum or the histogram."""

    def __init__(self, target: Imposable) -> None:
        self._target = target

    def project(self, planes: Array) -> tuple[Array, float]:
        nearest = self._target.imposed_on(planes)
        difference = (nearest - planes).ravel()
        return nearest, float(difference @ difference)


class Histogram:
    """The images with the exemplar's histogram (eq. 6), along its principal colour axes."""

    def __init__(self, exemplar: Array, shape: Shape, threads: int = 1) -> None:
        self._values, self._threads = quantiles(exemplar, shape[0] * shape[1]), threads

    def imposed_on(self, planes: Array) -> Array:
        return with_values(planes, self._values, self._threads)


class BinnedHistogram:
    """Nearly the same as `Histogram`, with ranks that are found by counting instead of sorting."""

    def __init__(self, exemplar: Array, threads: int) -> None:
        self._values, self._threads = np.sort(exemplar.reshape(len(exemplar), -1)), threads

    def imposed_on(self, planes: Array) -> Array:
        steps = planes.astype(np.float32, "C")
        threads = threads_worth(planes.size, self._threads)
        kernels.steps_to_histogram(steps.reshape(len(steps), -1), self._values, threads)
        steps += planes
        return steps


class SparsePatches:
    """The images whose patches are each a weighted sum of a few atoms (eq. 10).

    The distance is divided by the mean number of patches that cover a pixel, so that it compares
    with the other two.
    """

    def __init__(
        self,
        atoms: Array,
        uses: Array | None,
        grid: PatchGrid,
        run: Run,
        *,
        sparsity: int,
        binary: bool,
    ) -> None:
        self._atoms, self._grid, self._run = atoms, grid, run
        dictionary = Dictionary.of(atoms)
        self._assignment = (
            GroupedAssignment(dictionary, uses, sparsity, binary, run)
            if PRESET_VALUES[run.preset].groups_patches
            else Assignment(dictionary, uses, grid.count, sparsity, binary, run.threads)
        )

    def project(self, planes: Array) -> tuple[Array, float]:
        grid, corners = self._grid, self._grid.shifted(self._run.rng)
        codes, distance = self._assignment.choose(planes, corners.reshape(-1, 2), grid.side)
        nearest = grid.averaged(self._atoms, codes, corners, self._run)
        return nearest, distance / grid.mean_coverage


# Matching three fixed colour axes one by one can combine values into colours that the exemplar
# lacks, and leaves the contrast uneven. Matching along many random axes approaches the joint
# distribution. This is the sliced Wasserstein distance, which the paper simplifies to three axes.
def jointly_matched(image: Array, exemplar: Array, run: Run, is_regular: bool = False) -> Array:
    """Move the colours and blocks of a tileable image towards those of the exemplar.

    A regular pattern does without the blocks, whose grid may meet it at only a few of its phases.
    """
    image, rng = image.astype(np.float32, "C"), run.rng
    threads = threads_worth(image.size, run.threads)
    for side in [side for side in BLOCKS if side == 1 or not is_regular]:
        rows, cols = image.shape[1] // side, image.shape[2] // side
        if rows * cols < _LEAST_BLOCKS or 2 * side > min(exemplar.shape[1:]):
            continue
        corner, length = -rng.integers(image.shape[1:]) % image.shape[1:], len(image) * side**2
        axes = np.linalg.qr(rng.standard_normal((length, min(length, _MOST_AXES))))[0]
        axes = axes.T.astype(np.float32, "C")
        theirs = np.sort(axes @ random_patches(exemplar, side, _SAMPLE, rng).T, axis=1)
        blocks = kernels.Blocks(image, corner, side, axes, blas.sgemm_address())
        steps = blocks.projected(threads)
        kernels.steps_to_histogram(steps, theirs, threads)
        blocks.move(steps, 1 if side == 1 else _BLOCK_STEP, threads)
    return image
