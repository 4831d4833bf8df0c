"""Choosing clique types by analysis and synthesis: steps 2 to 8 of section 2.3."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from texcore._kernels import composite as kernels
from texcore.methods.composite import statistics
from texcore.methods.composite.relaxation import Relaxation
from texcore.methods.composite.statistics import LabelledImage, Subtextures, Tables, shares
from texcore.runtime.run import Run
from texcore.runtime.types import Array

_LEAST_PAIRS = 100
_NOISE = 2.3  # sampling noise moves a histogram of N pairs by about this over the root of N
_SQUARES = 4  # along each side of the example, when it is compared with itself
TRIAL_SIDE = 256  # of the trial synthesis
_LEAST_HELD = 0.3  # of each label's share of the example, which the trial must have


class Effort(NamedTuple):
    """How much work a preset spends on choosing clique types."""

    first_sweeps: int
    sweeps: int  # in each later round
    thinned: bool  # whether long offsets are tried only on a sparser lattice
    counted: int  # about how many pixels of the trial synthesis are counted


EFFORTS = {"paper": Effort(24, 8, False, 2**17), "tuned": Effort(12, 4, True, 2**15)}


def select_cliques(
    example: LabelledImage,
    importance: Array,
    length: int,
    rounds: int,
    budget: int | None,
    between: bool,
    run: Run,
) -> Subtextures:
    """Choose the pixel pairs whose statistics define each subtexture.

    Each round synthesizes a trial image with the types chosen so far, and adds those whose
    histograms are furthest from the example's, until none is further than the example's own
    parts are from each other. `between` allows pairs that join two different labels, and
    `importance` gives each band a weight. With a `budget`, that number of types is the only stop.
    """
    effort, labels = EFFORTS[run.preset], example.label_count
    offsets = statistics.half_plane(length, effort.thinned)
    counts = example.differences(offsets, example.row_step(2**19), run.threads)
    reference, pairs = shares(counts), counts[:, 0].sum(axis=-1)
    allowed = (pairs >= _LEAST_PAIRS) & (between | np.eye(labels, dtype=bool))
    weights = (statistics.clique_weights(pairs, offsets) * allowed)[:, None]
    weights = weights * importance[:, None, None]
    trial_map = trial_labels(example.labels)
    # Step 7. A histogram's variance falls with the area counted, from the halves' to these two.
    areas = math.sqrt(1 + example.labels.size / trial_map.size) / 2
    variation = areas * _variation(example, offsets, weights, run) if rounds else 0
    threshold = max(variation, _NOISE / math.sqrt(max(pairs.max(), 1)))
    single = _single_pixel_shares(example)

    def model_of(chosen: Array) -> Subtextures:
        offset, band, head, tail = chosen.T
        weights[offset, band, head, tail] = 0
        types = np.column_stack([head, tail, band, offsets[offset]]).astype(np.int32)
        return Subtextures(types, Tables(*single, reference[offset, band, head, tail]), labels)

    first = _first_types(pairs, allowed, len(example.levels), run.tuned)
    model = model_of(chosen := first[:budget])
    trial = Relaxation(trial_map, False, model, True, run)
    for done in range(rounds):
        if len(chosen) == budget:
            break
        for _ in range(effort.sweeps if done else effort.first_sweeps):
            trial.sweep()
        current = trial.image.differences(
            offsets, trial.image.row_step(effort.counted), run.threads
        )
        distances = np.linalg.norm(shares(current) - reference, axis=-1) * weights
        distances *= current.any(axis=-1)
        if distances.max() < threshold * (not budget) + 1e-12:
            break
        model = model_of(chosen := np.concatenate([chosen, _furthest(distances)])[:budget])
        trial.extend(model)
    return model


def _variation(example: LabelledImage, offsets: Array, weights: Array, run: Run) -> float:
    """The largest weighted distance between the histograms of two halves of the example.

    The halves are the black and the white squares of a coarse chessboard.
    """
    count = example.label_count
    rows, cols = (np.arange(side) * _SQUARES // side for side in example.labels.shape)
    black = np.add.outer(rows, cols) % 2 == 0
    histograms = []
    for half in (black, ~black):
        labels = np.where(half, example.labels, count).astype(np.uint8)
        part = LabelledImage(example.levels, labels, count + 1)
        counts = part.differences(offsets, part.row_step(), run.threads)[:, :, :count, :count]
        weights = weights * (counts.sum(axis=-1) >= _LEAST_PAIRS)
        histograms.append(shares(counts))
    return float((np.linalg.norm(histograms[0] - histograms[1], axis=-1) * weights).max())


def sweeps_to_select(preset: str, rounds: int) -> int:
    return EFFORTS[preset].first_sweeps + rounds * EFFORTS[preset].sweeps


def _first_types(pairs: Array, allowed: Array, bands: int, tuned: bool) -> Array:
    """Step 3: the nearest neighbours across and down, in each label and band.

    Those alone make square blots, so the tuned preset adds the diagonals. It also starts with the
    pairs that cross each border, since one long clique type there would leave the border hard.
    """
    within = np.eye(pairs.shape[1], dtype=bool) & (pairs > 0)
    nearest = (within | allowed)[:4] if tuned else within[:2]
    return np.argwhere(np.repeat(nearest[:, None], bands, axis=1))


def trial_labels(labels: Array) -> Array:
    """A window of the label map, as typical as can be found, that is small enough for trials.

    The map is thinned only as far as the window needs in order to hold every label.
    """
    wanted = shares(np.bincount(labels.ravel()))
    while labels.size > 2 * TRIAL_SIDE**2:
        tops, lefts = (range(0, max(n - TRIAL_SIDE, 0) + 1, TRIAL_SIDE // 2) for n in labels.shape)
        windows = [labels[y : y + TRIAL_SIDE, x : x + TRIAL_SIDE] for y in tops for x in lefts]
        held = shares(np.array([np.bincount(w.ravel(), minlength=len(wanted)) for w in windows]))
        scarcest = (held / wanted).min(axis=1)
        if scarcest.max() > _LEAST_HELD:
            return np.ascontiguousarray(windows[scarcest.argmax()])
        labels = labels[::2, ::2]
    return np.ascontiguousarray(labels)


def _furthest(distances: Array) -> Array:
    """Step 8: pick each label's worst matched type within itself, and its worst with another."""
    heads, tails = np.ogrid[: distances.shape[2], : distances.shape[3]]
    found = []
    for label in range(len(heads)):
        for kind in ((heads == label) & (tails == label), (heads == label) ^ (tails == label)):
            candidates = distances * kind
            worst = np.unravel_index(candidates.argmax(), distances.shape)
            if candidates[worst] > 0:
                found.append(worst)
                distances[worst] = 0
    return np.array(found, int).reshape(-1, 4)


def _single_pixel_shares(image: LabelledImage) -> tuple[Array, Array]:
    counts = Tables.zeros(image.label_count, len(image.levels), 0, np.int32)
    no_knits = np.zeros((image.label_count,) * 2, np.uint8)
    kernels.Sampler(image, np.empty((0, 5), np.int32), no_knits, 1).count(1, *counts)
    return shares(counts.marginal), shares(counts.same_pixel)
