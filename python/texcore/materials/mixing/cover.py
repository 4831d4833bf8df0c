"""How much of the second material shows at each pixel."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from texcore.elements.finding import elements_at
from texcore.elements.joints import Joints
from texcore.elements.labels import cells_of
from texcore.imageops.blurs import wide_blur
from texcore.imageops.resampling import resized
from texcore.materials.mixing.paint import Paint
from texcore.options.materials import Mixing
from texcore.pixels.axes import Axes
from texcore.runtime.run import Run
from texcore.runtime.types import Array, Shape

_WORKING_SIDE = 1024  # the border is planned on a copy of about this size
# As shares of the side. The first is for a crisp border, and for the softest.
_SPREAD, _PATCH_SIGMA, _WANDER_SIGMA, _RIM = (0.02, 0.05), 0.07, 0.015, 0.002
_THIN = 0.02
_HIGHEST, _WANDER = 1.8, 1.2  # in standard deviations of the height
_NARROW = (
    0.4  # a stroke that fills less of a stone's surroundings is covered even if stones are cut
)


class Surface(NamedTuple):
    height: Array
    joints: Joints


def cover_of(first: Surface, second: Surface, paint: Paint | None, mix: Mixing, run: Run) -> Array:
    """From 0 to 1.

    1. Rank the pixels by how readily the second covers them, from the two heights and the bias.
    2. Cover as many of the readiest as the paint's grey asks for, or as random patches do.
    3. Give each stone to one side, unless that would lose a narrow stroke.
    """
    full = len(first.height), first.height.shape[1]
    scale = min(_WORKING_SIDE / np.sqrt(first.height.size), 1)
    shape = max(round(full[0] * scale), 1), max(round(full[1] * scale), 1)
    side, wraps = float(np.sqrt(shape[0] * shape[1])), paint.wraps if paint else Axes.of(True)
    contest = _Contest(
        _readiness(first.height, second.height, shape, mix.bias, run),
        _stones_to_keep(first.joints, second.joints, shape, wraps, mix),
        mix.softness,
    )
    if paint is None:
        patches = (1.5 - 1.25 * abs(mix.bias)) * _noise(shape, _PATCH_SIGMA * side, run)
        lead = contest.lead_for_share(patches, mix.share)
    else:
        wish = paint.loosened(shape, float(np.interp(mix.softness, (0, 1), _SPREAD)) * side)
        is_painted = paint.at(shape) > 0.5
        lead = contest.lead_for_paint(wish, is_painted, wraps)
        is_thin = is_painted & (
            wide_blur(np.float32(1) * is_painted, _THIN * side, wraps) < _NARROW
        )
        lead[is_thin] = np.maximum(lead[is_thin], 0.1)  # it has no width to lose
    cover = contest.cover(resized(lead[None], full, wraps)[0] if shape != full else lead)
    return paint.with_hairlines(cover, shape) if paint else cover


class _Stones(NamedTuple):
    ids: Array
    areas: Array
    wholeness: float  # 1 if each goes to one side, and 0 if the border may cross it


@dataclass(frozen=True)
class _Contest:
    """A wish runs from -1, for the first material, to 1. The second shows where it leads."""

    readiness: Array  # spread evenly between -1 and 1
    stones: list[_Stones]
    softness: float

    def cover(self, lead: Array) -> Array:
        if not self.softness:
            return (lead > 0).astype(np.float32)
        share = np.clip(0.5 + lead / np.float32(2 * self.softness), 0, 1)
        return share * share * (3 - 2 * share)

    def lead_for_share(self, patches: Array, share: float) -> Array:
        if share in (0, 1):
            return np.full_like(patches, 8 * share - 4)
        low, high, tries = -9.0, 9.0, []
        for _ in range(12):  # bisection, since the stones decide the last of the share
            level = (low + high) / 2
            lead = self._by_stones(self._by_pixels(np.clip(patches + level, -1, 1)))
            excess = float(self.cover(lead).mean()) - share
            tries.append((abs(excess), level))
            low, high = (low, level) if excess > 0 else (level, high)
        return self._by_stones(self._by_pixels(np.clip(patches + min(tries)[1], -1, 1)))

    def lead_for_paint(self, wish: Array, is_painted: Array, wraps: Axes) -> Array:
        by_pixels = self._by_pixels(wish)
        if not self.stones:
            return by_pixels
        lead = self._by_stones(by_pixels)
        sigma = np.sqrt(np.median(self.stones[-1].areas[1:]))
        around = [wide_blur(is_painted.astype(np.float32), s, wraps) for s in (sigma, sigma / 3)]
        lead = np.where(
            is_painted & (np.minimum(*around) < _NARROW), np.maximum(lead, by_pixels), lead
        )
        return np.where(
            ~is_painted & (np.maximum(*around) > 1 - _NARROW), np.minimum(lead, by_pixels), lead
        )

    def _by_pixels(self, wish: Array) -> Array:
        """A wish of 1 wins outright, whatever the heights and the softness."""
        return (1 + self.softness) * wish + 0.98 * (1 - self.softness / 4) * self.readiness

    def _by_stones(self, lead: Array) -> Array:
        for ids, areas, wholeness in self.stones:
            means = (np.bincount(ids.ravel(), lead.ravel()) / areas).astype(np.float32)
            lead = np.where(ids > 0, wholeness * means[ids] + (1 - wholeness) * lead, lead)
        return lead


def _readiness(ours: Array, theirs: Array, shape: Shape, bias: float, run: Run) -> Array:
    side = float(np.sqrt(shape[0] * shape[1]))
    below, above = (_relief(height, shape, side, run.threads) for height in (ours, theirs))
    own_way = above + _WANDER * _noise(shape, _WANDER_SIGMA * side, run).clip(-2, 2)
    score = np.interp(bias, (-1, 0, 0.2, 1), (-3, -1, 0.6, 3)) * below
    score += (1 - 0.6 * abs(bias)) * own_way
    ranks = np.linspace(0, 1, 65)
    levels = np.quantile(score.ravel()[:: score.size // 50_000 | 1], ranks)
    return np.interp(score, levels, 2 * ranks - 1).astype(np.float32)


def _stones_to_keep(
    ours: Joints, theirs: Joints, shape: Shape, wraps: Axes, mix: Mixing
) -> list[_Stones]:
    """The larger stones come last, and have the last word. Snow or moss may lie on part of one."""
    crisp = max(1 - 2 * mix.softness, 0)
    layers = (ours, crisp * max(1 - 4 * max(mix.bias, 0), 0)), (theirs, crisp)
    stones = []
    for joints, wholeness in sorted(layers, key=lambda each: each[0].element_share):
        if wholeness and (ids := elements_at(joints, shape, wraps)).any():
            cells, distances = cells_of(ids, wraps)
            ids = np.where(distances <= _RIM * np.sqrt(ids.size), cells, 0)
            stones.append(_Stones(ids, np.maximum(np.bincount(ids.ravel()), 1), wholeness))
    return stones


def _relief(height: Array, shape: Shape, side: float, threads: int) -> Array:
    """The height over that of its surroundings, in standard deviations."""
    plane = resized(height[None], shape, True, threads)[0]
    plane = wide_blur(plane, 0.7, True) - wide_blur(plane, side / 16, True)
    least = 1e-3 * np.abs(height).max() + 1e-9
    return np.clip(plane / max(plane.std(), least), -_HIGHEST, _HIGHEST).astype(np.float32)


def _noise(shape: Shape, sigma: float, run: Run) -> Array:
    field = wide_blur(run.rng.standard_normal(shape, np.float32), sigma, True)
    return (field - field.mean()) / (field.std() + np.float32(1e-9))
