"""Locally Gaussian synthesis, after Raad, Desolneux and Morel."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.colour_pca import ColourPca
from texcore.imageops.histograms import matched
from texcore.imageops.periodicity.mean_cell import MeanCell
from texcore.imageops.pyramids import downsample_gaussian, shape_at, upsample_fft
from texcore.imageops.resampling import resampled
from texcore.imageops.smooth_spectrum import SmoothSpectrum
from texcore.methods.gaussian import portilla_simoncelli
from texcore.methods.gaussian.model import (
    PatchModel,
    SamplerTuning,
    tuned_coarsest,
    tuned_finer,
)
from texcore.methods.gaussian.sampling import PYRAMID_SIGMA, sample_scale
from texcore.methods.gaussian.sizes import Sizes
from texcore.options.gaussian import Gaussian
from texcore.patches.grid import PatchGrid
from texcore.patches.sizes import checked_seed_patch
from texcore.pixels.arrays import as_image, channel_count, size_text
from texcore.pixels.normalization import Normalization, Range
from texcore.result import Synthesis
from texcore.runtime import checks
from texcore.runtime.errors import InputError
from texcore.runtime.memory import require_memory
from texcore.runtime.run import Progress, Run, Seed
from texcore.runtime.threads import in_threads, threads_worth
from texcore.runtime.types import Array, Shape

# The paper gives no values for these. They are on a scale where the exemplar's range is about 255.
SIGMA, THETA = {"paper": 5.0, "tuned": 20.0}, {"paper": 2.0, "tuned": 30.0}
_MOST_PIXELS = 2**31 - 1

_LEAST_SIDE = 16  # a smaller image has too few pixels to estimate a spectrum from
# Broader shapes are left alone. An exemplar holds too few of them to measure their power, and if
# they were damped, matching the histograms would amplify all the detail.
_BROAD_SIGMA = 12
_RIM = 1 / 30  # of each side. Few patches reach it, so its colours would be forced on as blotches.


def gaussian(
    exemplar: ArrayLike,
    shape: Shape | None = None,
    *,
    model: str = "lg",
    scales: int | None = None,
    patch_size: int | None = None,
    neighbors: int | None = None,
    tileable: bool = False,
    overlap: int | None = None,
    stitch: str | bool | None = None,
    most_probable: bool = False,
    sigma: float | None = None,
    theta: float | None = None,
    statistics: bool | int = False,
    seed_patch: Shape | None = None,
    preset: str = "tuned",
    rng: Seed = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Synthesis:
    """Grow a texture of new pixels, drawing each patch from the Gaussian of similar patches.

    Parameters
    ----------
    exemplar : array_like, shape (H, W) or (H, W, C)
    shape : (int, int), optional
        The output's height and width. Twice the exemplar's by default.
    model : {"lg", "clg", "rclg"}
        How a patch is drawn. "lg" (locally Gaussian) draws freely. "clg" (conditional) draws a
        patch that agrees with the pixels it overlaps. "rclg" (relaxed conditional) lets it differ
        from them by about `theta`. With several scales, this applies only to the coarsest.
    scales : int, optional
        The number of resolutions. Each finer one refines the last, which the paper calls
        MSLG. The default is two in the tuned preset if the exemplar is large enough, otherwise one.
    patch_size, neighbors : int, optional
        The side of a patch, and the number of similar patches that its Gaussian is fitted to. The
        tuned preset uses 7% of the exemplar's side, and 5. A larger patch keeps objects whole more
        often, but copies more. The paper preset uses 40 and 30, or 20 and 20 with several scales.
        With one scale, the tuned patch is 30% of the side. One neighbour copies patches, and the
        most is 1000. Sizes that are too large for the coarsest scale are refused.
    tileable : bool
        Make the right edge continue the left, and the bottom the top.
    overlap : int, optional
        The width that neighbouring patches share, at most half a patch. The default is a third in
        the tuned preset with several scales, and otherwise half.
    stitch : {"cut", "average", "none"} or bool, optional
        How a patch joins those before it. "cut" (or True) cuts along the least visible path, at
        every scale. "average" averages the overlap, at the coarsest scale. "none" (or False)
        overwrites it. The tuned preset cuts. The paper preset averages if there are several scales,
        and otherwise cuts for "lg" and overwrites for the other models.
    most_probable : bool
        Take each Gaussian's mean instead of a sample, which gives a smoother result.
    sigma, theta : float, optional
        `sigma` is the noise that "clg" and "rclg" assume in the overlap, which keeps the
        conditioning stable. `theta` is how much further "rclg" may differ from the overlap. Both
        are standard deviations, on a scale where the exemplar's range is about 255.
    statistics : bool or int
        Finish with Portilla and Simoncelli's method (section 5.2), for this many iterations if it
        is a number. Needs the ``portilla-simoncelli`` extra.
    seed_patch, preset, rng, threads, progress
        As for `quilt`.

    Returns
    -------
    Synthesis

    References
    ----------
    L. Raad, A. Desolneux and J.-M. Morel, "A Conditional Multiscale Locally Gaussian Texture
    Synthesis Algorithm", Journal of Mathematical Imaging and Vision 56, 2016.

    Examples
    --------
    >>> import texcore, skimage.data
    >>> texcore.gaussian(skimage.data.grass()[:128, :128], rng=1).image.shape
    (256, 256)
    """
    run = Run(preset, rng, threads, progress)
    image = as_image(exemplar, "exemplar")
    shape, size = checks.output_shape(shape, image.shape), (image.shape[0], image.shape[1])
    model, tileable = Gaussian.model.checked(model), Gaussian.tileable.checked(tileable)
    sizes = Sizes.resolved(size, run.tuned, scales, patch_size, overlap, neighbors)
    stitch = _stitch_for(stitch, model, sizes.scales, run.tuned)
    most_probable = Gaussian.most_probable.checked(most_probable)
    sigma = Gaussian.sigma.checked(SIGMA[preset] if sigma is None else sigma)
    theta = Gaussian.theta.checked(THETA[preset] if theta is None else theta)
    if isinstance(statistics, bool | np.bool_):
        statistics = portilla_simoncelli.ITERATIONS * int(statistics)
    if statistics := Gaussian.statistics.checked(statistics):
        portilla_simoncelli.require(size, shape)
    _check_memory(image, shape, sizes, run.threads)
    patch_model = PatchModel.named(model, sigma, theta, most_probable, stitch, run.tuned)

    normalization = Normalization.of([image])
    planes = normalization.planes(image)
    cell = MeanCell.of(planes, shape if tileable else None, run.rng) if run.tuned else None
    if cell:
        sizes = Sizes.resolved(size, True, scales, patch_size, overlap, neighbors, is_regular=True)
    scale_grids = _grids(shape, sizes.at_each_scale(size, run.tuned), tileable)
    covered = max(scale_grids[-1][1].patch) * 2 ** (sizes.scales - 1)
    seed_patch = checked_seed_patch(seed_patch, size, covered)
    patches = sum(len(grid) for _, grid in scale_grids)
    with run.working(2 * patches if statistics else patches):
        result = _multiscale(
            planes, scale_grids, sizes.neighbors, patch_model, stitch, cell, seed_patch, run
        )
        if statistics:
            with run.part(patches, statistics):
                result = portilla_simoncelli.impose_statistics(
                    result, planes, statistics, tileable, run
                )
    options = run.options(
        shape=shape,
        model=model,
        **sizes._asdict(),
        tileable=tileable,
        stitch=stitch,
        most_probable=most_probable,
        sigma=sigma,
        theta=theta,
        statistics=statistics,
        seed_patch=seed_patch,
    )
    return Synthesis(normalization.image(result, Range.of(image)), options)


def _multiscale(
    exemplar: Array,
    scale_grids: list[tuple[Shape, PatchGrid]],
    neighbors: int,
    model: PatchModel,
    stitch: str,
    cell: MeanCell | None,
    seed_patch: Shape | None,
    run: Run,
) -> Array:
    """Sample each scale in turn, from the coarsest (Algorithm 3, or 2 if there is only one)."""
    pyramid = [exemplar]
    for _ in scale_grids[1:]:
        pyramid.append(downsample_gaussian(pyramid[-1], PYRAMID_SIGMA))
    if cell and seed_patch:
        cell = cell.starting_at(seed_patch)
    result = None
    for scale, ((height, width), grid) in reversed(list(enumerate(scale_grids))):
        example = pyramid[scale]
        repeating = cell.laid_out(example, grid.extent, scale) if cell else None
        base = None if result is None else _enlarged(result, grid, run)
        corner = (
            (seed_patch[0] >> scale, seed_patch[1] >> scale)
            if seed_patch and base is None
            else None
        )
        tuning = SamplerTuning()
        if run.tuned and base is None:
            model, tuning = tuned_coarsest(model, min(grid.patch), len(pyramid))
        elif run.tuned:
            model, tuning = tuned_finer(model, min(grid.patch), stitch)
        result = sample_scale(
            example, grid, base, neighbors, model, stitch, tuning, run, repeating, corner
        )
        result = result[:, :height, :width]
        if run.tuned:
            result = restore_spectrum_and_histogram(
                result, example, bool(grid.tileable), run.threads
            )
        # The chosen model, and averaging of overlaps, apply only to the coarsest scale.
        model, stitch = model.unconditioned(), "cut" if stitch == "cut" else "none"
    assert result is not None
    return result


def _enlarged(planes: Array, grid: PatchGrid, run: Run) -> Array:
    """Double the resolution, so that coarse pixel i lies on fine pixel 2i."""
    wraps = bool(grid.tileable)
    if not run.tuned:
        return upsample_fft(planes, grid.extent, wraps)
    # Transforms are slow at a grid's extent, which can have large prime factors.
    image = np.ascontiguousarray(np.moveaxis(planes, 0, 2))
    scale = np.divide(planes.shape[1:], grid.extent) if wraps else 0.5
    image = resampled(
        image, lambda at: (at - 0.5) * scale + 0.5, grid.extent, wraps=wraps, threads=run.threads
    )
    return np.ascontiguousarray(np.moveaxis(image, 2, 0))


def _grids(
    shape: Shape, patches: list[tuple[int, int]], tileable: bool
) -> list[tuple[Shape, PatchGrid]]:
    """For each scale from the finest, the output's size and the grid of patches that covers it."""
    grids = []
    for patch_size, overlap in patches:
        grids.append((shape, PatchGrid.covering(shape, patch_size, overlap, tileable)))
        shape = shape_at(grids[-1][1].extent, 1)
    return grids


def _stitch_for(stitch: str | bool | None, model: str, scales: int, tuned: bool) -> str:
    if stitch is None:
        return "cut" if tuned else "average" if scales > 1 else "cut" if model == "lg" else "none"
    if isinstance(stitch, bool):
        return "cut" if stitch else "none"
    return Gaussian.stitch.checked(stitch)


def _check_memory(image: Array, shape: Shape, sizes: Sizes, threads: int) -> None:
    channels, job = channel_count(image), f"an output {size_text(shape)}"
    area = (shape[0] + sizes.patch_size) * (shape[1] + sizes.patch_size)
    scratch = threads * 8 * sizes.neighbors * channels * sizes.patch_size**2
    need = area * (32 + 28 * channels) + 64 * image.size + scratch
    require_memory(need, job, "ask for a smaller one")
    if area > _MOST_PIXELS:
        raise InputError(f"{job} has more than the limit of {_MOST_PIXELS:,} pixels")


def restore_spectrum_and_histogram(
    planes: Array, exemplar: Array, tileable: bool, threads: int
) -> Array:
    """Give the planes the exemplar's power in broad bands, and then its colour histograms."""
    if min(*planes.shape[1:], *exemplar.shape[1:]) < _LEAST_SIDE:
        return planes
    top, left = (round(_RIM * side) for side in exemplar.shape[1:])
    exemplar = exemplar[:, top : -top or None, left : -left or None]
    colours = ColourPca.of(exemplar)
    ours, theirs = colours.project(planes), colours.project(exemplar)

    def restore(axis: int) -> None:
        plane, example = ours[axis : axis + 1], theirs[axis : axis + 1]
        detail = example - gaussian_blur(example, _BROAD_SIGMA)
        spectrum = SmoothSpectrum(detail, (plane.shape[1], plane.shape[2]), tileable)
        broad = gaussian_blur(plane, _BROAD_SIGMA, tileable)
        plane[:] = broad + spectrum.imposed_on(plane - broad)

    in_threads(restore, range(len(ours)), threads_worth(ours.size + theirs.size, threads))
    return colours.restore(matched(ours, theirs, threads))
