"""Measuring an image against its exemplar."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from texcore._kernels import blas
from texcore.analysis import scores
from texcore.analysis.near_copies import nearly_copied
from texcore.analysis.result import Analysis
from texcore.analysis.verbatim import verbatim_corners
from texcore.imageops.filters import window_sums
from texcore.options.analysis import Analysing
from texcore.patches import nnf
from texcore.pixels.arrays import as_image, channel_count, size_text
from texcore.pixels.conversion import conformed
from texcore.result import Synthesis
from texcore.runtime.checks import Default
from texcore.runtime.errors import InputError
from texcore.runtime.memory import require_memory
from texcore.runtime.run import Progress, Run, Seed
from texcore.runtime.types import Array

_PATCH_SIZE = Default(5)
_BINS = 50


def analyze(
    exemplar: ArrayLike,
    image: ArrayLike | Synthesis,
    *,
    patch_size: int = _PATCH_SIZE,
    rng: Seed = 0,
    threads: int | None = None,
    progress: Progress = None,
) -> Analysis:
    """Find where an image's patches came from, and score it against the exemplar.

    Parameters
    ----------
    exemplar : (h, w) or (h, w, C) array_like
    image : array_like or Synthesis
        The image to score, which may have any size and come from any tool. It is converted to
        the exemplar's type and channels.
    patch_size : int
        The side of the patches that are matched, up to 32. The default shrinks to fit.
    rng : int, Generator or None
        Seeds PatchMatch, which searches when the images are too large for an exact search.
    threads : int, optional
        How many threads to use. The result does not depend on it.
    progress : True or a function of (done, total), optional

    Returns
    -------
    Analysis

    Notes
    -----
    Up to about 2^30 pairs of patches, such as a 128x128 RGB exemplar against a 200x200 image, every
    pair is tried. Beyond that, PatchMatch still finds every verbatim copy, but its other matches
    may be a little worse than the best, so ``nearest_distance`` comes out somewhat high. In white
    noise, it can also miss a copy that was slightly changed. ``copied`` compares hashes of all the
    patches, and does not depend on the search.

    ``nearly_copied`` correlates the mean of each block's channels with every position in the
    exemplar, and a flat block never counts. It tests a fixed random sample of at most 1024 blocks,
    or 256 for an exemplar of 256x256 and 64 from 512x512, so its standard error is at most 0.016 to
    0.063. Blocks shrink to fit an image under 32 pixels a side, and then match by chance more
    often.

    Examples
    --------
    >>> import texcore, skimage.data
    >>> gravel = skimage.data.gravel()[:96, :96]
    >>> texcore.analyze(gravel, gravel[20:70, 10:60]).copied
    1.0
    """
    energy = image.energy if isinstance(image, Synthesis) else None
    exemplar, image = as_image(exemplar, "exemplar"), as_image(image, "image")
    patch = _fitting_patch(patch_size, exemplar, image)
    run = Run("tuned", rng, threads, progress)
    pixels = sum(x.shape[0] * x.shape[1] for x in (exemplar, image))
    need = pixels * (64 + 16 * channel_count(exemplar))
    require_memory(need, f"analysing an image {size_text(image.shape)}", "analyse a crop")
    image = conformed(image, exemplar, "image")

    with run.working(nnf.PASSES + 3), blas.one_thread():
        exact_matches = verbatim_corners(exemplar, image, patch, run.threads)
        theirs, ours = scores.on_one_scale(exemplar, image)
        run.advance()
        if exact := nnf.can_be_exact(theirs, ours, patch):
            corners, squares = nnf.exhaustive_nnf(theirs, ours, patch, run)
        else:
            corners, squares = nnf.patchmatch(theirs, ours, patch, exact_matches, run)
        distances = np.sqrt(squares / (patch**2 * ours.shape[2])) * (100 / scores.contrast(theirs))
        usage = usage_of(corners, exemplar.shape, patch)
        steps = scores.steps_of(ours)
        run.advance()
        return Analysis(
            exemplar=exemplar,
            image=image,
            patch_size=patch,
            exact=exact,
            source=source_of(corners, patch),
            distances=for_each_pixel(distances, patch),
            histogram=np.histogram(distances, _BINS, (0, float(distances.max()) or 1)),
            usage=usage,
            copied=float(np.mean(exact_matches >= 0)),
            nearly_copied=nearly_copied(theirs, ours, run.threads),
            nearest_distance=float(distances.mean(dtype=np.float64)),
            coverage=scores.coverage(usage),
            sharpness=scores.sharpness(scores.steps_of(theirs), steps),
            colour_distance=scores.colour_distance(theirs, ours, run.threads),
            spectrum_distance=scores.spectrum_distance(theirs, ours),
            patch_distance=scores.patch_distance(theirs, ours, run.threads),
            wrap_seam=scores.wrap_seam(steps),
            energy=energy,
        )


def _fitting_patch(patch_size: int, exemplar: Array, image: Array) -> int:
    patch = Analysing.patch_size.checked(patch_size)
    for name, pixels in (("exemplar", exemplar), ("image", image)):
        if patch > min(pixels.shape[:2]) and not isinstance(patch_size, Default):
            raise InputError(f"patch_size is {patch}, but the {name} is {size_text(pixels.shape)}")
        patch = min(patch, *pixels.shape[:2])
    return patch


def for_each_pixel(per_patch: Array, patch: int) -> Array:
    """A pixel takes the patch centred on it, or near a border the closest whole patch."""
    margin = (patch // 2, (patch - 1) // 2)
    return np.pad(per_patch, [margin, margin, (0, 0)][: per_patch.ndim], mode="edge")


def source_of(corners: Array, patch: int) -> Array:
    """Where each pixel lies in the exemplar when its patch is laid on its match."""
    return for_each_pixel(corners - _positions(corners.shape), patch) + _positions(
        (corners.shape[0] + patch - 1, corners.shape[1] + patch - 1)
    )


def usage_of(corners: Array, shape: tuple[int, ...], patch: int) -> Array:
    """How often the patches over each exemplar pixel are matched, where 1 is an even share."""
    rows, cols = (side - patch + 1 for side in shape[:2])
    matched = corners[..., 0].astype(np.int64) * cols + corners[..., 1]
    counts = np.bincount(matched.ravel(), minlength=rows * cols).reshape(rows, cols)
    even = _patches_over_each_pixel(np.ones_like(counts), patch) * (matched.size / counts.size)
    return (_patches_over_each_pixel(counts, patch) / even).astype(np.float32)


def _patches_over_each_pixel(counts: Array, patch: int) -> Array:
    """Add the count at each top-left corner to every pixel of its patch."""
    return window_sums(np.pad(counts, patch - 1), (patch, patch))


def _positions(shape: tuple[int, ...]) -> Array:
    return np.stack(tuple(np.indices(shape[:2], np.int32)), axis=-1)
