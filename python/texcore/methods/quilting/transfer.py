"""Texture transfer: section 3 of Efros and Freeman, as Chakkarwar and Shandilya restate it."""

from __future__ import annotations

import warnings
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.fitting import resized_image
from texcore.methods.quilting import correspondence as correspondences
from texcore.methods.quilting import detail
from texcore.options.common import Wrapping
from texcore.options.patches import Transfer
from texcore.patches import sizes
from texcore.patches.exemplars import Augment, Exemplars, Images, Maps, Masks, as_images
from texcore.patches.greedy.parameters import PlacementParams, for_guided
from texcore.patches.greedy.placer import Placer
from texcore.patches.greedy.seam_refinement import refine_seams
from texcore.patches.greedy.search_space import Guide
from texcore.patches.grid import PatchGrid, in_batches
from texcore.patches.object_size import warn_of_small_patch
from texcore.patches.problem import PatchProblem, Settings
from texcore.patches.rendering import blend_radius
from texcore.patches.source_map import EMPTY, PROVISIONAL, SourceMap
from texcore.pixels.arrays import as_image, cast_like, size_text
from texcore.pixels.conversion import luminance
from texcore.pixels.normalization import Normalization
from texcore.result import Synthesis
from texcore.runtime import checks
from texcore.runtime.run import Progress, Run, Seed
from texcore.runtime.types import Array, Shape

SHRINK = 2 / 3
OVERLAP_SHARE = {"tuned": 1 / 3, "paper": 1 / 6}
PAPER_ALPHAS = 0.1, 0.9  # of the first pass and the last
# What a likeness of 0, 0.5 and 1 each means. Others lie in between.
_FIRST_ALPHAS, _LAST_ALPHAS = (0.7, 0.2, 0.1), (0.9, 0.35, 0.35)
_PATCHES = 1.4, 0.8, 0.3  # as multiples of quilting's patch
_LEAST_DETAILS = 0.5, 0.25, 0.1  # of the target's spread: where it varies less, a patch stays
_MOST_REDRAWN = 0.15, 0.3, 1.0  # the share of its patches that a later pass may place
_PROVISIONAL_WEIGHT = 0.3  # a later pass is there to change what the last one drew
_SHADING = 0.5
_MOST_STRETCH = 1.05
_LEAST_PATCH = {"tuned": 6, "paper": 2}  # of a later pass
_LEAST_FIRST_PATCH, _PATCHES_ACROSS = 30, (16, 6)  # the most and the fewest across the target

_MOST_GAIN = 2.3  # either way
_BLACK = 0.1  # of the range: added to both sides, so that a dark gap gets no wild gain
_CONTRAST = 0.5  # of the target's tones, as a share of their mean
_FINE = 1.5  # in pixels: the finest detail of the target that is shaded in


def transfer(
    exemplar: Images,
    target: ArrayLike,
    shape: Shape | None = None,
    *,
    correspondence: correspondences.Correspondence = "luminance",
    likeness: float | None = None,
    shading: float | None = None,
    iterations: int = 3,
    patch_size: int | None = None,
    overlap: int | None = None,
    tolerance: float = 0.1,
    alpha: float | None = None,
    tileable: bool = False,
    blend: bool | None = None,
    refine: bool | float | None = None,
    sample_mask: Masks = None,
    augment: Augment = None,
    maps: Maps = (),
    preset: str = "tuned",
    rng: Seed = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Synthesis:
    """Redraw a picture in patches of a texture.

    Parameters
    ----------
    exemplar : array_like, shape (H, W) or (H, W, C), or a list of them
        The texture. The output has its type and channels.
    target : array_like
        The picture, grey or in colour.
    shape : (height, width), optional
        The output's size, to which the target is resized. By default it is the target's. The
        texture keeps its scale, so a larger output shows finer features.
    correspondence : {"luminance", "blurred", "orientation"} or (exemplar's map, target's map)
        What a patch should share with its place in the target. A pair of maps painted in the same
        colours gives painting by numbers. "orientation" compares the direction of edges.
    likeness : float, optional
        From 0, which keeps the texture's objects whole and only hints at the target, to 1, which
        follows the target closely with small patches. It sets the defaults of `patch_size` and
        `alpha`, and how much detail calls for a later pass. By default it is 0.5, or 1 for
        "orientation" and for a pair of maps. The paper preset does not use it.
    shading : float, optional
        From 0 to 1: how far the finished texture is brightened and darkened toward the target.
        This is not in the paper, and ``blend=False`` turns it off. By default it is 0.5 where the
        tuned preset follows luminance, and otherwise 0.
    iterations : int
        The number of passes, each with patches two thirds the size of the last one's. In the tuned
        preset, the later ones redraw only the target's edges and features.
    patch_size, overlap : int, optional
        The sizes for the first pass. In the paper preset, a patch is a sixteenth of the target's
        side, and the overlap is a sixth of a patch.
    alpha : float, optional
        The last pass's weight of the texture, against ``1 - alpha`` for the target. The paper's
        rises from 0.1 in the first pass to 0.9. A single pass takes the mean of both.
    refine : bool or float, optional
        As for `quilt`, but off by default.
    tolerance, tileable, blend, sample_mask, augment, maps, preset, rng, threads, progress
        As for `quilt`.

    Returns
    -------
    Synthesis

    Warns
    -----
    UserWarning
        If the texture's objects are too large to draw the target's features, or if `shape`
        stretches the target.

    Examples
    --------
    >>> import texcore, skimage.data
    >>> face = skimage.data.astronaut()[:200, 120:320]
    >>> texcore.transfer(skimage.data.gravel()[:200, :200], face, (400, 400), rng=1).image.shape
    (400, 400)
    """
    run = Run(preset, rng, threads, progress)
    exemplars = Exemplars.checked(as_images(exemplar), sample_mask, augment, maps)
    target = as_image(target, "target")
    shape = checks.output_shape(target.shape[:2] if shape is None else shape, ())
    correspondence = correspondences.checked(correspondence, exemplars, target)
    iterations = Transfer.iterations.checked(iterations)
    follows_light = isinstance(correspondence, str) and correspondence != "orientation"
    if likeness is not None:
        likeness = Transfer.likeness.checked(likeness)
    elif run.tuned:
        likeness = 0.5 if follows_light else 1.0

    def chosen(values: tuple[float, ...], otherwise: float) -> float:
        return otherwise if likeness is None else float(np.interp(likeness, (0, 0.5, 1), values))

    first_alpha = chosen(_FIRST_ALPHAS, PAPER_ALPHAS[0])
    alpha = chosen(_LAST_ALPHAS, PAPER_ALPHAS[1]) if alpha is None else alpha
    alpha = Transfer.alpha.checked(alpha)
    tileable = Wrapping.tileable.checked(tileable)
    refine = False if refine is None else refine
    if shading is not None and (shading := Transfer.shading.checked(shading)):
        blend = True if blend is None else blend
    settings = Settings.checked(run.preset, exemplars.visible(), tolerance, blend, refine)
    shading = settings.blend * (
        _SHADING * (run.tuned and follows_light) if shading is None else shading
    )
    entries = exemplars.entries()
    least, most = np.sqrt(shape[0] * shape[1]) / np.array(_PATCHES_ACROSS)
    wanted = chosen(_PATCHES, 0) * min(sizes.natural_patch(entries), most)
    default = round(max(wanted, least, _LEAST_FIRST_PATCH))
    share = OVERLAP_SHARE[run.preset]
    problem = PatchProblem.checked(
        exemplars,
        settings,
        patch_size,
        overlap,
        entries=entries,
        default_patch=default,
        overlap_share=share,
    )
    problem.check_memory(shape, "make the output smaller", guides=3)
    if patch_size is None:
        warn_of_small_patch(problem)
    target = _at_shape(target, shape, tileable)

    grids = _shrinking_grids(shape, problem, iterations, tileable, _LEAST_PATCH[run.preset])
    recuts = settings.recuts(len(grids[-1]))
    with run.working(sum(map(len, grids)) + recuts):
        planes, target_planes = correspondences.planes_for(
            correspondences.at_shape(correspondence, shape), problem.features, target, run.tuned
        )
        if follows_light:
            detail.warn_of_large_objects(problem, _brightness(target))
        output = SourceMap.empty(np.max([grid.extent for grid in grids], axis=0).tolist(), tileable)
        for grid, weight in zip(grids, alpha_schedule(iterations, first_alpha, alpha), strict=True):
            params = for_guided(settings.params)
            if run.tuned and grid is not grids[0]:
                params = replace(params, provisional_weight=_PROVISIONAL_WEIGHT)
                places = detail.detailed_places(
                    target_planes, grid, chosen(_LEAST_DETAILS, 0), chosen(_MOST_REDRAWN, 1)
                )
                detail.reopen_middles(output, grid, places)
                batches = in_batches(places, grid.patch, grid.tileable.period(shape))
                run.advance(len(grid) - len(places))
            else:
                output.state[output.state != EMPTY] = PROVISIONAL  # to resemble the last pass
                batches = list(grid.wavefronts())
                params = _for_first_pass(params) if run.tuned else params
            guide = Guide(planes, target_planes, (1 - weight) / weight)
            placer = Placer.of(problem.features, grid.patch, grid.overlap, params, run, guide=guide)
            placer.place(output, batches)
        output = output.cropped(shape)
        refine_seams(placer, output, recuts)

        result = Synthesis._of_patches(
            problem,
            problem.result(output, radius=blend_radius(0)),  # more would flatten the target's tones
            run,
            shape=shape,
            correspondence=correspondence,
            likeness=likeness,
            shading=shading,
            iterations=iterations,
            alpha=alpha,
            tileable=tileable,
        )
        if not shading:
            return result
        image = shaded(result.image, target, max(grids[-1].patch[0] / 4, 4), shading, tileable)
        return replace(result, image=image, source=result._copied("source").source)


def _at_shape(target: Array, shape: Shape, tileable: bool) -> Array:
    if shape == target.shape[:2]:
        return target
    scales = np.divide(shape, target.shape[:2])
    if scales.max() > _MOST_STRETCH * scales.min():
        warnings.warn(
            f"the target is {size_text(target.shape)}, so an output {size_text(shape)} "
            "stretches it",
            stacklevel=3,
        )
    return resized_image(target, shape, wraps=tileable)


def _brightness(target: Array) -> Array:
    return luminance(Normalization.of([target]).planes(target))


def _for_first_pass(params: PlacementParams) -> PlacementParams:
    """Plain areas keep the first pass, so it must hide its seams and not repeat one patch."""
    return replace(params, candidates=24, cut_weight=6, use_cost=0.15, repeat_cost=3)


def alpha_schedule(iterations: int, first: float, last: float) -> list[float]:
    first = min(first, last)
    return np.linspace(first, last, iterations).tolist() if iterations > 1 else [(first + last) / 2]


def _shrinking_grids(
    shape: tuple[int, int], problem: PatchProblem, count: int, tileable: bool, least: int
) -> list[PatchGrid]:
    patch_size, overlap, grids = problem.patch_size, problem.overlap, []
    for i in range(count):
        size = max(round(patch_size * SHRINK**i), min(patch_size, least))
        shared = min(max(round(overlap * size / patch_size), 1), size // 2)
        grids.append(PatchGrid.covering(shape, size, shared, tileable))
    return grids


def shaded(image: Array, target: Array, sigma: float, strength: float, tileable: bool) -> Array:
    """The texture's own changes in brightness are kept up to the scale `sigma`."""
    pixels = np.atleast_3d(image).copy()
    colours = pixels[..., : -1 if pixels.shape[2] in (2, 4) else None]
    low, high = float(colours.min()), float(colours.max())
    wanted = _brightness(target)
    if low / 2 == high / 2 or wanted.min() == wanted.max():
        return image
    values = (colours / np.float64(2) - low / 2) / (high / 2 - low / 2)  # the range can overflow
    current = gaussian_blur(luminance(np.moveaxis(values, 2, 0)), sigma, tileable) + _BLACK
    wanted = current.mean() * (1 + _CONTRAST * (wanted - wanted.mean()) / wanted.std())
    gains = np.clip(gaussian_blur(wanted, _FINE, tileable) / current, 1 / _MOST_GAIN, _MOST_GAIN)
    values = np.minimum(values * gains[..., None] ** strength, 1)
    colours[:] = cast_like(low * (1 - values) + high * values, pixels.dtype).clip(
        colours.min(), colours.max()
    )
    return pixels.reshape(image.shape)
