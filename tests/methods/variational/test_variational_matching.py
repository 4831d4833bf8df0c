"""Matching patches with atoms, against a greedy pass over every pair."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from texcore._kernels import blas
from texcore._kernels import variational as kernels
from texcore.methods.variational.matching import matched_atoms
from texcore.runtime.run import Run


def points(count, seed):
    return (np.random.default_rng(seed).normal(size=(count, 5)) * [1, 3, 1, 2, 1]).astype("f4")


def brute_force(patches, atoms, cell):
    chosen = np.full(len(patches), -1)
    if len(atoms) > cell and len(patches) > 1:
        axis = atoms.var(axis=0).argmax()
        halves = (np.split(np.argsort(x[:, axis]), [len(x) // 2]) for x in (patches, atoms))
        for ours, theirs in zip(*halves, strict=True):
            chosen[ours] = theirs[brute_force(patches[ours], atoms[theirs], cell)]
        return chosen
    left = np.full(len(atoms), -(-len(patches) // len(atoms)))
    for pair in np.argsort(cdist(patches, atoms), axis=None):
        patch, atom = divmod(pair, len(atoms))
        if chosen[patch] < 0 and left[atom]:
            chosen[patch] = atom
            left[atom] -= 1
    return chosen


@pytest.mark.parametrize(("count", "cell"), [(150, 75), (150, 10), (301, 37), (3, 10)])
def test_the_nearest_pairs_in_each_cell_go_first(count, cell):
    patches, atoms = points(count, 1) + 1, points(75, 2)
    chosen = kernels.match_atoms(patches, atoms, cell, True, blas.sgemm_address())
    assert np.array_equal(chosen, brute_force(patches, atoms, cell))


def test_without_equal_use_each_patch_takes_the_nearest_of_all_atoms():
    patches, atoms = points(700, 1) + 1, points(500, 2)
    codes = matched_atoms(patches, atoms, False, Run("tuned", 0, 1, None))
    assert np.array_equal(codes.atoms[:, 0], cdist(patches, atoms).argmin(axis=1))


@pytest.mark.parametrize("value", [0, np.inf, np.nan])
def test_patches_that_cannot_be_told_apart_use_every_atom_in_no_order(value):
    patches, atoms = np.full((1000, 5), value, "f4"), points(500, 2)
    chosen = matched_atoms(patches, atoms, True, Run("tuned", 0, 1, None)).atoms[:, 0]
    assert np.array_equal(np.bincount(chosen), np.full(500, 2))
    assert abs(np.corrcoef(np.arange(1000), atoms[chosen, 1])[0, 1]) < 0.15
