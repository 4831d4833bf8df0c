"""From a photo to a tile."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from texcore.imageops.edges import Edges
from texcore.options.photos import Preparing, Tiling
from texcore.patches.exemplars import Maps
from texcore.patches.patch_result import RenderOptions
from texcore.photos.findings import Findings
from texcore.photos.pipeline import STEPS, run_steps
from texcore.photos.rendering import PhotoResult
from texcore.photos.request import Request
from texcore.pixels.arrays import holds_labels
from texcore.pixels.storage import Stored
from texcore.result import Synthesis
from texcore.runtime.run import Progress, Run, Seed
from texcore.runtime.threads import thread_count
from texcore.runtime.types import Array, Shape


@dataclass(frozen=True, eq=False, repr=False)
class Tile(Synthesis):
    """A `Synthesis` that also has `findings`. Its `apply` takes maps aligned with the photo."""

    findings: Findings = field(kw_only=True)


def tile(
    photo: ArrayLike,
    shape: Shape | None = None,
    *,
    scale: float | None = None,
    axes: str = "both",
    whole_periods: bool = True,
    periods: Shape | None = None,
    power_of_two: bool = False,
    equalize: float = 1.0,
    straighten: bool = True,
    corners: ArrayLike | None = None,
    clean: float = 1.0,
    sample_mask: ArrayLike | str | None = None,
    keep_mask: ArrayLike | None = None,
    hide_repeat: float = 1.0,
    elements: ArrayLike | str = "auto",
    redo: Sequence[ArrayLike] = (),
    maps: Maps = (),
    draft: bool = False,
    rng: Seed = None,
    threads: int | None = None,
    progress: Progress = None,
    _multiple: int = 1,
    _edges: Edges | None = None,
) -> Tile:
    """Turn a photo into a tile of the same surface.

    It evens out the light, undoes the perspective, fits whole periods of any pattern, leaves out
    litter and closes the edges. A step that the photo does not need does nothing.

    Parameters
    ----------
    photo : array_like, shape (H, W) or (H, W, C)
    shape : (int, int), optional
        The tile's height and width. A larger photo is reduced to fill it, and a smaller one is
        grown by quilting. By default, the tile keeps as much of the photo as it can, at its scale.
    scale : float, optional
        The scale of the tile relative to the photo. At 0.5, everything is half as large.
    axes : {"both", "horizontal", "vertical"}
        The directions in which the tile repeats. The light is evened only along these.
    whole_periods : bool
        Choose the size or the scale so that a pattern or its rows fit a whole number of times.
    periods : (int, int), optional
        Says that the photo, or the part inside `corners`, holds exactly this many repeats, down
        and across. That part is the tile. Its edges are only patched if a pattern runs across them
        and fails to meet.
    power_of_two : bool
        Resample the tile so that each side is the nearest power of two. ``findings.aspect`` keeps
        its true proportions.
    equalize, straighten, corners, clean, sample_mask, keep_mask
        As for `prepare`.
    hide_repeat : float
        How strongly to hide the repeat, from 0, which keeps every part of the surface, to 2. If the
        repeat of a fine-grained surface would show, 1 leaves out the least typical 30% and reduces
        large-scale variation in tone by up to 4 CIELAB units. It never changes a picture that
        already tiles, or whose `periods` are given.
    elements : {"auto", "none"} or array_like
        The bricks, stones or planks to keep whole. Give a picture of the photo's size to correct
        them: either its joints as lines, or a flat value for each element with 0 in the joints, as
        `find_elements` returns.
    redo : list of (down, across, radius)
        Spots of the finished tile to fill with other patches, in order. Positions are fractions of
        the tile's height and width, and wrap. A radius is a fraction of its longer side. A list of
        such points is one stroke. Naming a spot again gives another variation of it.
    draft : bool
        Return a small copy of the same tile, of about 500 to 1100 pixels a side, which is quicker.
        For a tile over four times the photo's area, the draft may use different patches.
        The findings still describe the full size.
    maps, rng, threads, progress
        As for `quilt`.

    Returns
    -------
    Tile

    Warns
    -----
    UserWarning
        For each of ``findings.doubts``.

    Examples
    --------
    >>> import texcore, skimage.data
    >>> texcore.tile(skimage.data.gravel(), (256, 256), rng=1).image.shape
    (256, 256)
    """
    request = Request(locals(), tiles=True)
    run = Run("tuned", rng, threads, progress)
    with run.working(STEPS):
        image, result, findings = run_steps(request, run)
    options = request.options(Tiling, Preparing)
    options |= {"maps": request.maps, "draft": request.draft, "rng": run.seed}
    return Tile(
        image,
        options,
        result.source,
        findings=findings,
        _renderable=result,
        _blend=request.blend,
        _threads=run.threads,
        _exemplar_shapes=(result.flattening.photo_shape,),
    )


def at_own_resolution(tile: Tile, other_map: Array, normal: str | None) -> Array:
    """As `tile.apply`, but a map with more pixels than the photo, or fewer, gives as many more."""
    result, options = tile._renderable, RenderOptions(not holds_labels([other_map]), normal=normal)
    assert isinstance(result, PhotoResult)
    ratios = np.divide(other_map.shape[:2], result.flattening.photo_shape)
    if (ratios == 1).all():
        return tile.apply(other_map, normal=normal)
    return result.scaled(ratios).rendered(
        Stored.of(other_map), options, thread_count(tile._threads)
    )
