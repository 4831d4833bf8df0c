"""Matching each patch with one near atom, by csrc/methods/variational/matching.hpp."""

from __future__ import annotations

import numpy as np

from texcore._kernels import blas
from texcore._kernels import variational as kernels
from texcore.methods.variational.dictionary import Codes
from texcore.runtime.run import Run
from texcore.runtime.threads import in_threads
from texcore.runtime.types import Array

_GROUP, _ATOMS_IN_A_CELL = 8192, 192


def matched_atoms(patches: Array, atoms: Array, equal_use: bool, run: Run) -> Codes:
    """One atom for each patch. Both are given as rows of coordinates.

    Without `equal_use`, each patch takes the nearest of all the atoms.
    """
    group, cell = (_GROUP, _ATOMS_IN_A_CELL) if equal_use else (kernels.PATCH_BLOCK, len(atoms))
    chosen, sgemm = np.empty(len(patches), np.int32), blas.sgemm_address()

    def match(members: Array) -> None:
        some = patches.take(members, axis=0)
        chosen[members] = kernels.match_atoms(some, atoms, cell, equal_use, sgemm)

    # A group is drawn from all over the image, or every region would have to use every atom.
    order = run.rng.permutation(len(patches))
    in_threads(match, np.array_split(order, -(-len(patches) // group)), run.threads)
    return Codes(chosen[:, None], np.ones((len(patches), 1), np.float32))
