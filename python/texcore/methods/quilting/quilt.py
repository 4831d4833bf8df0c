"""Image quilting, after Efros and Freeman as Raad and Galerne describe it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from texcore._kernels.placement import STRAIGHT_CUT
from texcore.imageops.trend import Trend
from texcore.options.patches import Quilting
from texcore.patches.atlas import patch_fits
from texcore.patches.exemplars import Augment, Exemplars, Images, Maps, Masks, as_images
from texcore.patches.greedy.parameters import PlacementParams
from texcore.patches.greedy.penalties.colour_drift import is_uneven
from texcore.patches.greedy.placer import Placer
from texcore.patches.greedy.seam_refinement import refine_seams
from texcore.patches.grid import PatchGrid
from texcore.patches.object_size import warn_of_small_patch
from texcore.patches.problem import PatchProblem, Settings
from texcore.patches.rendering import blend_radius
from texcore.patches.sizes import checked_seed_patch
from texcore.patches.source_map import SourceMap
from texcore.patches.trend_guide import for_trend, ramp_guide, stretching_patch
from texcore.pixels.axes import Axes
from texcore.result import Synthesis
from texcore.runtime import checks
from texcore.runtime.errors import InputError
from texcore.runtime.run import Progress, Run, Seed
from texcore.runtime.types import Shape

_SKY_BLEND = 6  # times the usual radius: a narrower blend shows as a band in a clear sky
_MEMORY_HINT = (
    "ask for a smaller one, or make it in windows with texcore.Canvas "
    "(on the command line, --stream to a .tif or .zarr)"
)


def quilt(
    exemplar: Images,
    shape: Shape | None = None,
    *,
    patch_size: int | None = None,
    overlap: int | None = None,
    tolerance: float = 0.1,
    tileable: bool = False,
    axes: str = "both",
    trend: str | None = None,
    blend: bool | None = None,
    refine: bool | float | None = None,
    sample_mask: Masks = None,
    augment: Augment = None,
    maps: Maps = (),
    blocks: str = "cut",
    feather: bool = False,
    seed_patch: Shape | None = None,
    preset: str = "tuned",
    rng: Seed = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Synthesis:
    """Grow a texture by stitching together patches of an example.

    Parameters
    ----------
    exemplar : array_like, shape (H, W) or (H, W, C), or a list of them
        Several may differ in size. They are brought to the deepest type and the most channels.
    shape : (int, int), optional
        The output's height and width. Twice the first exemplar's by default.
    patch_size : int, optional
        The side of a patch: about a third of the exemplar's, or 40 for the paper preset.
    overlap : int, optional
        How many pixels neighbouring patches share, at most half a patch. By default it is a third
        of a patch, or a quarter in the paper preset.
    tolerance : float
        A patch is drawn at random among those whose error exceeds the best one's by at most this
        fraction.
    tileable : bool
        Make the right edge continue the left, and the bottom the top.
    axes : {"both", "horizontal", "vertical"}
        The directions in which a tile repeats. "horizontal" joins only its left and right edges,
        as for a trim or a backdrop.
    trend : {"auto", "vertical", "horizontal", "none"}, optional
        "vertical" takes each part of the output from the same height in the exemplar, so that a
        landscape keeps its sky on top. "horizontal" does so from left to right. "auto" follows a
        vertical trend if the exemplar has one and the output does not tile that way. It is the
        default, except in the paper preset. The result's ``options["trend"]`` says what was done.
    blend : bool, optional
        Smooth away the step in lighting across each cut, without blurring the texture. It is on
        in the tuned preset, except for images of a few flat colours.
    refine : bool or float, optional
        Cover the worst seams with new patches. A number says how many to try for each patch
        placed, and True means 0.125. It is on in the tuned preset.
    sample_mask : array_like, or a list with one or None for each exemplar, optional
        White or True where the exemplar may be copied. "opaque" leaves out its transparent parts,
        and "all" says that they belong to the texture.
    augment : {"mirror", "flips", "turns", "all"}, optional
        Also copy patches mirrored left to right, flipped both ways, in quarter turns, or both.
        Light and shadow turn with them.
    maps : list of Map or array_like
        Other maps of the material that take part in the matching. See also `Synthesis.apply`.
    blocks : {"cut", "matched", "random"}
        How patches are joined. "matched" and "random" are Efros and Freeman's baselines: the
        first joins matching patches along straight lines, and the second does not match them.
    feather : bool
        Smooth each cut's mask over one pixel (section 2.4).
    seed_patch : (int, int), optional
        The row and column, in the first exemplar, of the patch that the output's top left corner
        starts from. By default it is drawn at random.
    preset : {"tuned", "paper"}
        "tuned" gives the best picture. "paper" follows the published algorithm, with the departures
        that the manual lists for each method.
    rng : int or numpy.random.Generator, optional
        One seed gives the same bytes on every run. Without one, a seed is drawn and kept in the
        result's ``options["rng"]``.
    threads : int, optional
        By default, as many as the CPUs, a container's quota, ``OMP_NUM_THREADS`` and threadpoolctl
        all allow. The result does not depend on it.
    progress : bool or callable, optional
        True for a bar, or a function of (done, total). An exception in it stops the work.

    Returns
    -------
    Synthesis

    References
    ----------
    L. Raad and B. Galerne, "Efros and Freeman Image Quilting Algorithm for Texture Synthesis",
    Image Processing On Line 7, 2017.

    Examples
    --------
    >>> import texcore, skimage.data
    >>> texcore.quilt(skimage.data.gravel(), (600, 800), tileable=True, rng=1).image.shape
    (600, 800)
    """
    run = Run(preset, rng, threads, progress)
    exemplars = Exemplars.checked(as_images(exemplar), sample_mask, augment, maps)
    shape = checks.output_shape(shape, exemplars.images[0].shape)
    wraps, feather = Axes.checked(axes, tileable), Quilting.feather.checked(feather)
    followed = Trend.chosen(trend, exemplars.visible(), run.tuned, wraps)
    if Quilting.blocks.checked(blocks) != "cut":  # a baseline should show its seams
        blend = False if blend is None else blend
        refine = False if refine is None else refine
    settings = Settings.checked(run.preset, exemplars.visible(), tolerance, blend, refine)
    smaller = stretching_patch(followed, exemplars.images[0].shape[:2], shape)
    problem = PatchProblem.checked(exemplars, settings, patch_size, overlap, default_patch=smaller)
    problem.check_memory(shape, _MEMORY_HINT)
    if patch_size is None:
        warn_of_small_patch(problem)
    # The tile of an uneven exemplar changes colour in small steps, which take room to hide.
    is_steered = bool(run.tuned and wraps and not followed)
    is_steered = is_steered and is_uneven(problem.features, problem.patch_size)
    radius = blend_radius(problem.patch_size)
    if followed:
        radius = blend_radius(_SKY_BLEND * problem.patch_size)
    elif is_steered:
        radius = blend_radius(2 * problem.patch_size)
    if is_steered and patch_size is None and overlap is None:
        half = max(problem.patch_size // 2, 1)
        problem = PatchProblem.checked(
            exemplars, settings, None, None, default_patch=half, overlap_share=0.4
        )

    overlap = 0 if blocks == "random" else problem.overlap
    grid = PatchGrid.covering(shape, problem.patch_size, overlap, wraps)
    grid = grid.flush_with(shape, followed.axis)
    seed_patch = checked_seed_patch(seed_patch, exemplars.images[0].shape, max(grid.patch))
    usable = problem.features.atlas.entries[0].usable if seed_patch else None
    if usable is not None and not patch_fits(usable, grid.patch)[seed_patch]:
        raise InputError("seed_patch covers pixels that sample_mask leaves out")
    recuts = settings.recuts(len(grid))
    with run.working(len(grid) + recuts):
        output = SourceMap.empty(shape if run.tuned else grid.extent, wraps)
        params, guide = _for_blocks(settings.params, blocks), None
        if followed:
            params = for_trend(params)
            guide = ramp_guide(followed, problem, shape, output.shape)
        placer = Placer.of(
            problem.features,
            grid.patch,
            grid.overlap,
            params,
            run,
            guide=guide,
            period=wraps.period(shape),
        )
        for places in placer.split(grid.wavefronts()):  # Algorithm 4
            patches = placer.select(output, places)  # Algorithm 2: choose
            if seed_patch and not places[0].any():
                patches[0] = np.add(problem.features.atlas.corners[0], seed_patch)
            placer.stitch(output, places, patches)  # Algorithm 3: cut and paste
        output = output.cropped(shape)
        refine_seams(placer, output, recuts)
        result = problem.result(output, radius=radius, feather=feather)
        return Synthesis._of_patches(
            problem,
            result,
            run,
            shape=shape,
            tileable=bool(wraps),
            axes=axes,
            trend=followed.name,
            blocks=blocks,
            feather=feather,
            seed_patch=seed_patch,
        )


def _for_blocks(params: PlacementParams, blocks: str) -> PlacementParams:
    if blocks == "random":
        return PlacementParams(cut=STRAIGHT_CUT, reduces=params.reduces)
    return params if blocks == "cut" else replace(params, cut=STRAIGHT_CUT)
