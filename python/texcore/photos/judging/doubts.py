"""Saying what may be wrong with a finished tile, where, and what to do about it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from texcore.elements.collage import Collage
from texcore.imageops.edges import Edge
from texcore.imageops.repeat_signs import Signs
from texcore.patches.patch_result import PatchResult
from texcore.photos.estimation.perspective import CLEAR_GAIN, remaining_tilt
from texcore.photos.estimation.surface import Surface
from texcore.photos.estimation.verdicts import log
from texcore.photos.judging.cuts import cuts_of
from texcore.photos.judging.small_tile import SmallTile
from texcore.photos.plans.grid import Grid
from texcore.photos.plans.organic import Organic
from texcore.photos.request import Request
from texcore.photos.working_copy import WorkingCopy
from texcore.runtime.doubts import Doubt, Spot
from texcore.runtime.types import Array

_LEAST_USABLE, _MUCH_LEFT_OUT, _LEAST_KEPT = 0.05, 0.25, 0.3  # shares of the photo
_MUCH_LIGHT, _MUCH_CAST = 4.5, 0.38  # stops, and a share of one colour against another
# The limits below were chosen on model-labelled grades of about fifty photos.
_JOINTS_MISMATCH = (0.8, 1.4), (0.75, 0.5)  # for outlines from broad to thin
_PILE_MISMATCH = 0.95  # one stone may lie over another, so their outlines need not meet
_MUCH_BROKEN = 0.2
_BLUR_STEP = 0.26
_OVERALL, _DRIFT, _GRAIN, _LANDMARK = 1.0, 1.5, 2.0, 1.5
_DRIFT_OF_ELEMENTS = 2.2  # their own differences hide more
_LARGE_ELEMENTS = 0.12  # of the side
_LEAST_SIDE = 96  # a smaller tile is too small to show a trend


def doubts_about(plan: Organic, tile: SmallTile, damping: Array | None) -> tuple[Doubt, ...]:
    """`damping` is added to the tile's colours."""
    surface, request, copy = plan.surface, plan.request, tile.copy
    if not surface.photo.is_texture:
        text = "The photo varies so much that it may not be a texture: crop it to one surface."
        return (Doubt(text, "scene", "corners"),)
    doubts = list(_of_the_surface(surface, request))
    if request.periods and not request.shape:
        if request.tileable.without(plan.edges_of(copy).at_least(Edge.ALIGNED)):
            text = (
                "The edges fail to meet, so they were patched: check the periods and the corners."
            )
            doubts.insert(0, Doubt(text, "edges", "periods"))
    elif not copy.wraps or copy.sizing.is_grown:  # a tile that is given is the user's own affair
        doubts[:0] = _of_the_cuts(plan, copy, tile.arranged)
        if request.tileable and not copy.wraps and min(copy.tile) >= _LEAST_SIDE:
            doubts += _of_the_repeat(plan, copy, tile.signs_with(damping))
    return tuple(doubts)


def _of_the_repeat(plan: Organic, copy: WorkingCopy, signs: Signs) -> Iterator[Doubt]:
    log.info(
        "doubts: tone %.1f, hue %.1f, grain %.1f and landmark %.1f",
        *(s.strength for s in signs[:4]),
    )
    if signs.overall < _OVERALL:
        return
    if signs.landmark.strength > _LANDMARK:
        advice = _redo_advice(signs.landmark.place)
        text = f"One spot stands out, and will be seen in every repeat: {advice}."
        yield Doubt(text, "landmark", "redo", signs.landmark.place)
    # Slabs that differ by design differ in hue and grain, and boards in grain.
    is_designed, joints = isinstance(plan, Grid), copy.joints
    drift = signs.tone if is_designed else max(signs.tone, signs.hue)
    if drift.strength > (_DRIFT_OF_ELEMENTS if joints.has_elements else _DRIFT):
        remedy: str | None = "corners"
        advice = "place the corners around a more uniform part"
        if joints.element_share > _LARGE_ELEMENTS and not is_designed:
            advice, remedy = "use a photo that shows more stones or planks", None
        elif not plan.request.hide_repeat and type(plan) is Organic:
            advice, remedy = "raise hide_repeat", "hide_repeat"
        text = f"Large areas of colour will repeat as stripes or a chequerboard: {advice}."
        yield Doubt(text, "drift", remedy, drift.place)
    if signs.grain.strength > _GRAIN and not (is_designed or plan.surface.has_boards):
        text = (
            "The grain is much finer in one part than in another, perhaps because of perspective "
            "or blur: give the corners of something rectangular in the sharp part."
        )
        yield Doubt(text, "grain", "corners", signs.grain.place)


def _of_the_cuts(plan: Organic, copy: WorkingCopy, arranged: PatchResult) -> Iterator[Doubt]:
    cuts = None if isinstance(plan, Grid) else cuts_of(arranged, copy.colours)  # slabs all differ
    if cuts is None:
        return
    mismatch, place = cuts.mismatch
    log.info(
        "doubts: the cuts mismatch by %.2f, and their sharpness by %.2f",
        mismatch,
        cuts.blur.strength,
    )
    has_joints = copy.pattern.kind in ("lattice", "rows")
    if collage := plan.collage_of(copy, None, arranged):  # its cuts lie in joints, and never match
        yield from _of_the_pieces(collage)
    elif has_joints and mismatch > np.interp(cuts.thinness, *_JOINTS_MISMATCH):
        advice, remedy = (
            "place the corners around a whole number of repeats, and set periods to that number",
            "periods",
        )
        if copy.pattern.kind == "rows":  # they have no period
            advice, remedy = _redo_advice(place), "redo"
        yield Doubt(f"Some joints fail to meet: {advice}.", "joints", remedy, place)
    elif mismatch > _PILE_MISMATCH and plan.depth_of(copy) is not None:
        text = (
            "Some cuts run through objects that fill much of the photo: use a photo that shows "
            "more of them."
        )
        yield Doubt(text, "cuts", place=place)
    if cuts.blur.strength > _BLUR_STEP:
        text = (
            "A sharp part meets a blurred one: leave out the blurred part with sample_mask, or "
            "place the corners around the sharp part."
        )
        yield Doubt(text, "blur", "sample_mask", cuts.blur.place)


def _redo_advice(place: Spot) -> str:
    down, across, radius = place
    return f"redo that spot, at {across:g},{down:g},{radius:g}"


def _of_the_pieces(collage: Collage) -> Iterator[Doubt]:
    pieces = collage.pieces()
    log.info("doubts: %.0f%% of the elements are broken", 100 * pieces.broken_share)
    if pieces.broken_share > _MUCH_BROKEN:
        largest = (pieces.shapes.areas * pieces.is_broken).argmax()
        down, across = (pieces.shapes.centres[largest] / pieces.labels.shape).round(2).tolist()
        text = (
            f"{pieces.broken_share:.0%} of the stones or planks are still cut through: check them "
            "with texcore elements, and pass a corrected picture to the elements option."
        )
        yield Doubt(text, "elements", "elements", (down, across, 0.08))


def _of_the_surface(surface: Surface, request: Request) -> Iterator[Doubt]:
    geometry, light, left_out = surface.geometry, surface.lighting, surface.blemishes.mean()
    yield from surface.doubts
    if surface.view.weights.mean() < _LEAST_USABLE:
        text = "Hardly any of the photo is usable, so the result may be poor: mask less of it."
        yield Doubt(text, "mask", "sample_mask")
    if left_out > _MUCH_LEFT_OUT:
        text = (
            f"{left_out:.0%} of the photo was left out as not belonging to the surface: lower "
            "clean to keep it, or place the corners around the part that you want."
        )
        yield Doubt(text, "blemishes", "clean")
    if light and (light.stops > _MUCH_LIGHT or light.cast > _MUCH_CAST):
        text = (
            f"The light was evened by {light.stops:.1f} stops, which may have changed the "
            "surface's own colours: place the corners around the better lit part."
        )
        yield Doubt(text, "light", "corners")
    was_tested = request.straighten and request.corners is None and not request.periods
    if not (was_tested and not geometry.has_perspective) and not all(geometry.seamless):
        gain = remaining_tilt(surface.view).gain
        log.info("doubts: a further tilt would gain %.3f", gain)
        if gain > 3 * CLEAR_GAIN:
            advice = "give" if request.straighten else "turn on straighten, or give"
            text = f"Some perspective remains: {advice} the corners of something rectangular."
            yield Doubt(text, "perspective", "corners" if request.straighten else "straighten")
    kept = geometry.size.prod() / surface.photo.side**2
    if kept < _LEAST_KEPT and request.corners is None:
        text = (
            f"Straightening kept only {kept:.0%} of the photo: place the corners around the part "
            "that you want, or photograph the surface head-on."
        )
        yield Doubt(text, "perspective", "corners")
