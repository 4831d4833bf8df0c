"""Learning a dictionary of an exemplar's patches (section 2.3.1)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from texcore._kernels import blas
from texcore._kernels import variational as kernels
from texcore.methods.variational.presets import PRESET_VALUES
from texcore.runtime.run import Run
from texcore.runtime.threads import in_threads
from texcore.runtime.types import Array

# A few sweeps, each over a new sample of patches, fit almost as well as many sweeps over all.
PATCHES_PER_ATOM = 16


class Codes(NamedTuple):
    """For each of K patches, the S atoms that make it up and their weights."""

    atoms: Array  # (K, S) int32, -1 in an unused slot
    weights: Array  # (K, S) float32

    @classmethod
    def empty(cls, patches: int, sparsity: int) -> Codes:
        return cls(np.empty((patches, sparsity), np.int32), np.empty((patches, sparsity), "f4"))

    def uses(self, atoms: int) -> Array:
        return np.bincount(self.atoms[self.atoms >= 0], minlength=atoms)


class Dictionary(NamedTuple):
    """The atoms and their inner products, as csrc/methods/variational/dictionary.hpp takes them.

    Use it inside `blas.one_thread`, so that rounding does not depend on the number of threads.
    """

    atoms: Array
    gram: Array
    sgemm: int

    @classmethod
    def of(cls, atoms: Array, binary: bool = False) -> Dictionary:
        gram = np.zeros((len(atoms), len(atoms) + -len(atoms) % kernels.LANES), np.float32)
        if binary:  # only the atoms' own energies are read
            np.fill_diagonal(gram, np.einsum("kl,kl->k", atoms, atoms))
        else:
            gram[:, : len(atoms)] = atoms @ atoms.T
        return cls(atoms, gram, blas.sgemm_address())


def learn(
    scales: Sequence[Array], side: int, count: int, sparsity: int, binary: bool, run: Run
) -> list[tuple[Array, Array]]:
    """Learn `count` atoms from the planes of each scale, by approximate K-SVD or by k-means.

    Returns each scale's atoms, and how often each is used in a sample of its patches. The scales
    are learned side by side, because one dictionary's update cannot be shared between threads.
    """
    dictionaries = [
        _as_atoms(random_patches(planes, side, count, run.rng, repeats=True), binary)
        for planes in scales
    ]

    def coded_samples(patches_per_atom: int) -> Iterator[tuple[Array, Array, Codes]]:
        for planes, atoms in zip(scales, dictionaries, strict=True):
            patches = random_patches(planes, side, patches_per_atom * count, run.rng)
            yield atoms, patches, encode(patches, atoms, sparsity, binary, run)

    for _ in range(PRESET_VALUES[run.preset].sweeps):
        samples = list(coded_samples(PATCHES_PER_ATOM))
        in_threads(lambda sample: _update(*sample, binary), samples, run.threads)
        run.advance(len(scales))
    return [(atoms, codes.uses(count)) for atoms, _, codes in coded_samples(2 * PATCHES_PER_ATOM)]


def _update(atoms: Array, patches: Array, codes: Codes, binary: bool) -> None:
    """Refit the atoms in place. One that no patch uses starts again from a badly fitted patch."""
    unused = np.flatnonzero(codes.uses(len(atoms)) == 0)[: len(patches)]
    residuals = patches.copy() if len(unused) else patches
    kernels.update_atoms(atoms, residuals, codes, binary)
    if len(unused):
        worst = np.argsort(-np.einsum("kl,kl->k", residuals, residuals), kind="stable")
        atoms[unused] = _as_atoms(patches[worst[: len(unused)]], binary)


def encode(patches: Array, atoms: Array, sparsity: int, binary: bool, run: Run) -> Codes:
    """Describe each patch by `sparsity` weighted atoms, or by its nearest atom if `binary`."""
    codes = Codes.empty(len(patches), sparsity)
    dictionary = Dictionary.of(atoms)
    for part in in_blocks(len(patches)):
        if binary:
            distances = np.diagonal(dictionary.gram) - 2 * patches[part] @ atoms.T
            codes.atoms[part, 0], codes.weights[part] = distances.argmin(axis=1), 1
        else:
            rows = Codes(codes.atoms[part], codes.weights[part])
            kernels.orthogonal_pursuit(dictionary, patches[part], rows, run.threads)
    return codes


def in_blocks(count: int) -> list[slice]:
    """Split patches into blocks, so that Ctrl-C is noticed between calls of a kernel.

    The size is fixed, because BLAS rounds differently for matrices of different sizes.
    """
    step = 32 * kernels.PATCH_BLOCK
    return [slice(start, min(start + step, count)) for start in range(0, count, step)]


def random_patches(
    planes: Array, side: int, count: int, rng: np.random.Generator, repeats: bool = False
) -> Array:
    """Draw `count` different patches, one to a row.

    If the exemplar has fewer, all are returned, and with `repeats` they are repeated up to `count`.
    """
    rows, cols = (length - side + 1 for length in planes.shape[1:])
    chosen = rng.choice(rows * cols, min(count, rows * cols), replace=False)
    chosen = np.resize(chosen, count) if repeats else np.sort(chosen)
    corners = np.column_stack(np.divmod(chosen, cols)).astype(np.int32)
    return kernels.extract_patches(planes, corners, side)


def _as_atoms(patches: Array, binary: bool) -> Array:
    if binary:
        return patches
    patches = patches + np.float32(1e-3)  # a black patch has no direction
    return patches / np.linalg.norm(patches, axis=1, keepdims=True)
