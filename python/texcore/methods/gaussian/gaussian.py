"""Locally Gaussian synthesis, after Raad, Desolneux and Morel."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from texcore.imageops.trend import Trend
from texcore.methods.gaussian import portilla_simoncelli
from texcore.methods.gaussian.model import PatchModel
from texcore.methods.gaussian.restoring import restore_spectrum_and_histogram
from texcore.methods.gaussian.sampling import Sampling
from texcore.methods.gaussian.scales import Scale, coarse_to_fine, mean_cell
from texcore.methods.gaussian.settings import SETTINGS, Settings
from texcore.methods.gaussian.sizes import Sizes
from texcore.options.gaussian import Gaussian
from texcore.patches.sizes import checked_seed_patch
from texcore.pixels.arrays import as_image, channel_count, size_text
from texcore.pixels.axes import Axes
from texcore.pixels.normalization import Normalization, Range
from texcore.result import Synthesis
from texcore.runtime import checks
from texcore.runtime.errors import InputError
from texcore.runtime.memory import require_memory
from texcore.runtime.run import Progress, Run, Seed
from texcore.runtime.types import Array, Shape

_MOST_PIXELS = 2**31 - 1


def gaussian(
    exemplar: ArrayLike,
    shape: Shape | None = None,
    *,
    model: str = "lg",
    scales: int | None = None,
    patch_size: int | None = None,
    neighbors: int | None = None,
    tileable: bool = False,
    trend: str | None = None,
    axes: str = "both",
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
    trend : {"auto", "vertical", "horizontal", "none"}, optional
        "vertical" keeps the exemplar's top at the top, as a landscape needs, and "horizontal" its
        left at the left. "auto" follows a vertical trend if the exemplar has one, unless the output
        tiles that way. The default is "auto", or "none" in the paper preset.
    axes : {"both", "horizontal", "vertical"}
        The directions in which a tile repeats. "horizontal" joins only its left and right edges,
        as for a trim or a backdrop.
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
    model, wraps = Gaussian.model.checked(model), Axes.checked(axes, tileable)
    followed = Trend.chosen(trend, [image], run.tuned, wraps)
    settings = _settings_for(run.preset, sigma, theta)
    sizes = Sizes.resolved(size, run.tuned, scales, patch_size, overlap, neighbors)
    stitch = _stitch_for(stitch, model, sizes.scales, settings)
    most_probable = Gaussian.most_probable.checked(most_probable)
    if isinstance(statistics, bool | np.bool_):
        statistics = portilla_simoncelli.ITERATIONS * int(statistics)
    if statistics := Gaussian.statistics.checked(statistics):
        portilla_simoncelli.require(size, shape)
    _check_memory(image, shape, sizes, run.threads)

    normalization = Normalization.of([image])
    planes = normalization.planes(image)
    cell = mean_cell(planes, shape, wraps, run.rng) if settings.follows_pattern else None
    if cell:
        sizes = Sizes.resolved(size, True, scales, patch_size, overlap, neighbors, is_regular=True)
    pyramid = coarse_to_fine(planes, shape, sizes.at_each_scale(size, run.tuned), wraps, followed)
    covered = max(pyramid[0].grid.patch) * 2 ** pyramid[0].level
    seed_patch = checked_seed_patch(seed_patch, size, covered)
    if cell and seed_patch:
        cell = cell.starting_at(seed_patch)
    patch_model = PatchModel.named(model, settings, stitch, most_probable)
    sampling = Sampling(settings, patch_model, sizes.neighbors, stitch, cell, run)
    patches = sum(len(scale.grid) for scale in pyramid)
    with run.working(2 * patches if statistics else patches):
        result = _synthesised(pyramid, sampling, seed_patch)
        if statistics:  # section 5.2
            with run.part(patches, statistics):
                result = portilla_simoncelli.impose_statistics(
                    result, planes, statistics, wraps, run
                )
    options = run.options(
        shape=shape,
        model=model,
        **sizes._asdict(),
        tileable=bool(wraps),
        trend=followed.name,
        axes=axes,
        stitch=stitch,
        most_probable=most_probable,
        sigma=settings.sigma,
        theta=settings.theta,
        statistics=statistics,
        seed_patch=seed_patch,
    )
    return Synthesis(normalization.image(result, Range.of(image)), options)


def _synthesised(pyramid: list[Scale], sampling: Sampling, seed_patch: Shape | None) -> Array:
    """Algorithm 3, which is Algorithm 2 if there is only one scale."""
    result = None
    for scale in pyramid:  # from the coarsest
        sampler = sampling.coarsest(scale) if result is None else sampling.finer(scale, result)
        for places in scale.grid.wavefronts():  # a raster scan, several patches at a time
            sampler.draw(places)
            if seed_patch and result is None and not places[0].any():
                sampler.start_from(seed_patch)
        result = sampler.result()
        # With a trend, one histogram for the whole picture would turn some of the sky into ground.
        if sampling.settings.restores_contrast and not scale.trend:
            result = restore_spectrum_and_histogram(
                result, scale.exemplar, scale.grid.tileable, sampling.run.threads
            )
    assert result is not None
    return result


def _settings_for(preset: str, sigma: float | None, theta: float | None) -> Settings:
    usual = SETTINGS[preset]
    return usual._replace(
        sigma=Gaussian.sigma.checked(usual.sigma if sigma is None else sigma),
        theta=Gaussian.theta.checked(usual.theta if theta is None else theta),
    )


def _stitch_for(stitch: str | bool | None, model: str, scales: int, settings: Settings) -> str:
    if stitch is None:
        if settings.always_cuts:
            return "cut"
        if scales > 1:
            return "average"
        return "cut" if model == "lg" else "none"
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
