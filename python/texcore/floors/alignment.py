"""Shifting patches by fractions of a cell, so that joints meet at the material's full size."""

from __future__ import annotations

import numpy as np

from texcore.runtime.types import Array

_REACH = -2, 0, 2  # cells from a cut, at which its two patches are compared
_EVERY = 3  # of the rows or columns
_STIFFNESS = 0.5  # keeps a patch with little evidence where it is
_ROUNDS, _MOST = 40, 0.75


def fine_shifts(structure: Array, patches: Array, shifts: Array) -> Array:
    """What to add to each patch's shift, by least squares over all the cuts (Lucas and Kanade)."""
    cells, count = structure.shape[1], len(shifts)
    slopes = [(np.roll(structure, -1, axis) - np.roll(structure, 1, axis)) / 2 for axis in (1, 2)]
    table = np.array([structure, *slopes]).reshape(3, len(structure), -1)
    found = [_along_cuts(table, patches, shifts, axis, cells) for axis in (0, 1)]
    pairs, index = np.unique(np.concatenate([each[0] for each in found]), return_inverse=True)
    terms = np.concatenate([each[1] for each in found], axis=1)
    sums = np.array([np.bincount(index, term, len(pairs)) for term in terms]).T
    # Each cut pulls on both of its patches, in opposite directions.
    own, other = (
        np.concatenate(ends) for ends in (divmod(pairs, count), divmod(pairs, count)[::-1])
    )
    products = np.tile(sums[:, [0, 1, 1, 2]], (2, 1)).reshape(-1, 2, 2)
    pulls = np.concatenate([-sums[:, 3:], sums[:, 3:]])
    stiffness = np.tile(_STIFFNESS * np.eye(2), (count, 1, 1))
    np.add.at(stiffness, own, products)
    inverses, fine = np.linalg.inv(stiffness), np.zeros((count, 2))
    for _ in range(_ROUNDS):
        forces = pulls + np.einsum("nij,nj->ni", products, fine[other])
        totals = np.array([np.bincount(own, force, count) for force in forces.T])
        fine += 0.8 * (np.einsum("nij,jn->ni", inverses, totals).clip(-_MOST, _MOST) - fine)
    return fine


def _along_cuts(
    table: Array, patches: Array, shifts: Array, axis: int, cells: int
) -> tuple[Array, Array]:
    """For points on the cuts that cross an axis, the pair of patches and the terms of the sums."""
    lines = np.moveaxis(patches, axis, 1)[::_EVERY]
    following = np.roll(lines, -1, axis=1)
    line, step = np.nonzero(lines != following)
    first, second = lines[line, step], following[line, step]
    terms = np.zeros((5, len(line)), np.float32)
    for reach in _REACH:
        place = np.column_stack([step + reach, line * _EVERY])[:, :: 1 - 2 * axis]
        ours, theirs = (
            table.take((place + shifts[patch]) % cells @ (cells, 1), axis=2)
            for patch in (first, second)
        )
        error, (down, across) = ours[0] - theirs[0], (ours[1:] + theirs[1:]) / 2
        products = down * down, down * across, across * across, down * error, across * error
        terms += np.sum(products, axis=1)
    return first.astype(np.int64) * len(shifts) + second, terms
