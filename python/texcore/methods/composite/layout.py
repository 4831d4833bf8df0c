"""Growing a new label map (the paper's step 9) that has the example's co-occurrence matrices."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from texcore._kernels import composite as kernels
from texcore.imageops.blurs import gaussian_blur
from texcore.methods.composite.proportions import with_proportions
from texcore.methods.composite.statistics import half_plane, shares
from texcore.pixels.labels import best_at_full_size, one_hot
from texcore.runtime.run import Run
from texcore.runtime.types import Array, Shape

_SIDE = 256  # a larger map is modelled at about this size, and its layouts enlarged
_LEAST_CELLS = 12  # a stage is skipped if the example is fewer cells across than this
_LAST_TEMPERATURE, _SMOOTHING, _BALANCING_ROUNDS = 0.001, 1, 30
_SKETCH_SWEEPS = 120
_SHARE_SLACK = 0.01
_PIXELS_AT_A_TIME = 2**19


class Stage(NamedTuple):
    """The settings for annealing at one resolution, `reduction` times coarser than the finest."""

    reduction: int
    sweeps: int
    temperature: float
    any_label_chance: float  # of proposing a random label instead of a neighbour's
    rings: tuple[float, ...]  # radii of the long offsets


_RINGS = (4, 5.7, 8, 11.3)
STAGES = (
    Stage(8, 300, 1, 0.1, _RINGS),
    Stage(4, 150, 1, 0.02, _RINGS),
    Stage(2, 50, 0.3, 0, _RINGS),
    Stage(1, 15, 0.1, 0, _RINGS[:2]),
)


def grow_layout(
    example: Array, shape: Shape, tileable: bool, run: Run, sketch: bool = False
) -> Array:
    """Grow a label map in which labels lie next to each other as they do in the example.

    Simulated annealing lowers the error in the co-occurrence matrices, from coarse to fine. The
    Gibbs sampler is not used here, because it draws bands that the example does not have.

    A map that does not wrap round keeps a sky on top, but tends to copy the example. A `sketch`
    therefore always wraps, and it stops after the coarsest stage, which decides the arrangement.
    """
    count = int(example.max()) + 1
    proportions = shares(np.bincount(example.ravel()))
    unit = max(round(math.sqrt(example.size) / _SIDE), 1)
    stages = [s for s in STAGES if s.reduction * _LEAST_CELLS <= min(example.shape)] or [STAGES[-1]]
    stages, wrapped = stages[:1] if sketch else stages, tileable or sketch
    scores, cell = None, unit
    for stage in stages if count > 1 else ():
        cell = stage.reduction * unit
        size = -(-shape[0] // cell), -(-shape[1] // cell)
        if scores is None:
            labels = run.rng.choice(count, size, p=proportions / proportions.sum(dtype=float))
        else:
            labels = best_at_full_size(scores, 2, size, tileable)
        rings = stage.rings[:2] if wrapped and stage is STAGES[0] else stage.rings
        offsets, wanted = cooccurrences(example, _offsets(rings), cell)
        # The first and second pixels of the pairs can differ in their label shares only because
        # of the map's edges. A larger map has less edge for its area, so it keeps less of that.
        edges = 0 if wrapped else min(math.sqrt(example.size / (shape[0] * shape[1])), 1)
        wanted = edges * wanted + (1 - edges) * _balanced(wanted, proportions)
        if sketch:
            stage = stage._replace(sweeps=min(stage.sweeps, _SKETCH_SWEEPS))
        labels = _annealed(labels.astype(np.uint8), wrapped, offsets, wanted, stage, run)
        if wrapped:
            # A band that wraps needs two borders for the example's one, so annealing shrinks it.
            labels = with_proportions(labels, proportions, _SHARE_SLACK, True)
        scores = one_hot(labels, count)
        if cell > 1:
            scores = gaussian_blur(scores, _SMOOTHING / 2, tileable)
    if scores is None:
        return np.zeros(shape, np.uint8)
    return best_at_full_size(scores, cell, shape, tileable).astype(np.uint8)


def sweeps_to_grow() -> int:
    return sum(stage.sweeps // stage.reduction**2 + 1 for stage in STAGES)


def cooccurrences(labels: Array, offsets: Array, cell: int) -> tuple[Array, Array]:
    """Measure how often each pair of labels occurs at each offset, which is given in cells.

    Returns the N offsets that fit inside the map, and the (N, K, K) shares of the pairs.
    """
    count, (height, width) = int(labels.max()) + 1, labels.shape
    offsets = offsets[(np.abs(offsets) * cell < labels.shape).all(axis=1)]
    step, matrices = max(min(height, width) // _SIDE, 1), []
    for down, across in (offsets * cell).tolist():
        left, right = max(-across, 0), width - max(across, 0)
        heads = labels[: height - down : step, left:right:step]
        tails = labels[down::step, left + across : right + across : step]
        matrices.append(np.bincount((heads * count + tails).ravel(), minlength=count**2))
    return offsets, shares(np.reshape(matrices, (-1, count**2))).reshape(-1, count, count)


def _offsets(rings: tuple[float, ...]) -> Array:
    angles = np.arange(8) * np.pi / 8
    around = np.rint(np.multiply.outer(rings, np.column_stack([np.sin(angles), np.cos(angles)])))
    return np.concatenate([half_plane(3), around.reshape(-1, 2).astype(np.int32)])


def _balanced(matrices: Array, proportions: Array) -> Array:
    """Scale the matrices until their rows and columns sum to the labels' proportions.

    Every map that wraps round has such matrices, so others could not be reached.
    """
    matrices = matrices + np.float32(1e-6)
    for _ in range(_BALANCING_ROUNDS):
        matrices *= proportions[:, None] / matrices.sum(axis=2, keepdims=True)
        matrices *= proportions / matrices.sum(axis=1, keepdims=True)
    return matrices


def _annealed(
    labels: Array, tileable: bool, offsets: Array, wanted: Array, stage: Stage, run: Run
) -> Array:
    annealer = kernels.Annealer(labels, tileable, offsets, wanted)
    temperatures = np.geomspace(stage.temperature, _LAST_TEMPERATURE, stage.sweeps)
    rows = _PIXELS_AT_A_TIME // labels.shape[1] + 1
    for temperature, seed in zip(temperatures, run.seeds(stage.sweeps).tolist(), strict=True):
        for top in range(0, len(labels), rows):
            annealer.sweep(
                top, min(rows, len(labels) - top), temperature, stage.any_label_chance, seed
            )
        with run.part(stage.sweeps // stage.reduction**2 + 1, stage.sweeps):
            run.advance()
    return labels
