"""Choosing atoms for an image's patches, within a quota on the uses of each atom."""

from __future__ import annotations

import threading
from functools import lru_cache

import numpy as np

from texcore._kernels import variational as kernels
from texcore.methods.variational.dictionary import Codes, Dictionary, in_blocks
from texcore.runtime.run import Run
from texcore.runtime.threads import in_threads
from texcore.runtime.types import Array

GROUP = 4096  # the patches of a 256x256 image, which is the paper's size
_STEPS_AT_A_TIME = 100_000


class Assignment:
    """Algorithm 1 for a fixed number of patches, which all compete for the same quotas."""

    def __init__(
        self,
        dictionary: Dictionary,
        uses: Array | None,
        patches: int,
        sparsity: int,
        binary: bool,
        threads: int,
    ) -> None:
        self._codes = Codes.empty(patches, sparsity)
        limits = quotas(uses, len(dictionary.atoms), patches, sparsity)
        self._projection = kernels.Projection(dictionary, limits, self._codes, binary, threads)

    def choose(self, planes: Array, corners: Array, side: int) -> tuple[Codes, float]:
        """The codes of the patches at `corners`, and their squared error."""
        for part in in_blocks(len(corners)):
            self._projection.load(planes, corners, side, part.start, part.stop - part.start)
        while self._projection.advance(_STEPS_AT_A_TIME):
            pass
        return self._codes, self._projection.back_project()


class GroupedAssignment:
    """Algorithm 1 for groups of patches, each with its own share of the quotas.

    The algorithm takes one step after another, and reads its table of patches by atoms in no order.
    Groups can run in threads, and their tables stay small however large the image is.
    """

    def __init__(
        self, dictionary: Dictionary, uses: Array | None, sparsity: int, binary: bool, run: Run
    ) -> None:
        self._dictionary, self._uses, self._run = dictionary, uses, run
        self._sparsity, self._binary = sparsity, binary

    def choose(self, planes: Array, corners: Array, side: int) -> tuple[Codes, float]:
        """The codes of the patches at `corners`, and their squared error."""
        count, run = len(corners), self._run
        # A group is drawn from all over the image, or every region would have to use every atom.
        order = run.rng.permutation(count) if count > GROUP else np.arange(count)
        groups = np.array_split(order, -(-count // GROUP))
        codes, threads = Codes.empty(count, self._sparsity), max(run.threads // len(groups), 1)

        # A thread keeps its table, since fetching new memory takes a lock that all threads share.
        @lru_cache(run.threads)
        def assignment_for(thread: int, patches: int) -> Assignment:
            return Assignment(
                self._dictionary, self._uses, patches, self._sparsity, self._binary, threads
            )

        def choose_for(group: Array) -> float:
            group = np.sort(group)
            assignment = assignment_for(threading.get_ident(), len(group))
            chosen, error = assignment.choose(planes, corners[group], side)
            codes.atoms[group], codes.weights[group] = chosen
            return error

        return codes, sum(in_threads(choose_for, groups, run.threads))


def quotas(uses: Array | None, atoms: int, patches: int, sparsity: int) -> Array:
    """The most times that each atom may be used, in proportion to its `uses` in the exemplar.

    Without `uses` there is no limit. Quotas are rounded up, since rounding down would leave some
    patches of a small image with no atom.
    """
    if uses is None or not uses.any():
        return np.full(atoms, patches, np.int32)
    return np.minimum(np.ceil(sparsity * patches * (uses / uses.sum())), patches).astype(np.int32)
