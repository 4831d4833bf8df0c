"""Checking a finished tile, and saying what may be wrong with it and what to do about it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from texcore.imageops.blurs import gaussian_blur, weighted_blur
from texcore.imageops.filters import gradients
from texcore.patches.patch_result import PatchResult
from texcore.patches.structure import outlines, unit_of
from texcore.photos.estimation.perspective import CLEAR_GAIN, remaining_tilt
from texcore.photos.estimation.surface import Surface
from texcore.photos.estimation.verdicts import log
from texcore.photos.plans.grid import Grid
from texcore.photos.plans.organic import Organic
from texcore.photos.request import Request
from texcore.photos.working_copy import WorkingCopy
from texcore.pixels.conversion import luminance
from texcore.runtime.types import Array

_LEAST_USABLE, _MUCH_LEFT_OUT, _LEAST_KEPT = 0.05, 0.25, 0.3  # shares of the photo
_MUCH_LIGHT, _MUCH_CAST = 4.5, 0.38  # stops, and a share of one colour against another
# Of the outlines across the cuts, where 1 is a cut made blindly. Thin joints show a fault sooner.
_JOINTS_MISMATCH = (0.8, 1.4), (0.75, 0.5)
_PILE_MISMATCH = 0.95  # one stone may lie over another, so their outlines need not meet
_BLUR_STEP = 0.26  # in the logarithm of sharpness, across a fifth of the cuts


def doubts_about(plan: Organic, copy: WorkingCopy, result: PatchResult) -> tuple[str, ...]:
    surface, request = plan.surface, plan.request
    if not surface.photo.is_texture:
        return ("The photo varies so much that it may be no texture: crop it to one surface.",)
    if request.periods and not request.shape:
        wrong = "The edges fail to meet, so they were patched: check the periods and the corners."
        is_wrong = request.tileable.without(copy.in_step)
        return (*[wrong] * bool(is_wrong), *_of_the_surface(surface, request))
    return (*_of_the_cuts(plan, copy, result), *_of_the_surface(surface, request))


def _of_the_surface(surface: Surface, request: Request) -> Iterator[str]:
    geometry, light, left_out = surface.geometry, surface.lighting, surface.blemishes.mean()
    if surface.view.weights.mean() < _LEAST_USABLE:
        yield "Hardly any of the photo is usable, so the result may be poor: mask less of it."
    if left_out > _MUCH_LEFT_OUT:
        yield (
            f"{left_out:.0%} of the photo was left out as something else: lower clean if that "
            "should stay, or give corners round the part that you want."
        )
    if light and (light.stops > _MUCH_LIGHT or light.cast > _MUCH_CAST):
        yield (
            f"The light was evened by {light.stops:.1f} stops, which may have changed the "
            "surface's own colours: lower equalize, or give corners round the better lit part."
        )
    is_checked = request.straighten and request.corners is None and not request.periods
    if not (is_checked and not geometry.has_perspective) and not all(geometry.seamless):
        gain = remaining_tilt(surface.view).gain
        log.info("doubts: a further tilt would gain %.3f", gain)
        if gain > 3 * CLEAR_GAIN:
            remedy = "give" if request.straighten else "turn on straighten, or give"
            yield f"Some perspective remains: {remedy} the corners of something rectangular."
    kept = geometry.size.prod() / surface.photo.side**2
    if kept < _LEAST_KEPT and request.corners is None:
        yield (
            f"Straightening kept only {kept:.0%} of the photo: give corners round the part that "
            "you want, or photograph the surface head-on."
        )


def _of_the_cuts(plan: Organic, copy: WorkingCopy, result: PatchResult) -> Iterator[str]:
    shown, hidden = _sides_of_cuts(result)
    if len(shown) < 1.5 * np.sqrt(result.output.source.size):  # too little to judge, or to see
        return
    grey = luminance(np.moveaxis(result.atlas.of([copy.image]), 2, 0))
    unit, band = unit_of(grey), outlines(grey)
    spread = 2 * band.take(result.output.source[::3, ::3]).var() + 1e-4
    mismatch = np.mean((band.take(shown) - band.take(hidden)) ** 2) / spread
    # Blur takes away fine detail, both in itself and against coarse detail.
    slopes = [np.hypot(*gradients(plane)) for plane in (grey, gaussian_blur(grey, 2 * unit))]
    energies = np.log(
        np.maximum(weighted_blur(np.array(slopes), np.ones_like(grey), 14 * unit), 0) + 1e-3
    )
    fine, coarse = (plane.take(shown) - plane.take(hidden) for plane in energies)
    blur = np.quantile(np.minimum(np.abs(fine), (fine - coarse) * np.sign(fine)), 0.8)
    log.info("doubts: the cuts mismatch by %.2f, and their sharpness by %.2f", mismatch, blur)
    if isinstance(plan, Grid):  # its cuts lie in the joints, between cells that may all differ
        return
    skew = abs(np.mean(band[::3] ** 3)) / (band.std() ** 3 + 1e-9)  # high for a few thin joints
    if copy.pattern.kind in ("lattice", "rows") and mismatch > np.interp(skew, *_JOINTS_MISMATCH):
        yield (
            "Some joints fail to meet: give corners round a whole number of repeats, and that "
            "number as periods."
        )
    elif mismatch > _PILE_MISMATCH and plan.depth_of(copy) is not None:
        yield (
            "Some cuts run through things that are large for this photo: try another seed, or "
            "use a photo that shows more of them."
        )
    if blur > _BLUR_STEP:
        yield (
            "A sharp part meets a blurred one: leave out the blurred part with sample_mask, or "
            "give corners round the sharp part."
        )


def _sides_of_cuts(result: PatchResult) -> tuple[Array, Array]:
    """Along every cut, the atlas pixel that is shown, and the one that its neighbour expects."""
    source, tileable = result.output.source, result.output.tileable
    shown, hidden = [], []
    for axis, step in enumerate((result.atlas.shape[1], 1)):
        expected = np.roll(source, -1, axis) - step
        is_cut = expected != source
        np.moveaxis(is_cut, axis, 0)[-1] &= tileable[axis]
        shown.append(source[is_cut])
        hidden.append(expected[is_cut])
    return np.concatenate(shown), np.concatenate(hidden)
