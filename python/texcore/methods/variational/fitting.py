"""The learning stage: a dictionary at each scale."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore._kernels import blas
from texcore._kernels import variational as kernels
from texcore.imageops.pyramids import shape_at
from texcore.imageops.resampling import shrunk_planes
from texcore.methods.variational.dictionary import PATCHES_PER_ATOM, learn
from texcore.methods.variational.presets import PRESET_VALUES
from texcore.methods.variational.settings import VariationalFit
from texcore.options.variational import VariationalFitting
from texcore.pixels.arrays import channel_count, size_text
from texcore.pixels.normalization import Normalization
from texcore.runtime.checks import Default
from texcore.runtime.errors import InputError
from texcore.runtime.memory import require_memory
from texcore.runtime.run import Run
from texcore.runtime.types import Array

PATCH_SIZE, ATOMS, SPARSITY, SCALES = Default(12), Default(384), Default(4), Default(3)


class FitPlan(NamedTuple):
    """The checked sizes of the dictionaries that are to be learned."""

    patch_size: int
    atoms: int
    sparsity: int
    scales: int
    binary: bool

    @classmethod
    def checked(
        cls, image: Array, patch_size: int, atoms: int, sparsity: int, scales: int, binary: bool
    ) -> FitPlan:
        """Defaults shrink to fit a small exemplar. A value that the user gave raises an error."""
        side = VariationalFitting.patch_size.checked(patch_size)
        count = VariationalFitting.scales.checked(scales)
        while isinstance(scales, Default) and count > 1:
            if min(shape_at(image.shape, count - 1)) >= 2 * side:
                break
            count -= 1
        coarsest = shape_at(image.shape, count - 1)
        if isinstance(patch_size, Default):
            side = min(side, max(min(coarsest) // 2, 1))
        if side > min(coarsest):
            there = f", and {size_text(coarsest)} at the coarsest of {count} scales" * (count > 1)
            raise InputError(
                f"patch_size is {side}, but the exemplar is {size_text(image.shape)}{there}"
            )
        atoms = VariationalFitting.atoms.checked(atoms)
        binary = VariationalFitting.binary.checked(binary)
        most = 1 if binary else min(atoms, kernels.MOST_SPARSITY)
        if isinstance(sparsity, Default):
            sparsity = min(sparsity, most)
        sparsity = VariationalFitting.sparsity.checked(sparsity, high=most)
        length = channel_count(image) * side**2
        need = (
            4 * atoms * ((2 * count + 1) * PATCHES_PER_ATOM * length + 4 * atoms) + 24 * image.size
        )
        require_memory(need, f"learning {atoms} atoms", "use fewer atoms or a smaller exemplar")
        return cls(side, atoms, sparsity, count, binary)

    def steps(self, run: Run) -> int:
        return PRESET_VALUES[run.preset].sweeps * self.scales

    def fit(self, image: Array, run: Run) -> VariationalFit:
        planes = Normalization.of([image]).planes(image)
        scales = [shrunk_planes(planes, 2**scale) for scale in range(self.scales)]
        with blas.one_thread():
            dictionaries, uses = zip(*learn(scales, *self[:3], self.binary, run), strict=True)
        return VariationalFit(*self, np.array(dictionaries), np.array(uses, np.int64))
