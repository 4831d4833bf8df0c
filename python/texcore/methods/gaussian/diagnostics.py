"""Section 2.1: how well local Gaussians describe an exemplar."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from texcore._kernels import fftw, gaussian
from texcore.methods.gaussian.model import PatchModel
from texcore.methods.gaussian.sizes import Sizes
from texcore.options.gaussian import Gaussian
from texcore.pixels.arrays import as_image, channel_count, size_text
from texcore.pixels.normalization import Normalization, Range
from texcore.result import Synthesis
from texcore.runtime import checks
from texcore.runtime.errors import InputError, InputTypeError
from texcore.runtime.memory import require_memory
from texcore.runtime.run import Progress, Run, Seed
from texcore.runtime.types import Array, Shape

_PATCH_SIZE, _NEIGHBORS = 20, 20  # the middle of Figure 1


def gaussian_resample(
    exemplar: ArrayLike,
    *,
    patch_size: int | None = None,
    neighbors: int | None = None,
    overlap: int | None = None,
    rng: Seed = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Synthesis:
    """Replace each patch of an exemplar by a sample of its own Gaussian (Algorithm 1).

    If the result looks like the exemplar, these sizes suit it in `gaussian`.

    Parameters
    ----------
    exemplar : array_like, shape (H, W) or (H, W, C)
    patch_size, neighbors : int, optional
        Both are 20 by default, or less for a small exemplar. A patch counts as its own nearest
        neighbour.
    overlap : int, optional
        At most half a patch, which is the default. Each patch overwrites the earlier ones.
    rng, threads, progress
        As for `quilt`.

    Returns
    -------
    Synthesis
        Its image has the exemplar's shape.

    Examples
    --------
    >>> import texcore, skimage.data
    >>> texcore.gaussian_resample(skimage.data.grass()[:64, :80], rng=1).image.shape
    (64, 80)
    """
    run = Run("paper", rng, threads, progress)
    image = as_image(exemplar, "exemplar")
    size = image.shape[0], image.shape[1]
    if patch_size is None:
        needed = 1 if overlap is None else 2 * Gaussian.overlap.checked(overlap)
        patch_size = min(max(min(_PATCH_SIZE, min(size) // 2), needed, 1), *size)
    _, patch, overlap, count = Sizes.resolved(size, False, 1, patch_size, overlap, neighbors)
    if neighbors is None:
        count = min(count, _NEIGHBORS)
    _check_memory(image, patch, count, run.threads)

    normalization = Normalization.of([image])
    planes = normalization.planes(image)
    result = np.empty_like(planes)
    starts = ([*range(0, side - patch, patch - overlap), side - patch] for side in size)
    corners = np.array(list(product(*starts)), np.int32)
    with run.working(len(corners)):
        groups = _neighbours(planes, corners, patch, count, run)
        for (row, col), group in zip(corners, groups, strict=True):
            sample = gaussian.draw(group, 0, 0, PatchModel()._asdict(), run.seeds(1))
            result[:, row : row + patch, col : col + patch] = sample.reshape(-1, patch, patch)
    options = {"patch_size": patch, "neighbors": count, "overlap": overlap, "rng": run.seed}
    return Synthesis(normalization.image(result, Range.of(image)), options)


def gaussian_spread(
    exemplar: ArrayLike,
    positions: Iterable[Shape],
    *,
    patch_sizes: Iterable[int] = (10, 20, 40, 80),
    neighbors: Iterable[int] = (5, 10, 30, 50, 500, 1000),
    threads: int | None = None,
    progress: Progress = None,
) -> Array:
    """The mean standard deviation of a patch's Gaussian, over its pixels and channels (Figure 2).

    If it is near zero, the neighbours are nearly identical and synthesis will copy them. If it is
    near the exemplar's own standard deviation, they are unrelated and synthesis will blur.

    Parameters
    ----------
    exemplar : array_like, shape (H, W) or (H, W, C)
    positions : sequence of (int, int)
        The row and column of each patch's top left corner.
    patch_sizes, neighbors : sequence of int
        The values to try, by default those of Figure 2. A patch counts as its own nearest
        neighbour.
    threads, progress
        As for `quilt`.

    Returns
    -------
    ndarray, shape (len(positions), len(patch_sizes), len(neighbors))
        In the exemplar's units.

    Examples
    --------
    >>> import texcore, skimage.data
    >>> texcore.gaussian_spread(skimage.data.grass()[:128, :128], [(8, 30)]).shape
    (1, 4, 6)
    """
    run = Run("paper", 0, threads, progress)
    image = as_image(exemplar, "exemplar")
    patches = _numbers("patch_sizes", patch_sizes, 1, min(image.shape[:2]))
    counts = _numbers("neighbors", neighbors, 1, Gaussian.neighbors.high)
    corners = _corners(positions, image.shape, max(patches))
    if max(counts) > (room := math.prod(side - max(patches) + 1 for side in image.shape[:2])):
        raise InputError(
            f"neighbors has {max(counts)}, but a patch of {max(patches)} has only {room} "
            f"positions: the exemplar is {size_text(image.shape)}"
        )
    _check_memory(image, max(patches), max(counts), run.threads)

    normalization = Normalization.of([image])
    planes = normalization.planes(image)
    spread = np.zeros((len(corners), len(patches), len(counts)))
    with run.working(len(corners) * len(patches)):
        for j, patch in enumerate(patches):
            for i, group in enumerate(_neighbours(planes, corners, patch, max(counts), run)):
                spread[i, j] = [
                    group[:m].std(axis=0, ddof=1, dtype=float).mean() if m > 1 else 0
                    for m in counts
                ]
    return spread * normalization.step


def _neighbours(planes: Array, corners: Array, patch: int, count: int, run: Run) -> Iterator[Array]:
    """For each corner, its nearest patches as rows, best first."""
    search = gaussian.SimilarPatches(fftw.function_table(), planes, patch)
    windows = np.lib.stride_tricks.sliding_window_view(planes, (len(planes), patch, patch))[0]
    for part in run.slices(f"similar {patch}", len(corners)):
        for found in search.nearest(corners[part], count, run.threads):
            yield np.ascontiguousarray(windows[found[:, 0], found[:, 1]].reshape(count, -1))
            run.advance()


def _listed(name: str, values: Any) -> list[Any]:
    if not np.iterable(values):
        raise InputTypeError(f"{name} must be a sequence, got {values!r}")
    if not (items := list(values)):
        raise InputError(f"{name} must not be empty")
    return items


def _numbers(name: str, values: Any, low: int, high: int) -> list[int]:
    return [checks.whole_number(name, value, low, high) for value in _listed(name, values)]


def _corners(positions: Any, size: tuple[int, ...], patch: int) -> Array:
    corners = []
    for position in _listed("positions", positions):
        if np.shape(position) != (2,):
            raise InputError(f"positions must be (row, column) pairs, got {position!r}")
        row, col = _numbers("positions", position, 0, checks.MAX_SIDE)
        if row + patch > size[0] or col + patch > size[1]:
            raise InputError(
                f"positions has {row, col}, where a patch of {patch} does not fit: "
                f"the exemplar is {size_text(size)}"
            )
        corners.append((row, col))
    return np.array(corners, np.int32)


def _check_memory(image: Array, patch: int, count: int, threads: int) -> None:
    need = 16 * count * channel_count(image) * patch**2 + (64 + 16 * threads) * image.size
    require_memory(need, f"{count} neighbors of a patch of {patch}", "ask for fewer")
