"""Starting a large Gibbs fill near its end, from a pilot run on a small label map.

Most sweeps go to finding the potentials and to growing broad blots. A small picture finds the same
potentials, and its spectrum describes the blots. None of its pixels is copied.
"""

from __future__ import annotations

import numpy as np

from texcore._kernels import composite as kernels
from texcore.methods.composite.relaxation import Relaxation
from texcore.methods.composite.selection import TRIAL_SIDE, trial_labels
from texcore.methods.composite.statistics import LabelledImage, Subtextures, shares
from texcore.runtime.run import Run
from texcore.runtime.threads import in_threads
from texcore.runtime.types import Array

_FIELD_STEPS, _FIELD_REACH = 1024, 4  # a field is rounded to this many values, within 4 sigma


def pilot_run(
    example: Array, model: Subtextures, knitting: bool, sweeps: int, run: Run
) -> Relaxation:
    """Fill the example's label map, repeated or cropped to about the size of a trial."""
    missing = [(0, max(TRIAL_SIDE - side, 0)) for side in example.shape]
    pilot = Relaxation(trial_labels(np.pad(example, missing, "wrap")), False, model, knitting, run)
    for _ in range(sweeps):
        pilot.sweep()
    return pilot


def levels_like(pilot: LabelledImage, layout: Array, run: Run) -> Array:
    """New (B, H, W) levels: a Gaussian field with the pilot's spectrum and each label's histogram.

    All bands filter the same noise, which keeps their correlation.
    """
    from scipy import fft
    from scipy.special import ndtri

    noise = fft.rfft2(run.rng.standard_normal(layout.shape, np.float32))
    steps = np.linspace(-_FIELD_REACH, _FIELD_REACH, _FIELD_STEPS)

    def drawn(levels: Array) -> Array:
        counts = np.zeros((pilot.label_count, kernels.LEVELS))
        np.add.at(counts, (pilot.labels, levels), 1)
        histograms = shares(counts)
        up_to = histograms.cumsum(axis=1)
        scores = ndtri((up_to - histograms / 2).clip(1e-5, 1 - 1e-5))[pilot.labels, levels]
        spectrum = fft.rfft2(scores - scores.mean(), layout.shape)
        spectrum *= noise
        field = fft.irfft2(spectrum, layout.shape)
        field *= _FIELD_STEPS / (2 * _FIELD_REACH * (field.std() + 1e-6))
        step = (field + _FIELD_STEPS / 2).clip(0, _FIELD_STEPS - 1).astype(np.uint16)
        table = [np.searchsorted(bounds, steps) for bounds in ndtri(up_to[:, :-1].clip(0, 1))]
        return np.array(table, np.uint8)[layout, step]

    return np.array(in_threads(drawn, list(pilot.levels), run.threads))
