"""Finding the blocks that were copied and then retouched, by normalised cross-correlation."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from texcore.imageops.filters import window_sums
from texcore.runtime.threads import in_threads
from texcore.runtime.types import Array

_BLOCK, _LEAST_CORRELATION = 32, 0.9
_FLAT = 1e-5  # a smaller standard deviation, as a share of the range, correlates with nothing
# Each block costs a transform of the exemplar's size, so a large job is judged from a sample.
_MOST_BLOCKS, _FEWEST_BLOCKS, _MOST_COMPARISONS = 1024, 64, 2**24


def nearly_copied(exemplar: Array, image: Array, threads: int) -> float:
    """The share of the image's blocks that correlate closely with some window of the exemplar.

    It takes the arrays of `scores.on_one_scale`, and compares the means of their channels.
    """
    from scipy import fft

    theirs, ours = exemplar.mean(axis=2), image.mean(axis=2)
    side = min(_BLOCK, *theirs.shape, *ours.shape)
    blocks = _blocks(ours, side, max(_MOST_COMPARISONS // theirs.size, _FEWEST_BLOCKS))
    limits = _LEAST_CORRELATION * _centred_norms(theirs, side)
    height, width = (fft.next_fast_len(length, real=True) for length in theirs.shape)
    spectrum = fft.rfft2(theirs, (height, width))

    def is_near_copy(block: Array) -> bool:
        centred = block - block.mean(dtype=np.float64)
        if (norm := np.sqrt(np.sum(centred**2))) < _FLAT * side:
            return False
        # Convolving with the reversed block correlates with it. One axis is transformed at a
        # time, to skip the rows that are only padding or are not needed.
        kernel = (centred[::-1, ::-1] / norm).astype(np.float32)
        product = fft.fft(fft.rfft(kernel, width), height, axis=0)
        product *= spectrum
        rows = fft.ifft(product, axis=0, overwrite_x=True)[side - 1 : len(theirs)]
        return bool((fft.irfft(rows, width)[:, side - 1 : theirs.shape[1]] > limits).any())

    return float(np.mean(in_threads(is_near_copy, list(blocks), threads)))


def _blocks(image: Array, side: int, most: int) -> Array:
    """The whole blocks of a grid from the top left corner, or a fixed random sample of them."""
    grid = sliding_window_view(image, (side, side))[::side, ::side]
    order = np.random.default_rng(0).permutation(grid.shape[0] * grid.shape[1])
    return grid[np.divmod(order[: min(most, _MOST_BLOCKS)], grid.shape[1])]


def _centred_norms(image: Array, side: int) -> Array:
    """The length of each window less its mean, or infinity where the window is flat."""
    values, window = image.astype(np.float64), (side, side)
    squares = window_sums(values**2, window) - window_sums(values, window) ** 2 / side**2
    norms = np.sqrt(np.where(squares < (_FLAT * side) ** 2, np.inf, squares))
    return np.ascontiguousarray(norms, np.float32)
