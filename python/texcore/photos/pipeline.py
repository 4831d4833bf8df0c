"""The steps from a photo to a tile, which `prepare` shares but for closing the edges."""

from __future__ import annotations

import warnings
from typing import NamedTuple

from texcore.elements.joints import Joints
from texcore.imageops.edges import Edges
from texcore.patches.patch_result import PatchResult
from texcore.photos.estimation.geometry import estimate_geometry
from texcore.photos.estimation.photo import Photo
from texcore.photos.estimation.surface import Surface
from texcore.photos.findings import Findings
from texcore.photos.judging.doubts import doubts_about
from texcore.photos.judging.mending import arranged_to_hide_repeat, damping_of
from texcore.photos.judging.small_tile import SmallTile
from texcore.photos.plans.choice import choose_plan
from texcore.photos.rendering import PhotoResult
from texcore.photos.request import Request
from texcore.photos.working_copy import WorkingCopy
from texcore.pixels.axes import Axes
from texcore.runtime.run import Run
from texcore.runtime.types import Array

STEPS = 10


class Outcome(NamedTuple):
    image: Array
    result: PhotoResult
    findings: Findings


def run_steps(request: Request, run: Run) -> Outcome:
    surface = _estimate(request, run.threads)
    plan = choose_plan(surface, request)
    copy = plan.working_copy(plan.fit(run.rng), run.threads)
    run.advance(4)
    tile, exemplars, left_out = arranged_to_hide_repeat(plan, copy, run)
    damping = damping_of(plan, tile)  # before any redo, which must change only its spot
    if request.redo:
        tile = SmallTile(copy, plan.redone(copy, exemplars, tile.arranged, run))
    doubts = doubts_about(plan, tile, damping)

    shape = request.final_shape(copy.sizing.shape)
    result = copy.enlarged(tile.arranged, copy.tile if request.draft else shape)
    image = copy.rendered(result, damping)
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=3)
    findings = Findings(
        copy,
        _shape=shape,
        _doubts=doubts,
        _left_out=left_out,
        _is_damped=damping is not None,
        _joints=_carried_joints(copy, tile.arranged),
    )
    return Outcome(image, result, findings)


def _estimate(request: Request, threads: int) -> Surface:
    photo = Photo(request.image, request.usable, threads, request.no_blemishes())
    if request.clean and request.blend and not request.periods:
        photo = photo.unframed(request.tileable or Axes.of(True))
    geometry = estimate_geometry(
        photo,
        Edges.worst([photo.edges, request.edges]),
        straighten=request.straighten,
        corners=request.corners,
        counts=request.periods,
        given=request.joints,
    )
    equalize = request.equalize if request.blend else 0
    return Surface.of(photo, geometry, equalize, request.clean, request.tileable)


def _carried_joints(copy: WorkingCopy, arranged: PatchResult) -> Joints | None:
    """The user's own joints, as they lie in the tile."""
    given = copy.request.joints
    if given is None or not given.is_given:
        return None
    if not given.has_elements:
        return given
    return given._replace(probability=copy.joints.probability.take(copy.sources_of(arranged)))
