"""The tuned layout: patches of the example's label map, which keep the shapes of its regions."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from texcore.imageops.trend import NO_TREND, Trend
from texcore.methods.composite.layout import grow_layout, sweeps_to_grow
from texcore.methods.composite.proportions import softened, with_proportions
from texcore.methods.composite.quilt_fill import guided_patches, patch_size_for, quilt_layout
from texcore.patches import sizes
from texcore.patches.atlas import AtlasEntry
from texcore.patches.greedy.parameters import TUNED
from texcore.patches.trend_guide import CONTRAST, WEIGHT, for_trend, stretching_patch
from texcore.pixels.axes import Axes
from texcore.pixels.labels import one_hot
from texcore.pixels.masks import nearest_set
from texcore.runtime.run import Run
from texcore.runtime.types import Array, Shape

# These three are shares of the example's side.
_PATCH = 0.3
_HALO = 1 / 64  # borders this near each other count as nearly matching
_BROAD = 1 / 12  # the radius over which the sketch decides the mix of labels
_SKETCH_WEIGHT = 6
_SHARE_SLACK = 0.01
_DEPTHS = 0.4, 0.65, 0.9  # a label's share of its own surroundings
_TRIES, _CLOSE_ENOUGH = 4, 0.03  # the second is the share of the area that is of the wrong kind
_PRICE_STEP, _RARE = 4, 0.03
# A layout this many times the example's area shows its excess clearly enough for one long step.
_LARGE, _LARGE_TRIES, _LARGE_PRICE_STEP = 8, 2, 10
_PARAMS = replace(TUNED, drift_cost=0)


def quilted_layout(
    example: Array, shape: Shape, tileable: Axes | bool, run: Run, trend: Trend = NO_TREND
) -> Array:
    """Quilt the label map, following an annealed sketch from afar, or else the trend.

    Quilting alone cannot leave a region that is wider than a patch, and so loses the labels'
    shares. The sketch has those, but not the shapes of stripes and cracks. Patches also favour
    whatever joins easily, so what a try used too much of costs more in the next.
    """
    count, side = int(example.max()) + 1, math.sqrt(example.size)
    if count == 1:
        return np.zeros(shape, np.uint8)
    planes, halo = one_hot(example), round(_HALO * side)
    picture = np.moveaxis(planes + softened(planes, halo, False, run.threads), 0, 2)
    if trend:
        guide, weight = (trend.ramp(example.shape)[None], trend.ramp(shape)[None]), WEIGHT
    else:
        guide, weight = _sketched_guide(example, shape, tileable, run)
    wanted = stretching_patch(trend, example.shape, shape) or max(round(_PATCH * side), 1)
    patch_size = sizes.patch_size_for([AtlasEntry.whole(0, example.shape)], None, wanted, None)
    kinds = _kinds(example, softened(planes, halo, False, run.threads))
    shares, prices = np.bincount(kinds.ravel()) / kinds.size, np.zeros(kinds.max() + 1, np.float32)
    params, tries = for_trend(_PARAMS) if trend else _PARAMS, []
    is_large = shape[0] * shape[1] >= _LARGE * example.size
    most, step = (_LARGE_TRIES, _LARGE_PRICE_STEP) if is_large else (_TRIES, _PRICE_STEP)
    for _ in range(1 if trend else most):  # the trend keeps the shares
        worth, priced = sweeps_to_grow() // (2 * most), prices[kinds]
        patches = guided_patches(
            picture,
            guide,
            weight=weight,
            params=params,
            patch_size=patch_size,
            tileable=tileable,
            worth=worth,
            run=run,
            prices=priced,
            trend_axis=trend.axis,
            contrast=CONTRAST if trend else 1,
        )
        _, rows, cols = np.moveaxis(patches.source(), 2, 0)
        excess = np.bincount(kinds[rows, cols].ravel(), minlength=len(shares)) / rows.size - shares
        tries.append((np.abs(excess).sum() / 2, rows, cols))
        if tries[-1][0] < _CLOSE_ENOUGH:
            break
        prices += step * excess / (shares + _RARE)
    _, rows, cols = min(tries, key=lambda each: each[0])
    labels = _rounded_at_cuts(example[rows, cols], rows, cols, halo, tileable, run.threads)
    if trend:
        return labels
    return with_proportions(labels, planes.mean(axis=(1, 2)), _SHARE_SLACK, tileable, run.threads)


def _sketched_guide(
    example: Array, shape: Shape, tileable: Axes | bool, run: Run
) -> tuple[tuple[Array, Array], float]:
    """The broad mix of labels in the example and in a new sketch, and how much that counts."""
    with run.part(sweeps_to_grow() / 2, sweeps_to_grow()):
        sketch = grow_layout(example, shape, bool(tileable), run, sketch=True)
    planes, broad = one_hot(example), round(_BROAD * math.sqrt(example.size))
    guide = (
        softened(planes, broad, False, run.threads),
        softened(one_hot(sketch, len(planes)), broad, tileable, run.threads),
    )
    # The sketch counts for more where regions are broad, which is where they survive the blur.
    broadness = float(guide[0].var(axis=(1, 2)).sum() / planes.var(axis=(1, 2)).sum())
    return guide, _SKETCH_WEIGHT * broadness**2


def painted_layout(
    example: Array, parents: Array, painting: Array, tileable: Axes | bool, run: Run
) -> Array:
    """Grow the parts of each painted label inside it, as they lie in the example."""
    count, side = int(parents.max()) + 1, math.sqrt(example.size)
    if len(parents) == count:
        return painting
    halo, first = round(_HALO * side), parents[example]
    planes = one_hot(example)
    picture = np.moveaxis(planes + softened(planes, halo, False, run.threads), 0, 2)
    size = patch_size_for(example.shape, None)
    patches = quilt_layout(picture, first, painting, size, tileable, sweeps_to_grow(), run)
    _, rows, cols = np.moveaxis(patches.source(), 2, 0)
    layout = _rounded_at_cuts(example[rows, cols], rows, cols, halo, tileable, run.threads)
    for parent in range(count):  # where a patch brought another label, the painting wins
        is_painted, is_brought = painting == parent, parents[layout] == parent
        if (is_wrong := is_painted & ~is_brought).any():
            nearest = nearest_set(is_brought, (slice(0, None),) * 2) if is_brought.any() else None
            layout[is_wrong] = parent if nearest is None else layout[*nearest[:, is_wrong]]
    return layout


def _kinds(labels: Array, surroundings: Array) -> Array:
    """Each pixel's label, and whether it lies in a thin part of it, at its rim or deep inside."""
    own = np.take_along_axis(surroundings, labels[None].astype(np.intp), 0)[0]
    return labels * (len(_DEPTHS) + 1) + np.digitize(own, _DEPTHS)


def _rounded_at_cuts(
    labels: Array, rows: Array, cols: Array, radius: int, tileable: Axes | bool, threads: int
) -> Array:
    """Round off the straight edges and corners that a cut leaves between different labels."""
    false_border = np.zeros(labels.shape, bool)
    for axis, along, across in ((0, rows, cols), (1, cols, rows)):
        cut = (along - np.roll(along, 1, axis) != 1) | (across != np.roll(across, 1, axis))
        cut.swapaxes(0, axis)[0] &= Axes.of(tileable)[axis]
        false_border |= cut & (labels != np.roll(labels, 1, axis))
    density = softened(false_border[None].astype(np.float32), radius, tileable)
    near, planes = np.minimum(4 * radius * density, 1), one_hot(labels)
    planes += near * (softened(planes, radius, tileable, threads) - planes)
    return planes.argmax(axis=0).astype(np.uint8)
