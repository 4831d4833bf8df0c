"""Inpainting: filling the holes of an image with patches."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from texcore.methods.inpainting.holes import Hole, InpaintResult, find_holes
from texcore.methods.inpainting.plan import Planner, fill
from texcore.options.patches import Placement
from texcore.patches import sizes
from texcore.patches.exemplars import Augment, Exemplars, Images, Maps, Masks, as_images
from texcore.patches.problem import Settings
from texcore.pixels.arrays import as_pixels, require_finite
from texcore.pixels.axes import Axes
from texcore.pixels.box import Box
from texcore.pixels.conversion import conformed
from texcore.pixels.masks import as_mask
from texcore.pixels.missing import missing_pixels
from texcore.pixels.transparency import opaque_pixels
from texcore.result import Synthesis
from texcore.runtime import checks
from texcore.runtime.errors import InputError
from texcore.runtime.run import Progress, Run, Seed
from texcore.runtime.types import Array

_SAMPLE_MARGIN = 128


def inpaint(
    image: ArrayLike,
    mask: ArrayLike | None = None,
    *,
    exemplar: Images | None = None,
    tileable: bool = False,
    axes: str = "both",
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
    """Fill the masked part of an image with texture.

    Parameters
    ----------
    image : array_like, shape (H, W) or (H, W, C)
        Its known pixels are kept exactly. The hidden ones are never read, and may be NaN. If known
        pixels are scattered inside a hole, the fill is chosen to agree with them, which is slower.
    mask : array_like, shape (H, W) or (H, W, C), optional
        White or True where to fill, or a copy of the picture with those parts erased. By default,
        the transparent parts of the image are filled.
    exemplar : array_like or a list of them, optional
        Where patches come from, brought to the image's type and channels. By default, each hole's
        surroundings. In `source`, `maps` and `apply`, the image is number 0, and these exemplars
        are numbered from 1.
    tileable : bool
        The image is a tile, and the fill should continue across its edges.
    patch_size : int, optional
        By default, chosen for each hole from its width.
    sample_mask : array_like or a list, optional
        White where the exemplar, or else the image, may be copied. The search then covers all of
        the white area.
    axes, overlap, tolerance, blend, refine, augment, maps, preset, rng, threads, progress
        As for `quilt`.

    Returns
    -------
    Synthesis

    Examples
    --------
    >>> import texcore, skimage.data
    >>> photo = skimage.data.grass()
    >>> mask = np.zeros(photo.shape, bool)
    >>> mask[200:260, 200:300] = True
    >>> filled = texcore.inpaint(photo, mask, rng=1).image
    >>> np.array_equal(filled[~mask], photo[~mask])
    True
    """
    run = Run(preset, rng, threads, progress)
    image = as_pixels(image, "image")
    hidden, wraps = hole_mask(image, mask), Axes.checked(axes, tileable)
    others = [] if exemplar is None else as_images(exemplar)
    if others:
        donors = Exemplars.checked(others, sample_mask, augment, ())
        others = [conformed(other, image, "exemplar") for other in donors.images]
        donors = replace(donors, images=others)
    else:  # its holes may well be transparent, which needs no warning
        sample_mask = "all" if sample_mask is None else sample_mask
        donors = Exemplars.checked([image], sample_mask, augment, (), None)
    everything = Exemplars.checked([image, *others], "all", None, maps, None)
    layers = [image, *(extra.image[0] for extra in everything.maps)]
    if not others and (missing := missing_pixels(layers, donors.masks[0])) is not None:
        hidden = hidden | missing  # there is nothing to keep there
    if image.dtype.kind == "f" and not np.isfinite(image).all():
        require_finite(image[~hidden], "the known part of the image")
    holes = find_holes(hidden, wraps)
    seen = donors.visible() if others else [_known_sample(image, hidden, holes)]
    settings = Settings.checked(run.preset, seen, tolerance, blend, refine)
    if patch_size is not None:
        patch_size = Placement.patch_size.checked(patch_size)
    if overlap is not None:
        overlap = sizes.overlap_for(patch_size or checks.MAX_SIDE, overlap, 0)
    planner = Planner(everything, donors, hidden, settings, patch_size, overlap)
    plans = [planner.plan(hole) for hole in holes]

    with run.working(sum(hole.pixels.size for hole in holes) or 1):
        result = InpaintResult(image.shape, [fill(plan, hidden, run) for plan in plans])
        options = run.options(
            exemplar=others or None,
            tileable=bool(wraps),
            axes=axes,
            patch_size=patch_size,
            overlap=overlap,
            **settings.options(),
            **{**donors.options(), "maps": tuple(everything.maps)},
        )
        return Synthesis._of_copies(result, everything.images, options, run.threads)


def hole_mask(
    image: Array, mask: ArrayLike | None, name: str = "mask", owner: str = "the image"
) -> Array:
    """True at the pixels to fill."""
    if mask is not None:
        return as_mask(mask, image.shape, name, owner, erased=True)
    hidden = ~opaque_pixels(image)
    if not hidden.any():
        raise InputError(f"{owner} has no transparent part to fill: erase one, or give a mask")
    return hidden


def _known_sample(image: Array, hidden: Array, holes: list[Hole]) -> Array:
    """Known pixels around the first hole, as an image of one column."""
    first = holes[0].box if holes else Box(0, 0, 0, 0)
    box = first.widened(_SAMPLE_MARGIN).clipped(image.shape).slices
    known = image[box][~hidden[box]]
    return known[:, None] if len(known) else np.zeros((1, 1))
