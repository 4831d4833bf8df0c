"""Stochastic relaxation (section 2.4): sample, compare histograms, adjust the potentials.

The paper leaves this out. Potentials that are learned once and frozen give flat grey, so a model
keeps only histograms, and every synthesis steers its own potentials toward them.
"""

from __future__ import annotations

import numpy as np

from texcore._kernels import composite as kernels
from texcore.methods.composite.statistics import LabelledImage, Subtextures, Tables, shares
from texcore.pixels.axes import Axes
from texcore.runtime.run import Run
from texcore.runtime.types import Array

_RATE = 0.3  # the share of a histogram's error that a sweep adds to its potentials
# For each of the three kinds of table, the share below which a bin's error is played down.
_RARE = 3e-4, 3e-4 / 8, 3e-4
_LEAST_PAIRS = 20
_LEAST_LENGTH = 2  # shorter clique types learn no faster, or they overshoot and freeze blocks in
# This share of the last error in the marginals is added for one sweep, to calm oscillation.
_LOOK_AHEAD = 0.5


class Relaxation:
    """An image being sampled, and the potentials that steer it toward a model's histograms."""

    def __init__(
        self, labels: Array, tileable: Axes | bool, model: Subtextures, knitting: bool, run: Run
    ) -> None:
        levels = np.full((model.band_count, *labels.shape), kernels.LEVELS // 2, np.uint8)
        self.image = LabelledImage(levels, labels, model.label_count, tileable)
        self._run, self._knitting = run, knitting
        self._potentials = Tables.zeros(model.label_count, model.band_count, 0, np.float32)
        self._potentials.marginal[:] = -np.log(model.reference.marginal + 1e-5)
        self._marginal_error: Array = np.zeros_like(self._potentials.marginal)
        self.extend(model)

    def extend(self, model: Subtextures) -> None:
        """Go on with a model that has more clique types after the old ones."""
        added = len(model.types) - len(self._potentials.difference)
        difference = np.pad(self._potentials.difference, ((0, added), (0, 0)))
        self._potentials, self._model = self._potentials._replace(difference=difference), model
        # A clique type's potentials learn more slowly the longer its offset is.
        lengths = np.hypot(*model.types[:, 3:].T.astype(np.float32))[:, None]
        self._closeness = 1 / np.maximum(lengths, _LEAST_LENGTH)
        knits = model.knits(self._knitting)
        self._sampler = kernels.Sampler(self.image, model.types, knits, self._run.threads)

    def start_from(self, other: Relaxation, levels: Array) -> None:
        """Go on from these levels, with the potentials that another run of the model has found."""
        self.image.levels[:] = levels
        self._potentials = other._potentials
        self.extend(self._model)

    def sweep(self) -> float:
        """Redraw every pixel once, then move the potentials to lessen the histograms' error.

        Returns the largest distance between a difference histogram and the exemplar's.
        """
        marginal, same_pixel, difference = self._potentials
        looking_ahead = marginal + _LOOK_AHEAD * self._marginal_error
        self._sampler.set_potentials(looking_ahead, same_pixel, difference)
        seed = int(self._run.seeds(1)[0])
        for part in self._run.slices("sweep", self._sampler.strips):
            self._sampler.sweep(part.start, part.stop - part.start, seed)

        model = self._model
        counts = Tables.zeros(model.label_count, model.band_count, len(model.types), np.int32)
        self._sampler.count(self.image.row_step(), *counts)
        errors, gaps = zip(*map(_relative_error, counts, model.reference, _RARE), strict=True)
        self._marginal_error = errors[0]
        marginal += _RATE * errors[0]
        same_pixel += _RATE * errors[1]
        difference += _RATE * errors[2] * self._closeness
        self._run.advance()
        return float(np.linalg.norm(gaps[2], axis=1).max(initial=0))


def _relative_error(counts: Array, wanted: Array, rare: float) -> tuple[Array, Array]:
    """Each bin's error relative to its size, and its plain error. Near-empty tables give zeros."""
    have = shares(counts)
    gap = (have - wanted) * (counts.sum(axis=1, keepdims=True) >= _LEAST_PAIRS)
    return gap / ((have + wanted) / 2 + rare), gap
