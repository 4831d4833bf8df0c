"""What a picture shows of its surface's shape, and the fitted weights that turn it into maps.

Lengths are in pixels of a copy in which the photographed surface is about 512 pixels wide.
"""

from __future__ import annotations

import json
import math
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from texcore.elements.finding import elements_at
from texcore.elements.joints import Joints, joints_in
from texcore.elements.labels import depths_in
from texcore.elements.network import Seen, seen_by_network
from texcore.imageops.blurs import gaussian_blur, wide_blur
from texcore.imageops.regions import connectedness, labelled
from texcore.materials.estimation.filters import bordered, logarithm, slopes
from texcore.pixels.axes import Axes
from texcore.pixels.conversion import luminance
from texcore.runtime.types import Array

_SIGMAS = 0.8, 1.6, 3.2, 6.4, 13
_LEAST_CONTRAST = 0.01  # so that the noise of a flat colour is not taken for relief
_CLEAR_HUE_CHANGE = 0.1
_RIM = 16  # how far into the picture the network's own padding shows

FILE = Path(__file__).with_name("weights.json")  # benchmarks/fit_estimator.py writes it


class Terms(NamedTuple):
    """The planes whose weighted sum is a map. The `signed` ones may count either way up."""

    fixed: dict[str, Array]
    signed: dict[str, Array]


class Cues(NamedTuple):
    height: Terms
    roughness: Terms
    evidence: dict[str, float]  # for which way up the signed planes count
    contrast: float  # the planes have been divided by it
    joints: Joints


def cues_of(colours: Array, axes: Axes, threads: int = 1, given: Joints | None = None) -> Cues:
    """`colours` are (C, H, W) sRGB planes from 0 to 1."""

    def blurred(plane: Array, sigma: float) -> Array:
        return wide_blur(plane, sigma, axes)

    logs = logarithm(colours)
    light = luminance(logs)
    levels = [light, *(blurred(light, sigma) for sigma in _SIGMAS)]
    contrast = float((light - levels[4]).std()) + _LEAST_CONTRAST
    levels = [(level - light.mean()) / np.float32(contrast) for level in levels]
    tone, lines = levels[1] - levels[5], levels[1] - levels[3]
    down, across = slopes(bordered(levels[1], axes))
    edges = np.sqrt(np.hypot(down, across) + 0.05)

    hues = blurred(_hues(colours), 0.8)
    hue_changes = hues - blurred(hues, 13)
    shade, pigment = _shade_and_pigment(tone, hue_changes, hues - blurred(hues, 3.2), axes)
    seen = _seen_without_rim(colours, axes, threads)
    joints = given or joints_in(seen, axes)
    ids = elements_at(joints, light.shape, axes)
    stones, is_laid = _bodies(ids, axes), float(joints.has_elements)
    guess = seen.height * np.float32(contrast / (contrast + 0.02))  # a plain colour stays flat
    fine_guess, sunk = guess - blurred(guess, 1.5), blurred(seen.joints, 0.6)
    around_stones, rows = blurred(stones, 12), gaussian_blur(lines, 8, axes, axes=1)
    limited = np.tanh(tone) * shade

    height = Terms(
        {
            "light from above": 2 * down,
            "edges": 2 * (blurred(edges, 1.4) - blurred(edges, 5)),
            "pigment": 2 * pigment,
            "network": guess,
            "fine network": 3 * fine_guess,
            "laid network": is_laid * guess,
            "joints": -3 * is_laid * sunk,
            "stones": 3 * (stones - around_stones),
        },
        {
            **{f"band {n}": 2**n * (levels[n] - levels[n + 1]) * shade for n in range(5)},
            "limited tone": 4 * (blurred(limited, 2.8) - blurred(limited, 10)),
            "light from above": 2 * down,
            "broad light from above": 32 * slopes(bordered(levels[3], axes))[0],
        },
    )
    spread = np.float32(levels[0].std() + _LEAST_CONTRAST / contrast)
    roughness = Terms(
        {"brightness": levels[0] / spread, "detail": 3 * blurred(edges, 2), "stones": -2 * stones},
        {
            "brightness": levels[0] / spread,
            "smooth brightness": levels[2] / spread,
            "broad brightness": levels[5] / spread,
            "warmth": hues[0] / np.float32(hues[0].std() + 0.01),
        },
    )
    low, high = np.quantile(tone[::3, ::3], [0.35, 0.65])
    direction = float(np.log((down.std() + 1e-3) / (across.std() + 1e-3)))
    evidence = {
        "always": 1.0,
        "bright specks": _skew(levels[0] - levels[2]),
        "bright blotches": _skew(levels[2] - levels[5]),
        "bright network": _connectedness(tone) - _connectedness(-tone),
        "bright islands": np.log((labelled(tone > high)[1] + 5) / (labelled(tone < low)[1] + 5)),
        "bright rows": _skew(rows) * rows.std(),
        "pale joints": correlation(tone, sunk),
        "laid": is_laid,
        "warm lights": correlation(tone, hue_changes[0]),
        "green lights": correlation(tone, hue_changes[1]),
        "rows": rows.std() / (lines.std() + 1e-3),
        "level grain": direction,
        "any grain": abs(direction),
        "brightness": light.mean() + 0.7,
    }
    numbers = {name: float(value) for name, value in evidence.items()}
    return Cues(height, roughness, numbers, contrast, joints)


def _seen_without_rim(colours: Array, axes: Axes, threads: int) -> Seen:
    """The network raises a rim where a picture ends, so edges that do not wrap are mirrored."""
    top, left = (0 if wraps else _RIM for wraps in axes)
    padded = np.pad(colours, [(0, 0), (top, top), (left, left)], "symmetric")
    seen = seen_by_network(padded, math.sqrt(padded[0].size), axes, threads)
    rows, cols = colours.shape[1:]
    return Seen(*(plane[top : top + rows, left : left + cols] for plane in seen))


def _bodies(ids: Array, axes: Axes) -> Array:
    """A height of 0 in the joints, which rises over a rounded edge to 1 on each element."""
    if not ids.any():
        return np.ones(ids.shape, np.float32)
    depths = depths_in(ids > 0, axes)
    return wide_blur(1 - np.exp(-depths / np.clip(0.4 * depths.mean(), 1, 4)), 0.7, axes)


def _connectedness(plane: Array) -> float:
    """Random blotches only join up at half of the area, and a network of joints far sooner."""
    return connectedness(plane, 0.25)


def _hues(colours: Array) -> Array:
    """Red against blue, and green against both. Shade changes neither."""
    if len(colours) == 1:
        return np.zeros((2, *colours.shape[1:]), np.float32)
    red, green, blue = colours
    return np.array([red - blue, green - (red + blue) / 2]) * (3 / (red + green + blue + 0.1))


def _shade_and_pigment(tone: Array, broad: Array, fine: Array, axes: Axes) -> tuple[Array, Array]:
    """How far each change of tone is only shade, and the fine tone that the hues account for.

    Where the hue changes too, clearly or more than is usual here, a knot or a print is the cause.
    """
    change = wide_blur(np.square(broad).sum(axis=0), 2.5, axes)
    rarity = change / (3 * change.mean() + 2e-4)
    shade = 1 / ((1 + change / _CLEAR_HUE_CHANGE**2) * (1 + rarity * rarity))
    sample = np.array([*broad[:, ::2, ::2], tone[::2, ::2]]).reshape(3, -1)
    moments = np.einsum("an,bn->ab", sample, sample) / sample.shape[1]
    gains = np.linalg.solve(moments[:2, :2] + 1e-4 * np.eye(2), moments[:2, 2])
    return shade, np.einsum("c,chw->hw", gains.astype(np.float32), fine) * shade


def _skew(plane: Array) -> float:
    values = plane - plane.mean()
    return float(np.tanh(np.mean(values * values * values) / (values.std() ** 3 + 1e-6)))


def correlation(first: Array, second: Array) -> float:
    a, b = first - first.mean(), second - second.mean()
    return float(np.mean(a * b) / (a.std() * b.std() + 1e-6))


class Weights(NamedTuple):
    fixed: dict[str, float]
    signed: dict[str, float]
    evidence: dict[str, float]

    def sign(self, evidence: dict[str, float]) -> float:
        """From 1, if the signed planes surely count as they are, to -1 if surely upside down."""
        return math.tanh(sum(weight * evidence[name] for name, weight in self.evidence.items()))

    def sum_of(self, terms: Terms, sign: float) -> Array:
        total = 0 * next(iter(terms.signed.values()))
        for planes, weights, gain in (
            (terms.fixed, self.fixed, 1),
            (terms.signed, self.signed, sign),
        ):
            for name, plane in planes.items():
                total += gain * weights[name] * plane
        return total


@cache
def fitted(role: str) -> Weights:
    """For "height" or "roughness"."""
    return Weights(**json.loads(FILE.read_bytes())[role])
