"""Softening the borders in label planes."""

from __future__ import annotations

import math

from texcore.imageops.blurs import wide_blur
from texcore.runtime.types import Array


def softened(planes: Array, radius: int, tileable: bool, threads: int = 1) -> Array:
    """A blur that spreads a border over about this radius twice, and over a pixel at least."""
    return wide_blur(planes, math.sqrt(2 * max(radius * (radius + 1), 2)), tileable, threads)
