"""The steps from a photo to a tile, which `prepare` shares but for closing the edges."""

from __future__ import annotations

import warnings
from typing import NamedTuple

from texcore.patches.patch_result import RenderOptions
from texcore.photos.doubts import doubts_about
from texcore.photos.estimation.geometry import estimate_geometry
from texcore.photos.estimation.photo import Photo
from texcore.photos.estimation.surface import Surface
from texcore.photos.findings import Findings
from texcore.photos.plans.choice import choose_plan
from texcore.photos.rendering import PhotoResult
from texcore.photos.request import Request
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
    arranged = plan.arrange(copy, run)

    shape = request.final_shape(copy.sizing.shape)
    result = copy.enlarged(arranged, copy.tile if request.draft else shape)
    tones = copy.tones(result.flattening.cell)
    image = result.rendered(
        surface.photo.stored, RenderOptions(request.blend), run.threads, tones, copy.values
    )
    doubts = doubts_about(plan, copy, arranged)
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=3)
    return Outcome(image, result, Findings(surface, copy.sizing, shape, doubts))


def _estimate(request: Request, threads: int) -> Surface:
    photo = Photo(request.image, request.usable, threads, request.no_blemishes())
    if request.clean and request.blend and not request.periods:
        photo = photo.unframed(request.tileable or Axes.of(True))
    geometry = estimate_geometry(photo, request.straighten, request.corners, request.periods)
    equalize = request.equalize if request.blend else 0
    return Surface.of(photo, geometry, equalize, request.clean, request.tileable)
