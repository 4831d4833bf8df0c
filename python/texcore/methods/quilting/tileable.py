"""Remaking an image's borders so that it tiles."""

from __future__ import annotations

import warnings
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from texcore.imageops.periodicity.lattice import find_lattice
from texcore.imageops.resampling import shrunk_planes
from texcore.options.patches import MakingTileable
from texcore.patches import sizes
from texcore.patches.atlas import AtlasEntry
from texcore.patches.exemplars import Augment, Exemplars, Maps, Masks
from texcore.patches.features import Features
from texcore.patches.greedy.parameters import for_inpainting
from texcore.patches.greedy.placer import Placer
from texcore.patches.greedy.seam_refinement import refine_seams
from texcore.patches.grid import along_the_edges, border_states, from_known_pixels, in_batches
from texcore.patches.problem import PatchProblem, Settings
from texcore.patches.rendering import blend_radius
from texcore.patches.source_map import EMPTY, SourceMap
from texcore.pixels.arrays import as_pixels
from texcore.pixels.axes import Axes
from texcore.pixels.masks import distance_from
from texcore.pixels.missing import missing_pixels, stand_ins
from texcore.pixels.transparency import opaque_pixels
from texcore.result import Synthesis
from texcore.runtime.run import Progress, Run, Seed
from texcore.runtime.types import Array

BORDER_SHARE = 0.2  # of the shorter side

_LEAST_SIDE = 64
_UNEVEN = 0.05  # the root mean square of the broad trend, as a share of the range of values
_MISFIT = 0.2  # of a period


def make_tileable(
    image: ArrayLike,
    *,
    axes: str = "both",
    border: int | None = None,
    patch_size: int | None = None,
    overlap: int | None = None,
    tolerance: float = 0.1,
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
    """Remake an image's borders so that it tiles, keeping its size and its centre.

    For a whole photo, use `tile`, which also corrects its light and fits its pattern.

    Parameters
    ----------
    image : array_like, shape (H, W) or (H, W, C)
    axes : {"both", "horizontal", "vertical"}
        The directions in which a tile repeats. "horizontal" joins only its left and right edges,
        as for a trim or a backdrop.
    border : int, optional
        How far from the edges pixels may change. By default, a fifth of the shorter side that
        wraps.
    sample_mask : array_like, "opaque" or "all", optional
        As for `quilt`. With "opaque", the transparent parts are filled too, wherever they lie.
    patch_size, overlap, tolerance, blend, refine, augment, maps, preset, rng, threads, progress
        As for `quilt`.

    Returns
    -------
    Synthesis

    Examples
    --------
    >>> import texcore, skimage.data
    >>> photo = skimage.data.gravel()
    >>> tile = texcore.make_tileable(photo, border=60, rng=1).image
    >>> np.array_equal(tile[60:-60, 60:-60], photo[60:-60, 60:-60])
    True
    """
    run = Run(preset, rng, threads, progress)
    image = as_pixels(image, "image")
    shape = image.shape[0], image.shape[1]
    exemplars = Exemplars.checked([image], sample_mask, augment, maps, "image")
    usable = exemplars.masks[0]
    missing = missing_pixels([image, *(extra.image[0] for extra in exemplars.maps)], usable)
    image = exemplars.images[0]
    settings = Settings.checked(run.preset, [image], tolerance, blend, refine)
    wraps = Axes.checked(axes)
    side = min(side for side, wrap in zip(shape, wraps, strict=True) if wrap)
    border = max(int(BORDER_SHARE * side), 1) if border is None else border
    border = MakingTileable.border.checked(border, high=max(side // 2, 1))
    whole = replace(AtlasEntry.whole(0, shape), usable=usable, nearest_valid=stand_ins(missing))
    entries = exemplars.augmented(whole)
    default = min(sizes.default_patch(entries, run.preset), 2 * border)
    problem = PatchProblem.checked(
        exemplars, settings, patch_size, overlap, entries=entries, default_patch=default
    )
    problem.check_memory(shape, "shrink it")

    states = border_states(shape, border, problem.patch_size, wraps)
    patch, places = along_the_edges(shape, problem.patch_size, problem.overlap, wraps)
    if usable is not None and np.array_equal(usable, opaque_pixels(image)):
        missing = ~usable
    if missing is not None:  # what is transparent or has no data is not texture, so it is filled
        depth = distance_from(~missing)
        states[depth > 0] = EMPTY
        holes = from_known_pixels(depth, min(patch), min(problem.overlap, min(patch) // 2))
        places = np.concatenate([holes, places])
    output = SourceMap(problem.atlas.index(0), states, wraps)
    recuts = settings.recuts(2 * len(places))
    with run.working(len(places) + recuts):
        if reason := reason_for_tile(problem.features, image, wraps):
            warnings.warn(f"{reason}: texcore tile corrects that", stacklevel=2)
        bands = min(problem.overlap, patch[0] // 2), min(problem.overlap, patch[1] // 2)
        placer = Placer.of(problem.features, patch, bands, for_inpainting(settings.params), run)
        placer.place(output, in_batches(places, patch, wraps.period(shape)))
        refine_seams(placer, output, recuts)

        # Opposite edges of a photo are often lit differently, which takes room to hide.
        result = problem.result(output, radius=blend_radius(4 * border))
        return Synthesis._of_patches(problem, result, run, axes=axes, border=border)


def reason_for_tile(features: Features, image: Array, axes: Axes) -> str | None:
    shape = image.shape[:2]
    if min(shape) < _LEAST_SIDE:
        return None
    reduction = max(min(round(np.sqrt(np.prod(shape)) / 256), min(shape) // 32), 1)
    grey = features.luminance(reduction)[None, *features.first_entry(reduction)]
    sample = np.ix_(
        *(np.arange(n) * side // n for n, side in zip(grey.shape[1:], shape, strict=True))
    )
    shown = opaque_pixels(image[sample]) & features.usable[features.first_entry()][sample]
    if shown.any():  # what is clear or left out says nothing about the light
        grey = np.where(shown, grey, grey[:, shown].mean())
    cells = shrunk_planes(grey, min(grey.shape[1:]) // 8)[0]
    y, x = (np.indices(cells.shape).reshape(2, -1).T / cells.shape - 0.5).T
    terms = np.column_stack(
        [np.ones_like(y), *[y, y * y] * axes.vertical, *[x, x * x] * axes.horizontal]
    )
    trend = terms @ np.linalg.lstsq(terms, cells.ravel())[0]
    if trend.std() > max(_UNEVEN * 255, 0.7 * cells.std()):
        return "the light is uneven, which will show as a chequerboard"
    vectors = features.lattice_vectors
    lattice = find_lattice(grey, None if vectors is None else vectors / reduction)
    if lattice is not None:
        cycles = lattice.basis * shape / reduction * axes
        if np.abs(cycles - np.rint(cycles)).max() > _MISFIT:
            return "the pattern does not fit a whole number of times, and will break at the edges"
    return None
