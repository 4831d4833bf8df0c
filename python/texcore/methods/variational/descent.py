"""Minimising the energy, from the coarsest scale to the finest (section 3)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from texcore.imageops.colour_pca import ColourPca
from texcore.imageops.periodicity.mean_cell import MeanCell, Repeating
from texcore.imageops.pyramids import shape_at, upsample_cubic
from texcore.imageops.resampling import shrunk_planes
from texcore.imageops.smooth_spectrum import SmoothSpectrum
from texcore.methods.variational.constraints import (
    BinnedHistogram,
    Constraint,
    Histogram,
    ImageConstraint,
    Imposable,
    SparsePatches,
    jointly_matched,
)
from texcore.methods.variational.patch_grid import PatchGrid
from texcore.methods.variational.presets import PRESET_VALUES, Preset
from texcore.methods.variational.refinement import Refinement
from texcore.methods.variational.settings import REFINEMENT_WORK, Scheme, VariationalFit
from texcore.methods.variational.spectrum import AroundPattern, Spectrum
from texcore.runtime.run import Run
from texcore.runtime.types import Array, Shape


@dataclass(frozen=True)
class Descent:
    fit: VariationalFit
    scheme: Scheme
    run: Run

    @property
    def preset(self) -> Preset:
        return PRESET_VALUES[self.run.preset]

    def minimise(self, exemplar: Array, start: Array | None, shape: Shape) -> tuple[Array, Array]:
        """Improve `start`, or noise if it is None, until it resembles the exemplar.

        Returns the planes, and the energy's three terms at each iteration.
        """
        # The histogram needs the principal colour axes. Rotating the colours makes no difference to
        # the other two terms, so all the work is done in those axes.
        colours = ColourPca.of(exemplar)
        colours = colours._replace(mean=np.zeros_like(colours.mean))
        coarsest = shape_at(shape, self.fit.scales - 1)
        noise = self.run.rng.uniform(exemplar.min(), exemplar.max(), (len(exemplar), *coarsest))
        exemplar, correction = colours.project(exemplar), colours.project(noise.astype(np.float32))
        if start is not None:
            start, correction = colours.project(start), np.zeros_like(correction)
        is_new = start is None and self.preset.keeps_mean_cell and self.scheme.weights[1]
        cell = MeanCell.of(colours.restore(exemplar), shape, self.run.rng) if is_new else None
        energy = []
        for scale in reversed(range(self.fit.scales)):
            size = shape_at(shape, scale)
            # Only the change to the start passes between scales, so its fine detail is kept.
            given = np.float32(0) if start is None else shrunk_planes(start, 2**scale)
            image = given + upsample_cubic(correction, size)
            example = shrunk_planes(exemplar, 2**scale)
            repeating = cell.laid_out(example, size, scale) if cell else None
            spectrum = self._spectrum(
                example - repeating.in_exemplar if repeating else example, size
            )
            if isinstance(spectrum, SmoothSpectrum):
                # The smooth spectrum only amplifies, so an empty band needs some noise first.
                image = spectrum.with_missing_power(image, self.run.rng)
            if repeating and spectrum:
                spectrum = AroundPattern(spectrum, repeating.in_output)
            sets = self._constraints(example, spectrum, scale, size, colours.axes)
            for _ in range(self.scheme.iterations[-1 - scale]):
                image, terms = self._step(image, sets)
                energy.append(terms)
                self.run.advance(4 ** (self.fit.scales - 1 - scale))
            if self.scheme.refinements:
                image = self._refined(image, example, scale, sets, repeating)
            elif self.scheme.post_process and (
                scale == 0 or self.preset.post_processes_every_scale
            ):
                image = self._post_processed(image, example, sets, bool(repeating))
            correction = image - given
        return colours.restore(image), np.array(energy).reshape(-1, 3)

    def _step(self, image: Array, sets: Sequence[Constraint | None]) -> tuple[Array, list[float]]:
        """Move to the weighted average of the three projections (eq. 25), or apply each in turn."""
        weights = self.scheme.weights
        average, terms = np.zeros_like(image), []
        for constraint, weight in zip(sets, weights, strict=True):
            nearest, distance = constraint.project(image) if constraint else (image, 0)
            terms.append(weight / 2 * distance / image.size)
            if self.scheme.alternate:
                image = average = nearest
            else:
                average += weight / sum(weights) * nearest
        return average, terms

    def _spectrum(self, exemplar: Array, shape: Shape) -> Imposable | None:
        if not self.scheme.weights[1]:
            return None
        if self.scheme.spectrum == "smooth":
            return SmoothSpectrum(exemplar, shape, True, self.run.threads)
        return Spectrum(exemplar, shape, self.run.threads)

    def _constraints(
        self, exemplar: Array, spectrum: Imposable | None, scale: int, shape: Shape, axes: Array
    ) -> list[Constraint | None]:
        """The patch, spectrum and histogram constraints, with None for each whose weight is 0."""
        fit, scheme, run = self.fit, self.scheme, self.run
        sets: list[Constraint | None] = [None, None, None]
        if scheme.weights[0]:
            atoms = fit.dictionaries[scale].reshape(fit.atoms, len(axes), -1)
            sets[0] = SparsePatches(
                (axes @ atoms).reshape(fit.atoms, -1),
                fit.uses[scale] if scheme.quotas else None,
                PatchGrid(shape, fit.patch_size, scheme.step, scheme.random_offsets),
                run,
                sparsity=fit.sparsity,
                binary=fit.binary,
            )
        if spectrum:
            sets[1] = ImageConstraint(spectrum)
        if scheme.weights[2] and scheme.refinements:
            sets[2] = ImageConstraint(BinnedHistogram(exemplar, run.threads))
        elif scheme.weights[2]:
            sets[2] = ImageConstraint(Histogram(exemplar, shape, run.threads))
        return sets

    def _refined(
        self,
        image: Array,
        exemplar: Array,
        scale: int,
        sets: Sequence[Constraint | None],
        repeating: Repeating | None,
    ) -> Array:
        # Averaging has lowered the contrast, and these atoms have no weight to adapt to that.
        for constraint in filter(None, sets[1:]):
            image = constraint.project(image)[0]
        shape, scheme = (image.shape[1], image.shape[2]), self.scheme
        refinement = Refinement(
            exemplar, shape, scale, self.fit.patch_size, scheme, self.run, repeating
        )
        for _ in range(scheme.refinements_at(scale)):
            image = refinement.imposed_on(image)
            self.run.advance(REFINEMENT_WORK * 4 ** (self.fit.scales - 1 - scale))
        if not scheme.weights[2]:
            return image
        if scheme.post_process and self.preset.matches_jointly:
            image = jointly_matched(image, refinement.interior, self.run, bool(repeating))
        return Histogram(refinement.interior, shape, self.run.threads).imposed_on(image)

    def _post_processed(
        self, image: Array, exemplar: Array, sets: Sequence[Constraint | None], is_regular: bool
    ) -> Array:
        """Impose the spectrum and then the histogram in full, since averaging meets neither."""
        _, spectrum, histogram = sets
        if spectrum:
            image = spectrum.project(image)[0]
        if histogram and self.preset.matches_jointly:
            image = jointly_matched(image, exemplar, self.run, is_regular)
        return histogram.project(image)[0] if histogram else image
