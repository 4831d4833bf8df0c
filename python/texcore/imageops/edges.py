"""The one test of whether a picture's opposite edges meet."""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.resampling import shrunk
from texcore.pixels.axes import Axes
from texcore.pixels.storage import Stored
from texcore.runtime.types import Array

_SIDE = 256  # a larger picture is judged on a copy of about this size
_NEAR = 4  # lines on each side of the edge, with which the step across it is compared
_UNSEEN = 0.004  # of white: a step that nobody sees
# `benchmarks/edges.py` shows what these accept among scans, and among crops of them.
_FAINT_BREAK, _CLEAR_BREAK = 0.25, 0.55
_FAINT_STEP, _CLEAR_STEP, _CLEAR_JUMP = 1.25, 3, 1.05
_GOES_ON, _FAINT_JUMP = 0.35, 0.6
_LINE, _VIGNETTE = 2, 0.25
_JOINT_DARKNESS = 0.2  # a line that is this much darker than the surface is a joint


class Edge(IntEnum):
    OPEN = 0  # the two sides have nothing to do with each other
    ALIGNED = 1  # what crosses the edge goes on, but a faint seam shows
    SEAMLESS = 2


class Edges(NamedTuple):
    vertical: Edge = Edge.OPEN  # of the top and the bottom
    horizontal: Edge = Edge.OPEN

    def at_least(self, state: Edge) -> Axes:
        return Axes(self.vertical >= state, self.horizontal >= state)

    @classmethod
    def worst(cls, several: Iterable[Edges]) -> Edges:
        return cls(*map(min, zip(*several, strict=True)))


class Evidence(NamedTuple):
    """About one pair of edges. Each figure compares them with what occurs inside the picture."""

    broken: float  # 0 if the detail goes on across them, and 1 if the two sides are unrelated
    unlike: float  # the same, but a pattern that runs through the whole picture counts as going on
    jump: float  # in that detail across them, over a large one inside
    step: float  # in tone across them, over the largest such step inside
    line: float  # how far a thin line along them stands out, over any line inside
    vignette: float  # the share by which the picture darkens steadily toward them

    @property
    def edge(self) -> Edge:
        is_plain_to_see = min(self.broken, 1) * self.jump > _CLEAR_JUMP or self.vignette > _VIGNETTE
        is_broken = self.broken > _CLEAR_BREAK and self.unlike > _GOES_ON
        if (is_broken and is_plain_to_see) or self.step > _CLEAR_STEP:
            return Edge.OPEN
        if (self.broken > _FAINT_BREAK and self.jump > _FAINT_JUMP) or self.step > _FAINT_STEP:
            return Edge.ALIGNED
        return Edge.ALIGNED if self.has_line or self.vignette > _VIGNETTE else Edge.SEAMLESS

    @property
    def has_line(self) -> bool:
        return self.line > _LINE


def edges_of(image: Array) -> Edges:
    """Of an image of any type, whether it is a colour map or not."""
    return Edges(*(evidence.edge for evidence in evidence_of(image)))


def evidence_of(image: Array, small: Array | None = None) -> list[Evidence]:
    """For the top and the bottom, and for the left and the right.

    `small` is the image `shrunk` to about 256 pixels a side, if that is at hand.
    """
    if min(image.shape[:2]) < 4 * _NEAR:
        return [Evidence(broken=1, unlike=1, jump=np.inf, step=0, line=0, vignette=0)] * 2
    stored, evidence = Stored.of(image), []
    if small is None:
        small = shrunk(stored.values, max(min(image.shape[:2]) // _SIDE, 1))
    small = np.nan_to_num(small.astype(np.float32, copy=False)).clip(-1e30, 1e30)
    white = np.float32(max(float(np.ptp(small)), stored.white))  # floats may have any scale
    for axis in 0, 1:
        lines = small.swapaxes(0, axis).transpose(2, 0, 1) / white
        own = stored.values.take(np.arange(-2 * _NEAR, 2 * _NEAR), axis).swapaxes(0, axis)
        own = np.nan_to_num(own[:, :: max(own.shape[1] // 1024, 1)].astype(np.float32)) / white
        evidence.append(_evidence(np.ascontiguousarray(lines), own.transpose(2, 0, 1)))
    return evidence


def _evidence(lines: Array, own: Array) -> Evidence:
    """`lines` are (C, N, length), and the first of the N follows the last.

    `own` are the few lines on either side of the edge, at the picture's full size.
    """
    tones, profile = gaussian_blur(lines, lines.shape[2] / 24, axes=1), lines.mean(axis=2)
    around = sliding_window_view(np.pad(profile, ((0, 0), (7, 7)), "wrap"), 15, axis=1)
    ridges = profile - np.median(around, axis=2)
    sizes = np.linalg.norm(ridges, axis=0)
    at_edge, inside = sizes[[-2, -1, 0, 1]].max(), sizes[_NEAR:-_NEAR].max()
    first, last = ridges[:, :2].mean(), ridges[:, -2:].mean()
    is_bevel = first * last < 0 and min(abs(first), abs(last)) > 0.2 * abs(first - last)
    is_like_others = inside / 2.5 < at_edge < 2 * inside
    is_dark = min(first, last) < -_JOINT_DARKNESS * profile.mean()
    detail = gaussian_blur(lines, 1, axes=1) - tones
    # A line by chance is no stronger than the detail along it.
    is_line = at_edge > max(1.2 * np.linalg.norm(detail[:, [-1, 0]].std(axis=(1, 2))), 2 * _UNSEEN)
    jumps = np.sqrt(np.square(detail - np.roll(detail, 1, 1)).mean(axis=2).sum(axis=0))
    is_even = jumps[0] < 1.25 * jumps[1:].max()
    is_joint = is_line and (is_bevel or (is_even and (is_like_others or is_dark)))
    is_joint = is_joint or _is_one_of_a_grid(jumps)

    gap = 2 * _NEAR - 1 if is_joint else 1  # so that the step is taken from one side to the other
    steps = np.sqrt(np.square(tones - np.roll(tones, gap, 1)).mean(axis=2).sum(axis=0))
    step = steps[gap // 2] / (steps[gap:].max(initial=0) + _UNSEEN)
    return Evidence(
        broken=0 if is_joint else _brokenness(lines - tones, own, _away_from_joints(profile)),
        unlike=float(_unlikeness(detail, 1)[0]),
        jump=float(jumps[0] / (np.quantile(jumps[1:], 0.9) + _UNSEEN)),
        step=float(step),
        line=float(at_edge / (inside + 3 * _UNSEEN)) if is_line and not is_joint else 0,
        vignette=_vignette(profile.mean(axis=0)),
    )


def _is_one_of_a_grid(jumps: Array) -> bool:
    """Whether jumps like the edge's divide the picture evenly, as between slabs that butt."""
    near = np.max([np.roll(jumps, step) for step in (-1, 0, 1)], axis=0)
    for count in range(2, max(len(jumps) // 12, min(len(jumps) // 6, 17))):
        lines = np.rint(np.arange(count) * len(jumps) / count).astype(int)
        weak = np.sort(near[lines[1:]])[(count - 1) // 4]
        if weak > max(0.4 * jumps[0], _UNSEEN):
            others = np.sort(np.delete(jumps, np.add.outer(lines, np.arange(-2, 3))))
            if weak > 1.4 * others[len(others) * 19 // 20]:
                return True
    return False


def _away_from_joints(profile: Array) -> Array:
    """The lines inside that compare fairly with the edge. Detail ends at a joint, by design."""
    steps = np.linalg.norm(profile - np.roll(profile, 1, 1), axis=0)
    is_joint = steps > 3 * steps[:2].max() + 3 * steps[-1] + 10 * _UNSEEN
    is_near = is_joint | np.roll(is_joint, 1) | np.roll(is_joint, -1)
    is_near[0] = True
    return ~is_near if is_near.mean() < 0.7 else np.arange(len(steps)) > 0


def _brokenness(detail: Array, own: Array, is_fair: Array) -> float:
    """From correlations, on which uneven light has no effect."""
    excess = room = 0.0
    for sigma in 0.5, 2:
        smooth = gaussian_blur(detail, sigma, axes=1)
        steps = _unlikeness(smooth, 1)
        fair = steps * is_fair
        usual = max(*fair[1:_NEAR], *fair[1 - _NEAR :], np.quantile(steps[is_fair], 0.98))
        excess += steps[0] - usual
        room += max(np.median(_unlikeness(smooth, len(steps) // 5)) - usual, 0) + 0.05
    steps = _unlikeness(own - gaussian_blur(own, 12, axes=1), 1)[1:]
    usual = np.delete(steps, len(steps) // 2).max()
    return float((excess + steps[len(steps) // 2] - usual) / (room + max(1 - usual, 0) / 2))


def _unlikeness(detail: Array, gap: int) -> Array:
    """For each line, 0 if it equals the one `gap` before it, and about 1 if they are unrelated."""
    energy = np.einsum("cnl,cnl->n", detail, detail)
    products = np.einsum("cnl,cnl->n", detail, np.roll(detail, gap, 1))
    total = energy + np.roll(energy, gap)
    return (total - 2 * products) / (total + 2 * detail.shape[2] * _UNSEEN**2)


def _vignette(profile: Array) -> float:
    bowl = np.linspace(-1, 1, len(profile)) ** 2
    slope, middle = np.polyfit(bowl, profile, 1)
    is_steady = np.var(slope * bowl) > 0.7 * profile.var()
    return float(-slope / middle) if is_steady and middle > _UNSEEN else 0
