"""The overlapping patches of a tileable image, and the way from their codes back to pixels."""

from __future__ import annotations

import numpy as np

from texcore._kernels import variational as kernels
from texcore.methods.variational.dictionary import Codes
from texcore.runtime.run import Run
from texcore.runtime.types import Array, Shape


class PatchGrid:
    """Square patches `step` pixels apart, which wrap around the image's edges (section 3.5).

    For `refining`, a patch counts for less towards its edges, and each row and column moves a
    little by itself. An even grid would meet a regular pattern at only a few of its phases.
    """

    def __init__(
        self, shape: Shape, side: int, step: int, random_offsets: bool, refining: bool = False
    ) -> None:
        self.side, self._shape, self._offsets = side, shape, step if random_offsets else 1
        self._jitter = min(self._offsets, side - step + 1) if refining else 1
        self._lines = [np.arange(0, length, step) for length in shape]
        self.count = len(self._lines[0]) * len(self._lines[1])
        self._taper = np.sin(np.pi * (np.arange(side) + 0.5) / side) if refining else np.ones(side)
        self._window = np.outer(self._taper, self._taper).astype(np.float32).ravel()
        self.mean_coverage = float(self.count * self._window.sum() / (shape[0] * shape[1]))

    def shifted(self, rng: np.random.Generator) -> Array:
        """The (rows, columns, 2) corners of the patches for one iteration."""
        offsets = rng.integers(self._offsets, size=2)
        rows, cols = (
            (line + offset + rng.integers(self._jitter, size=len(line))) % length
            for line, offset, length in zip(self._lines, offsets, self._shape, strict=True)
        )
        return np.stack(np.meshgrid(rows, cols, indexing="ij"), axis=2).astype(np.int32)

    def _coverage(self, line: Array, length: int) -> Array:
        covered = (line[:, None] + np.arange(self.side)).ravel() % length
        return np.bincount(covered, np.tile(self._taper, len(line)), length).astype(np.float32)

    def averaged(self, atoms: Array, codes: Codes, corners: Array, run: Run) -> Array:
        """The planes in which each pixel is the mean of the decoded patches that cover it."""
        atoms = atoms * np.tile(self._window, atoms.shape[1] // self.side**2)
        total = kernels.sum_patches(atoms, codes, corners, self.side, self._shape, run.threads)
        total /= np.outer(*map(self._coverage, (corners[:, 0, 0], corners[0, :, 1]), self._shape))
        return total
