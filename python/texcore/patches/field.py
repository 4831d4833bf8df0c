"""Small overlapping patches on a grid, each of which names the exemplar patch that it copies."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore._kernels import nnf as kernel
from texcore.pixels.axes import Axes
from texcore.runtime.run import Run
from texcore.runtime.types import Array, Shape

PATCH = kernel.FIELD_PATCH


class Costs(NamedTuple):
    """A match costs its squared error, the squared distance between the guides, and its price."""

    exemplar: Array  # (H, W, C)
    image: Array  # (H, W, C), from `PatchField.continued`
    their_guide: Array  # (rows, cols, G), for each corner of the exemplar
    our_guide: Array  # (rows, cols, G), for each patch of the field
    prices: Array  # for each corner of the exemplar


class PatchField(NamedTuple):
    shape: Shape  # of the output, whose sides are at least a patch long
    wraps: Axes
    tops: Array  # on the output, for each row of patches
    lefts: Array
    corners: Array  # (rows, cols, 2), on the exemplar

    @classmethod
    def covering(cls, shape: Shape, step: int, wraps: Axes) -> PatchField:
        """Patches at most `step` apart, which all copy the exemplar's first."""
        tops, lefts = (_starts(side, step, wrap) for side, wrap in zip(shape, wraps, strict=True))
        return cls(shape, wraps, tops, lefts, np.zeros((len(tops), len(lefts), 2), np.int32))

    def following(self, source: Array, exemplar: Shape, scale: Array) -> PatchField:
        """Copy what an (H, W, 2) source map of any size has under the middle of each patch.

        `scale` is the size of this field's exemplar over that of the map's, along each axis.
        """
        starts = np.stack(np.broadcast_arrays(self.tops[:, None], self.lefts), axis=2)
        rows, cols = (
            ((first + PATCH / 2) * theirs / ours).astype(np.intp)
            for first, theirs, ours in zip(
                (self.tops, self.lefts), source.shape[:2], self.shape, strict=True
            )
        )
        under = source[np.ix_(rows % source.shape[0], cols % source.shape[1])]
        # Scaling the shift, and not the place, keeps neighbours that were one copy together.
        shifts = under - np.stack(np.broadcast_arrays(rows[:, None], cols), axis=2)
        corners = np.clip(starts + np.rint(shifts * scale), 0, np.subtract(exemplar, PATCH))
        return self._replace(corners=corners.astype(np.int32))

    def continued(self, image: Array) -> Array:
        """An (H, W, C) image of the output, carried on as far as the patches reach."""
        down, across = (PATCH - 1 if wrap else 0 for wrap in self.wraps)
        return np.pad(image, ((0, down), (0, across), (0, 0)), "wrap")

    def improved(self, costs: Costs, backward: bool, run: Run) -> tuple[PatchField, Array]:
        """One pass of PatchMatch, as one step of progress. Gives each match's squared error too."""
        corners, errors = np.empty_like(self.corners), np.empty(self.corners.shape[:2], np.float32)
        seed, bands = int(run.seeds(1)[0]), -(-len(self.tops) // kernel.FIELD_BAND)
        with run.part(1, bands):
            for part in run.slices(f"improve_field {self.shape}", bands):
                kernel.improve_field(
                    self, costs, part.start, part.stop, backward, seed, corners, errors, run.threads
                )
                run.advance(part.stop - part.start)
        return self._replace(corners=corners), errors

    def colours(self, exemplar: Array, sigma: float, threads: int) -> Array:
        """(H, W, C): the mean of the patches over each pixel, each under a Gaussian window."""
        image = np.empty((*self.shape, exemplar.shape[2]), np.float32)
        kernel.vote_colours(self, exemplar, _window(sigma), image, threads)
        return image

    def source(self, sigma: float, threads: int) -> Array:
        """(H, W, 2): the exemplar pixel that has the most weight in each of those means."""
        source = np.empty((*self.shape, 2), np.int32)
        kernel.vote_sources(self, _window(sigma), source, threads)
        return source


def _starts(side: int, step: int, wraps: bool) -> Array:
    if wraps:
        count = -(-side // step)
        return (np.arange(count) * side // count).astype(np.int32)
    return np.array([*range(0, side - PATCH, step), side - PATCH], np.int32)


def _window(sigma: float) -> Array:
    return np.exp(-0.5 * ((np.arange(PATCH) - (PATCH - 1) / 2) / sigma) ** 2).astype(np.float32)
