"""`hide_repeat`: on a fine grain, leave out the least typical parts, and damp what is left."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.repeat_signs import (
    BROAD,
    cycles_of,
    grain_of,
    lab_of,
    small_lab,
)
from texcore.imageops.resampling import resized, stretched
from texcore.patches.exemplars import Exemplars
from texcore.photos.estimation.verdicts import log
from texcore.photos.judging.small_tile import SmallTile
from texcore.photos.plans.organic import Organic
from texcore.photos.working_copy import WorkingCopy
from texcore.pixels.axes import NO_AXES
from texcore.runtime.run import Run
from texcore.runtime.types import Array

_SHOWS = 1.0  # the overall sign from which a repeat shows more than a typical scan's
_MOST_COARSENESS = 0.8
_SMALL_ELEMENTS = 0.06  # of the side: such stones are a grain
_MOST_LAID = 0.35  # of the surface: beyond it there may be stones that were not made out
_LEFT_OUT = 0.3  # of the surface, at a strength of 1
_CLEAR_GAIN = 0.85  # a mended tile must score at most this share of the first one
_MOST_DAMPING = 4  # CIELAB units, at a strength of 1


class Mended(NamedTuple):
    tile: SmallTile
    exemplars: Exemplars  # whose mask leaves out the same parts
    left_out: Array | None = None  # over the working copy


def arranged_to_hide_repeat(plan: Organic, copy: WorkingCopy, run: Run) -> Mended:
    """1. Arrange the tile, and stop if its repeat does not show, or its texture is coarse.
    2. Leave out the parts whose colour and grain are furthest from the median, and arrange it
       again.
    3. Keep that only if its repeat shows clearly less.
    """
    exemplars = plan.exemplars_of(copy)
    with run.part(2, 1):
        first = Mended(SmallTile(copy, plan.arrange(copy, exemplars, run)), exemplars)
    if not _may_mend(plan, copy):
        return first
    before = first.tile.signs
    if before.overall < _SHOWS or before.coarseness > _MOST_COARSENESS:
        log.info(
            "repeat: it scores %.2f, with a coarseness of %.2f", before.overall, before.coarseness
        )
        return first
    usable = (
        np.ones(copy.image.shape[:2], bool) if exemplars.masks[0] is None else exemplars.masks[0]
    )
    left_out = _least_typical(copy, usable, _LEFT_OUT * plan.request.hide_repeat)
    exemplars = replace(exemplars, masks=[usable & ~left_out])
    with run.part(2, 1):
        second = SmallTile(copy, plan.arrange(copy, exemplars, run))
    after = second.signs.overall
    log.info(
        "repeat: it scores %.2f, and %.2f without its least typical parts", before.overall, after
    )
    return Mended(second, exemplars, left_out) if after < _CLEAR_GAIN * before.overall else first


def damping_of(plan: Organic, tile: SmallTile) -> Array | None:
    """Planes to add to the tile's colours, which weaken its broadest waves, or None."""
    copy = tile.copy
    if not _may_mend(plan, copy):
        return None
    signs, wraps = tile.signs, plan.request.tileable
    is_fine = signs.coarseness < _MOST_COARSENESS or copy.pattern.kind == "lattice"
    if max(signs.tone.strength, signs.hue.strength) < 1.25 or not is_fine:
        return None
    small = resized(tile.colours, tuple(min(side, 32) for side in copy.tile), wraps)
    mean = small.mean(axis=(1, 2) if all(wraps) else 1 + wraps.horizontal, keepdims=True)
    shares = np.clip(BROAD + 0.7 - cycles_of(small.shape[1:]), 0, 1)
    waves = np.fft.irfft2(np.fft.rfft2(small - mean) * shares, small.shape[1:])
    largest = np.linalg.norm(lab_of(mean + waves) - lab_of(mean), axis=0).max()
    share = min(_MOST_DAMPING * plan.request.hide_repeat / (largest + 1e-6), 1)
    log.info("repeat: broad waves of %.1f CIELAB units are damped by %.0f%%", largest, 100 * share)
    return resized(-share * waves, copy.tile, wraps)


def _may_mend(plan: Organic, copy: WorkingCopy) -> bool:
    request, geometry = plan.request, plan.surface.geometry
    if (
        not (request.hide_repeat and request.tileable and request.blend)
        or type(plan) is not Organic
    ):
        return False
    if request.periods or copy.wraps or min(copy.tile) < 96 or not plan.surface.photo.is_texture:
        return False
    found = geometry.joints.found
    return found.element_share < _SMALL_ELEMENTS if found.has_elements else found.laid < _MOST_LAID


def _least_typical(copy: WorkingCopy, usable: Array, share: float) -> Array:
    lab, wraps = small_lab(copy.colours), copy.request.tileable
    features = np.array([*gaussian_blur(lab, 6), grain_of(lab[0], NO_AXES)])
    features -= np.median(
        features, axis=(1, 2) if all(wraps) else 1 + wraps.horizontal, keepdims=True
    )
    colour, grain = np.linalg.norm(features[:3], axis=0), np.abs(features[3])
    oddness = np.hypot(colour / (np.median(colour) + 1e-3), 0.7 * grain / (np.median(grain) + 1e-3))
    oddness = stretched(gaussian_blur(oddness, 2)[None], usable.shape)[0]
    is_kept = copy.surface.photo.kept_at(copy.flattening().warp, (len(usable), usable.shape[1]))
    return usable & ~is_kept & (oddness > np.quantile(oddness[::3, ::3], 1 - share))
