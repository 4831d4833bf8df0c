"""Planning how to fill one hole, and filling it with patches from the rim inward."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from texcore.methods.inpainting import conditioning
from texcore.methods.inpainting.holes import FilledHole, Hole
from texcore.patches import sizes
from texcore.patches.atlas import AtlasEntry
from texcore.patches.exemplars import Exemplars
from texcore.patches.greedy.parameters import for_inpainting
from texcore.patches.greedy.placer import Placer
from texcore.patches.greedy.seam_refinement import refine_seams
from texcore.patches.grid import from_known_pixels, in_batches
from texcore.patches.problem import PatchProblem, Settings
from texcore.patches.rendering import blend_radius
from texcore.patches.source_map import EMPTY, FIXED, PLACED, SourceMap
from texcore.pixels.box import Box
from texcore.pixels.masks import nearest_set
from texcore.runtime.errors import InputError
from texcore.runtime.run import Run
from texcore.runtime.types import Array

_LEAST_PATCH = 8  # smaller ones hold no texture
_DEPTHS = 2.5  # a patch's side, in depths of its hole: enough to span it
_RIM = 10  # pixels of context that a patch should see on each side of a small hole
_SURROUNDINGS = 3  # in patches: how far from a hole its patches come from


@dataclass(frozen=True)
class HolePlan:
    hole: Hole
    problem: PatchProblem  # its atlas starts with the image, to at least a patch from the hole


@dataclass(frozen=True)
class Planner:
    everything: Exemplars  # the image, then any exemplars
    donors: Exemplars  # those that may be copied
    hidden: Array
    settings: Settings
    patch_size: int | None
    overlap: int | None

    def plan(self, hole: Hole) -> HolePlan:
        wanted = self.patch_size or self._patch_for(hole)
        largest = max(wanted, 2 * (self.overlap or 0))  # a patch grows to hold a given overlap
        context = []
        if len(self.everything.images) > 1:
            donors = self._exemplar_entries
            context = [self._context(hole.box.widened(largest).clipped(self.hidden.shape))]
        else:
            donors = self.donors.augmented(self._surroundings(hole, largest))
        problem = PatchProblem.checked(
            self.everything,
            self.settings,
            self.patch_size,
            self.overlap,
            entries=donors,
            context=context,
            default_patch=min(wanted, sizes.natural_patch(donors)),
        )
        problem.check_memory(problem.atlas.entries[0].shape, "fill a smaller hole")
        return HolePlan(hole, problem)

    def _patch_for(self, hole: Hole) -> int:
        if self.settings.preset == "paper":
            return sizes.PAPER_PATCH
        return round(_DEPTHS * hole.depth.max()) + 2 * _RIM

    @cached_property
    def _exemplar_entries(self) -> list[AtlasEntry]:
        return self.donors.entries(1)

    def _context(self, box: Box) -> AtlasEntry:
        """A part of the image that patches must match, but do not come from."""
        known = ~self.hidden[box.slices]
        nothing = np.zeros_like(known)
        if known.any():
            return AtlasEntry(
                0, *box.slices, usable=nothing, nearest_valid=nearest_set(known, box.slices)
            )
        # With no known pixel to stand in for the hidden ones, a pixel of an exemplar does.
        number, *place = self._exemplar_entries[0].coordinates()[0, 0].tolist()
        nearest_valid = np.broadcast_to(np.reshape(place, (2, 1, 1)), (2, *known.shape))
        return AtlasEntry(number, *box.slices, usable=nothing, nearest_valid=nearest_valid)

    def _surroundings(self, hole: Hole, patch_size: int) -> AtlasEntry:
        """The part of the image that a hole's patches come from."""
        allowed = self.donors.masks[0]
        least = self.patch_size or max(min(_LEAST_PATCH, min(self.hidden.shape) // 2), 1)
        if allowed is None:
            box = self._neighbourhood(hole, _SURROUNDINGS * patch_size, least)
        else:
            box = Box(0, 0, *self.hidden.shape)
        known = ~self.hidden[box.slices]
        usable = known if allowed is None else known & allowed
        if not usable.any():
            covered = "the image" if allowed is None else "what sample_mask allows"
            raise InputError(f"mask leaves nothing to sample: it covers all of {covered}")
        nearest_valid = nearest_set(known, box.slices)
        entry = AtlasEntry(0, *box.slices, usable=usable, nearest_valid=nearest_valid)
        if nearest_valid is None or self.patch_size or sizes.fitted_patch([entry], least) == least:
            return entry
        # Few whole patches are known, so the nearest known pixels complete them.
        return replace(entry, usable=None if allowed is None else allowed[tuple(nearest_valid)])

    def _neighbourhood(self, hole: Hole, margin: int, least: int) -> Box:
        """Widened until it offers a fair choice of patches of the `least` size."""
        while True:
            box = hole.box.widened(margin).clipped(self.hidden.shape)
            known = ~self.hidden[box.slices]
            if known.shape == self.hidden.shape or (not self.patch_size and known.mean() > 0.5):
                return box
            corners = sizes.corner_count([AtlasEntry(0, *box.slices, usable=known)], least)
            if corners > min(4 * least**2, known.size // 8):
                return box
            margin *= 2


def fill(plan: HolePlan, hidden: Array, run: Run) -> FilledHole:
    hole, problem = plan.hole, plan.problem
    size, overlap, image = problem.patch_size, problem.overlap, problem.atlas.entries[0]
    box = hole.box.widened(size).clipped(hidden.shape)
    source = problem.atlas.index(0)[box.within(Box.of(image.rows, image.cols))].copy()
    states = np.where(hidden[box.slices], EMPTY, FIXED).astype(np.uint8, order="C")
    output, in_output = SourceMap(source, states, hole.tileable), hole.box.within(box)
    places = from_known_pixels(hole.depth, size, overlap) + [part.start for part in in_output]
    recuts = problem.settings.recuts(2 * (len(places) - 1))

    own = np.zeros(box.shape, bool)
    own[in_output] = hole.pixels
    lone = conditioning.lone_pixels(hidden[box.slices], own)

    with run.part(hole.pixels.size, len(places) + recuts + int(lone.sum())):
        # A copy of the problem, so that its features are freed with each hole.
        features, params = replace(problem).features, for_inpainting(problem.settings.params)
        weighted = conditioning.weighted(params, lone, own, size, problem.atlas)
        placer = Placer.of(features, (size, size), (overlap, overlap), weighted, run)
        placer.place(output, in_batches(places, (size, size), hole.tileable.period(box.shape)))
        refine_seams(placer, output, recuts)
        conditioning.cover_disagreements(
            features, output, lone, size, params, problem.settings.blend, run
        )
    # Blending would raise a spike at each lone pixel, so it sees the fill pass under them.
    output.source[lone] = conditioning.continued_over(output, lone, problem.atlas)
    output.state[lone] = PLACED
    result = problem.result(output, radius=blend_radius(2 * size))
    return FilledHole(hole, result, box, lone if lone.any() else None)
