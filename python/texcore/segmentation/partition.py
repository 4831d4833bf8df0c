"""Clique partitioning: the groups of vertices that keep the greatest sum of signed weights."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from texcore._kernels.segmentation import Annealer, Merger, Partition
from texcore.runtime import checks
from texcore.runtime.errors import InputError, InputTypeError
from texcore.runtime.memory import require_memory
from texcore.runtime.run import Run, Seed
from texcore.runtime.types import Array
from texcore.segmentation import exact

METHODS = ("merge", "search", "exact")
CHAINS = 4  # fixed, so that the result does not depend on the threads
STEPS_PER_VERTEX = 2000

_COOLING = 20  # the first temperature over the last
_ASYMMETRY = 1e-5  # of the largest weight: what rounding in float32 may leave
_WORK_PER_CALL = 20_000_000  # a small part of a second, so that Ctrl-C acts promptly
_TILE = 128  # a tile and its mirror image fit in the cache


def clique_partition(
    weights: ArrayLike,
    *,
    method: str = "merge",
    rng: Seed = None,
    steps: int | None = None,
    threads: int | None = None,
) -> Array:
    """Group a graph's vertices so that the weights within groups have a large sum.

    Positive weights attract and negative ones repel. The number of groups follows from them.

    Parameters
    ----------
    weights : array_like, shape (N, N)
        Dense, finite and symmetric, to within 1e-5 of the largest weight. The diagonal plays no
        part. To cluster by similarity, pass ``similarity - threshold``. To keep two vertices apart,
        give them a negative weight that outweighs their positive ones.
    method : {"merge", "search", "exact"}
        "merge" is the paper's merging of mutual best partners. "search" improves on that by
        simulated annealing. "exact" finds the greatest sum, for at most 40 vertices.
    rng : int or numpy.random.Generator, optional
        Seeds "search".
    steps : int, optional
        For "search": the moves that each of its four chains tries, 2,000 a vertex by default.
        With 0, merging is followed only by moving single vertices until none gains.
    threads : int, optional
        As for `quilt`. "search" uses up to four.

    Returns
    -------
    ndarray of int32, shape (N,)
        Labels from 0 to k - 1, numbered by first appearance.

    Notes
    -----
    In each round of "merge", two groups join if each is the other's best partner and the weights
    between them have a positive sum. Ties go to the group with the lowest vertex. It suits clear
    groups under noise, and needs 8 bytes for each entry.

    "search" suits weak or conflicting structure, and needs 16 to 64 bytes for each entry. After
    merging, it moves single vertices until no move gains, anneals at temperatures derived from the
    weights, and improves the best partition seen by single moves again.

    "exact" gives the integer program of eq. 8 to SciPy's ``milp``. Without clear groups, it can be
    very slow well below 40 vertices. A job of over 25 vertices or half a second runs in a child
    process, so that Ctrl-C can end it.

    References
    ----------
    A. Zalesny, V. Ferrari, G. Caenen and L. Van Gool, "Composite Texture Synthesis", section 3.2.

    Examples
    --------
    >>> import texcore
    >>> texcore.clique_partition([[0, -4, 3], [-4, 0, 1], [3, 1, 0]]).tolist()
    [0, 1, 0]
    """
    checks.one_of("method", method, METHODS)
    run = Run("tuned", rng, threads, None)
    if steps is not None:
        steps = checks.whole_number("steps", steps, 0, 10**15)
        if method != "search":
            raise InputError(f"steps applies only to method 'search', got method {method!r}")
    matrix = _square_matrix(weights)
    count = len(matrix)
    if method == "exact" and count > exact.MOST_VERTICES:
        raise InputError(
            f"method 'exact' takes at most {exact.MOST_VERTICES} vertices, got {count}: "
            "use method 'search'"
        )
    # At worst each vertex is a component, and a partition's table is as large as the matrix.
    copies = 1 if method != "search" else 2 if steps == 0 else 4 + CHAINS
    require_memory(8 * copies * count**2, f"a graph of {count:,} vertices", "use fewer vertices")
    graph = _normalised(matrix)

    if count < 2:
        return np.zeros(count, np.int32)
    if method == "merge":
        labels = _merged(graph)
    elif method == "search":
        labels = _searched(graph, STEPS_PER_VERTEX * count if steps is None else steps, run)
    else:
        labels = exact.optimal_labels(graph)
    _, first, groups = np.unique(labels, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first)).astype(np.int32)[groups]


def _merged(graph: Array) -> Array:
    """Merge mutual best partners, by the paper's eqs. 9 to 12. This overwrites `graph`."""
    merger = Merger(graph)
    while not merger.advance(_WORK_PER_CALL):
        pass
    return merger.labels()


def _settled(graph: Array, labels: Array) -> Partition:
    """Move single vertices between components until no move raises the score."""
    partition = Partition(graph, labels)
    while not partition.descend(1 + _WORK_PER_CALL // len(graph)):
        pass
    return partition


def _searched(graph: Array, steps: int, run: Run) -> Array:
    start = _settled(graph, _merged(graph.copy()))
    if steps == 0 or start.score() <= 0:  # no score means no positive weight
        return start.labels()
    # Hot enough that a typical vertex can leave its component.
    losses = -start.best_gains()[graph.max(axis=1) > 0]
    heat = 0.8 * max(float(np.median(losses)), start.score() / len(graph))
    annealer = Annealer(start, heat, heat / _COOLING, steps, run.seeds(CHAINS))
    # Batches are sized for the slowest step, since a step's cost changes with the temperature.
    stride = 1 + _WORK_PER_CALL // len(graph)
    for begin in range(0, steps, stride):
        annealer.advance(begin, min(begin + stride, steps), min(run.threads, CHAINS))
    ends = (_settled(graph, annealer.best_labels(chain)) for chain in range(CHAINS))
    return max(ends, key=Partition.score).labels()


def _square_matrix(weights: ArrayLike) -> Array:
    try:
        matrix = np.asarray(weights)
    except ValueError:
        raise InputError("weights must be a square matrix, got rows of unequal length") from None
    if matrix.dtype.kind not in "biuf":
        raise InputTypeError(
            "weights must be a dense array of real numbers, "
            f"got {type(weights).__name__} read as {matrix.dtype}"
        )
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"weights must be a square matrix, got shape {matrix.shape}")
    return matrix


def _normalised(matrix: Array) -> Array:
    """An exactly symmetric copy with a zero diagonal, scaled so that no sum can overflow."""
    graph = np.array(matrix, np.float64, order="C")
    np.fill_diagonal(graph, 0)
    largest = max(graph.max(initial=0), -graph.min(initial=0))
    if not (math.isfinite(largest) and np.isfinite(matrix.diagonal()).all()):
        count = matrix.size - np.count_nonzero(np.isfinite(matrix))
        raise InputError(f"weights must be finite, got {count:,} NaN or infinite values")
    scale = 2.0 ** -max(math.frexp(largest)[1], -1000)  # a power of two, so ties stay ties
    graph *= scale
    for top in range(0, len(graph), _TILE):
        for left in range(top, len(graph), _TILE):
            tile = graph[top : top + _TILE, left : left + _TILE]
            mirror = graph[left : left + _TILE, top : top + _TILE].T
            if np.array_equal(tile, mirror):
                continue
            gaps = np.abs(tile - mirror)
            if gaps.max() > _ASYMMETRY * (largest * scale):
                row, col = np.argwhere(gaps == gaps.max())[0] + (top, left)
                raise InputError(
                    f"weights must be symmetric, got {matrix[row, col]} at [{row}, {col}] "
                    f"and {matrix[col, row]} at [{col}, {row}]"
                )
            tile[...] = mirror[...] = (tile + mirror) / 2
    return graph
