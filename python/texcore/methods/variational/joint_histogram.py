"""Matching the joint distribution of colours, and of small blocks of pixels.

Matching three fixed colour axes one by one can combine values into colours that the exemplar lacks,
and leaves the contrast uneven. Matching along many random axes approaches the joint distribution.
This is the sliced Wasserstein distance, which the paper simplifies to three axes.
"""

from __future__ import annotations

import numpy as np

from texcore._kernels import blas
from texcore._kernels import variational as kernels
from texcore.methods.variational.dictionary import random_patches
from texcore.runtime.run import Run
from texcore.runtime.threads import threads_worth
from texcore.runtime.types import Array

BLOCKS = (1,) * 4 + (6,) * 12 + (1,) * 4  # the side of the blocks in each pass
_BLOCK_STEP = 0.4  # a whole step would show the blocks' edges
_LEAST_BLOCKS, _MOST_AXES, _SAMPLE = 64, 48, 4096


def jointly_matched(image: Array, exemplar: Array, run: Run, is_regular: bool = False) -> Array:
    """Move the colours and blocks of a tileable image towards those of the exemplar.

    A regular pattern does without the blocks, whose grid may meet it at only a few of its phases.
    """
    image, rng = image.astype(np.float32, "C"), run.rng
    threads = threads_worth(image.size, run.threads)
    for side in [side for side in BLOCKS if side == 1 or not is_regular]:
        rows, cols = image.shape[1] // side, image.shape[2] // side
        if rows * cols < _LEAST_BLOCKS or 2 * side > min(exemplar.shape[1:]):
            continue
        corner, length = -rng.integers(image.shape[1:]) % image.shape[1:], len(image) * side**2
        axes = np.linalg.qr(rng.standard_normal((length, min(length, _MOST_AXES))))[0]
        axes = axes.T.astype(np.float32, "C")
        theirs = np.sort(axes @ random_patches(exemplar, side, _SAMPLE, rng).T, axis=1)
        blocks = kernels.Blocks(image, corner, side, axes, blas.sgemm_address())
        steps = blocks.projected(threads)
        kernels.steps_to_histogram(steps, theirs, threads)
        blocks.move(steps, 1 if side == 1 else _BLOCK_STEP, threads)
    return image
