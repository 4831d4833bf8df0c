"""Filling holes with patches, from the rim inward."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from texcore.imaging import checks
from texcore.imaging.conversion import conformed
from texcore.imaging.masks import as_mask, nearest_set
from texcore.imaging.pixels import Array, as_pixels, require_finite
from texcore.imaging.run import Progress, Run, Seed
from texcore.methods.quilting.holes import Box, Filling, Hole, Repair, find_holes, moved, widened
from texcore.patches import refine as seams
from texcore.patches import sizes
from texcore.patches.atlas import Atlas, Sheet
from texcore.patches.board import EMPTY, FIXED, Board
from texcore.patches.exemplars import Augment, Exemplars, Images, Maps, Masks, as_images
from texcore.patches.grid import in_batches
from texcore.patches.patchwork import Patchwork
from texcore.patches.placer import Placer
from texcore.patches.recipe import among_known_pixels
from texcore.patches.settings import Settings, healing_reach, require_room
from texcore.patches.stock import Stock
from texcore.synthesis import Synthesis

_LEAST_PATCH = 8  # smaller ones hold no texture
_RIM = 10  # pixels of context that a patch should see on each side of a small hole
_SURROUNDINGS = 3  # in patches: how far from a hole its patches come from


def inpaint(
    image: ArrayLike,
    mask: ArrayLike,
    *,
    exemplar: Images | None = None,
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
        Its known pixels are kept exactly. The hidden ones are never read, and may be NaN.
    mask : array_like, shape (H, W) or (H, W, C)
        White or True where to fill.
    exemplar : array_like or a list of them, optional
        Where patches come from, brought to the image's type and channels. By default, each hole's
        surroundings. In `source`, `maps` and `apply`, the image is number 0 and these follow.
    patch_size : int, optional
        By default, chosen for each hole from its width.
    sample_mask : array_like or a list, optional
        White where the exemplar, or else the image, may be copied. All of that is then searched.
    overlap, tolerance, blend, refine, augment, maps, preset, rng, threads, progress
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
    hidden = as_mask(mask, image.shape, "mask", "the image")
    if image.dtype.kind == "f" and not np.isfinite(image).all():
        require_finite(image[~hidden], "the known part of the image")
    others = [] if exemplar is None else as_images(exemplar)
    others = [conformed(other, image, "exemplar") for other in others]
    donors = Exemplars.checked(others or [image], sample_mask, augment, ())
    everything = Exemplars.checked([image, *others], None, None, maps)
    holes = find_holes(hidden)
    seen = others or [_known_sample(image, hidden, holes)]
    settings = Settings.checked(run, seen, tolerance, blend, refine)
    sizes.overlap_for(checks.whole_number("patch_size", patch_size or checks.MAX_SIDE), overlap, 0)
    job = _Job(everything, donors, hidden, settings, run, patch_size, overlap)
    plans = [job.plan(hole) for hole in holes]

    with run.working(sum(hole.pixels.size for hole in holes) or 1):
        repair = Repair(image.shape, [job.fill(plan) for plan in plans])
        options = run.options(
            exemplar=others or None,
            patch_size=patch_size,
            overlap=overlap,
            **settings.options(),
            **{**donors.options(), "maps": tuple(everything.maps)},
        )
        return Synthesis._of_copies(repair, everything.images, options, run.threads)


def _known_sample(image: Array, hidden: Array, holes: list[Hole]) -> Array:
    """Known pixels around the first hole, as an image of one column."""
    box = widened(holes[0].box if holes else (slice(0, 0),) * 2, 128, image.shape)
    known = image[box][~hidden[box]]
    return known[:, None] if len(known) else np.zeros((1, 1))


@dataclass(frozen=True)
class _Plan:
    hole: Hole
    atlas: Atlas  # its first sheet is the part of the image around the hole
    patch_size: int
    overlap: int


@dataclass(frozen=True)
class _Job:
    everything: Exemplars  # the image, then any exemplars
    donors: Exemplars  # those that may be copied
    hidden: Array
    settings: Settings
    run: Run
    patch_size: int | None
    overlap: int | None

    def plan(self, hole: Hole) -> _Plan:
        """Everything that can fail, so that it does before the work starts."""
        wanted = round(2.5 * hole.depth().max()) + 2 * _RIM if self.run.tuned else sizes.PAPER_PATCH
        if self.patch_size is not None:
            wanted = checks.whole_number("patch_size", self.patch_size)
        if len(self.everything.images) > 1:
            context = self._image_sheet(widened(hole.box, wanted, self.hidden.shape))
            sheets = [
                replace(context, usable=np.zeros(context.shape, bool)),
                *self.donors.sheets(1),
            ]
        else:
            sheets = self.donors.augmented(self._surroundings(hole, wanted))
        donors = [sheet for sheet in sheets if sheet.usable is None or sheet.usable.any()]
        wanted = min(wanted, sizes.natural_patch(donors))
        size = sizes.patch_size_for(donors, self.patch_size, wanted, self.overlap)
        overlap = sizes.overlap_for(size, self.overlap, sizes.OVERLAP_SHARE[self.run.preset])
        atlas = Atlas(sheets)
        require_room(sheets[0].shape, self.everything, atlas, "fill a smaller hole")
        return _Plan(hole, atlas, size, overlap)

    def fill(self, plan: _Plan) -> Filling:
        hole, atlas, patch = plan.hole, plan.atlas, (plan.patch_size,) * 2
        sheet = atlas.sheets[0]
        box = widened(hole.box, plan.patch_size, self.hidden.shape)
        source = atlas.index(0)[moved(box, -sheet.rows.start, -sheet.cols.start)].copy()
        board = Board(source, np.where(self.hidden[box], EMPTY, FIXED).astype(np.uint8, order="C"))
        on_board = moved(hole.box, -box[0].start, -box[1].start)
        places = _rim_first(hole, plan.patch_size, plan.overlap) + [p.start for p in on_board]
        recuts = self.settings.recuts(2 * (len(places) - 1))

        with self.run.part(hole.pixels.size, len(places) + recuts):
            stock = Stock(atlas, self.everything.images, self.everything.maps)
            recipe = among_known_pixels(self.settings.recipe)
            placer = Placer(stock, patch, (plan.overlap,) * 2, recipe, self.run)
            placer.place(board, in_batches(places, patch))
            seams.refine(placer, board, recuts)
        return Filling(hole, Patchwork(atlas, board, healing_reach(2 * plan.patch_size)), on_board)

    def _image_sheet(self, box: Box) -> Sheet:
        known = ~self.hidden[box]
        if not known.any():  # then a usable pixel of an exemplar stands in for them all
            donor = self.donors.sheets(1)[0]
            stand_ins = np.zeros((2, *known.shape), np.int32)
            stand_ins.T[:] = donor.coordinates()[0, 0, 1:]
            return Sheet(donor.exemplar, *box, usable=known, stand_ins=stand_ins)
        return Sheet(0, *box, usable=known, stand_ins=nearest_set(known, box))

    def _surroundings(self, hole: Hole, wanted: int) -> Sheet:
        """The smallest neighbourhood that offers a fair choice of patches."""
        allowed = self.donors.masks[0]
        whole = slice(0, self.hidden.shape[0]), slice(0, self.hidden.shape[1])
        margin = max(self.hidden.shape) if allowed is not None else _SURROUNDINGS * wanted
        least = self.patch_size or min(_LEAST_PATCH, min(self.hidden.shape) // 2) or 1
        while True:
            box = widened(hole.box, margin, self.hidden.shape)
            usable = ~self.hidden[box] if allowed is None else allowed[box] & ~self.hidden[box]
            if box == whole and not usable.any():
                covered = "the image" if allowed is None else "what sample_mask allows"
                raise ValueError(f"mask leaves nothing to sample: it covers all of {covered}")
            bare = Sheet(0, *box, usable=usable)
            enough = sizes.corner_count([bare], least) >= min(4 * least**2, usable.size // 8) + 1
            if enough or box == whole or (self.patch_size is None and usable.mean() > 0.5):
                break
            margin *= 2
        sheet = replace(self._image_sheet(box), usable=usable)
        scattered = sizes.fitted_patch([sheet], least) < least and sheet.stand_ins is not None
        if scattered and self.patch_size is None:
            # No whole patch is known, so the nearest known pixels complete them.
            assert sheet.stand_ins is not None
            return replace(
                sheet, usable=None if allowed is None else allowed[tuple(sheet.stand_ins)]
            )
        return sheet


def _rim_first(hole: Hole, patch_size: int, overlap: int) -> Array:
    """The corners of a grid of patches over the hole, the nearest to its rim first."""
    step, places = patch_size - overlap, []
    starts = []
    for side in hole.pixels.shape:
        count = math.ceil(side / step)
        starts.append(range(-((count * step - side) // 2), side, step))
    depth = hole.depth()
    for row in starts[0]:
        for col in starts[1]:
            core = depth[max(row, 0) : row + step, max(col, 0) : col + step]
            if core.any():
                places.append((core.sum(), row - overlap // 2, col - overlap // 2))
    return np.array([place[1:] for place in sorted(places)])
