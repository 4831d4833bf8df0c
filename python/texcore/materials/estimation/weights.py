"""The fitted weights that turn cues into maps. benchmarks/fit_estimator.py fits them again."""

from __future__ import annotations

import json
import math
from functools import cache
from pathlib import Path
from typing import NamedTuple

from texcore.materials.estimation.cues import Terms
from texcore.runtime.types import Array

FILE = Path(__file__).with_suffix(".json")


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
