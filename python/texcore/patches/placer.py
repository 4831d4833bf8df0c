"""Choose a patch, cut it, paste it."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterable

import numpy as np

from texcore._kernels import fftw, placement
from texcore.imaging.pixels import Array, Shape
from texcore.imaging.run import Run
from texcore.patches.board import Board
from texcore.patches.climate import Climate
from texcore.patches.phase import Phase
from texcore.patches.recipe import Recipe, for_few_repeats
from texcore.patches.search_space import Guide, SearchSpace, reduction_for, structure_plane
from texcore.patches.stock import Stock
from texcore.patches.usage import Usage, in_counted_batches

_USAGE_CELLS = 10  # along a patch
_OPEN_PHASE_SHARE = 0.15
_MIRROR_COST = 4  # in variances: more than any fair match


class Placer:
    """Places patches of one size from a stock, under any pattern of known pixels."""

    def __init__(
        self,
        stock: Stock,
        patch: Shape,
        overlap: Shape,
        recipe: Recipe,
        run: Run,
        *,
        guide: Guide | None = None,
        period: Shape | None = None,
        in_pieces: bool = False,
    ) -> None:
        self.stock, self.run, self._guide = stock, run, guide
        self._reduction = reduction = reduction_for(stock, patch) if recipe.reduces else 1
        if recipe.copy_cost and stock.repeats is not None:
            area = math.prod(stock.atlas.sheets[0].shape)
            recipe = for_few_repeats(recipe, area / abs(np.linalg.det(stock.repeats)))
        self._texture = stock.reduced(reduction)
        if recipe.structure:
            structure = structure_plane(stock, reduction, recipe.structure)
            self._texture = np.concatenate([self._texture, structure])
        phase = None
        must_meet = bool(period) or in_pieces
        if recipe.phase_cost and (must_meet or stock.repeats is not None):
            # With nothing to meet, neighbours keep a patch in step but for a rare slip.
            cost = recipe.phase_cost * (1 if must_meet else _OPEN_PHASE_SHARE)
            phase = Phase.of(stock, reduction, period, cost, run.seed)
        climate = Climate.of(stock, reduction, patch, run.seed) if in_pieces and run.tuned else None
        self._leanings = [leaning for leaning in (phase, climate) if leaning]
        self._usage = Usage(
            stock.planes, stock.usable, max(min(patch) // _USAGE_CELLS, 2 * reduction)
        )
        self._prepare(patch, overlap, recipe)

    def resized(self, patch: Shape, overlap: Shape, recipe: Recipe) -> Placer:
        """For a later pass with smaller patches, which keeps this one's phase and count of use."""
        other = copy.copy(self)
        other._prepare(patch, overlap, recipe)
        return other

    def afresh(self, run: Run, origin: Shape) -> Placer:
        """For a board that starts at `origin` on a larger plane. It shares this one's kernels."""
        other = copy.copy(self)
        other.run, other._usage = run, self._usage.afresh()
        other._leanings = [leaning.shifted(origin) for leaning in self._leanings]
        return other

    def following(self, earlier: Placer) -> Placer:
        """This one's kernels, going on with the other's run, phase and count of use."""
        other = copy.copy(self)
        other.run, other._usage, other._leanings = earlier.run, earlier._usage, earlier._leanings
        return other

    def place(self, board: Board, batches: Iterable[Array]) -> None:
        """Each batch holds the (row, column) corners of patches that neither overlap nor touch."""
        if not self.recipe.use_cost:
            for places in batches:
                self._place_together(board, places)
            return
        for places in in_counted_batches(batches):
            self._penalties[0] = self._usage.excess(self._corners)
            with self._usage.counting(board, places, self.patch):
                self._place_together(board, places)

    def _place_together(self, board: Board, places: Array) -> None:
        run, seeds, factors = self.run, self.run.seeds(len(places)), self._factors(places)
        # All are chosen before any is pasted, so that it does not matter how they are sliced.
        chosen = np.concatenate(
            [
                self._selector.select(board, places[i], seeds[i], self._penalties, factors[i])
                for i in run.slices(f"select {self.patch}", len(places))
            ]
        )
        for part in run.slices(f"stitch {self.patch}", len(places)):
            self._stitcher.stitch(board, places[part], chosen[part])
        run.advance(len(places))

    def _factors(self, places: Array) -> Array:
        use = np.full((len(places), int(self.recipe.use_cost > 0)), self.recipe.use_cost)
        parts = [
            use * self.stock.variance,
            *(leaning.factors(places) for leaning in self._leanings),
        ]
        return np.hstack(parts, dtype=np.float32)

    def _prepare(self, patch: Shape, overlap: Shape, recipe: Recipe) -> None:
        self.patch, self.recipe = patch, recipe
        stock, guide, threads = self.stock, self._guide, self.run.threads
        allowed = stock.atlas.allowed_corners(patch)
        self._space = SearchSpace.of(
            stock.atlas, self._texture, allowed, patch, self._reduction, guide
        )
        if recipe.use_cost:
            self._corners = self._usage.corners(patch, self._space.allowed, self._reduction)
        use = np.zeros((int(recipe.use_cost > 0), *self._space.allowed.shape), np.float32)
        self._penalties = np.vstack(
            [use, *(leaning.penalties(patch) for leaning in self._leanings)]
        )
        choice = {
            **vars(recipe),
            "band_rows": overlap[0],
            "band_cols": overlap[1],
            "guide_weight": guide.weight if guide else 0,
            "mirror_cost": _MIRROR_COST * stock.variance,
            "repeat_cost": recipe.repeat_cost * stock.variance,
            "copy_cost": recipe.copy_cost * stock.variance,
        }
        self._selector = placement.Selector(
            fftw.function_table(), stock.planes, allowed, patch, self._space, choice, threads
        )
        self._stitcher = placement.Stitcher(stock.planes, patch, recipe.cut, threads)
