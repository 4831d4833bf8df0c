"""What a mask asks for, and how far the materials may move its border."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore.imageops.blurs import wide_blur
from texcore.imageops.resampling import resized
from texcore.pixels.axes import Axes
from texcore.runtime.types import Array, Shape

_NARROW = 0.35, 0.55  # halving a blur changes a straight border by 0.32 at most
_LEAST_SIGMA = 0.6  # pixels


class Paint(NamedTuple):
    coverage: Array  # (H, W), from 0 to 1
    wraps: Axes

    @classmethod
    def of(cls, coverage: Array) -> Paint:
        """It wraps where its opposite edges differ no more than its neighbouring lines do."""
        wraps = []
        for lines in coverage, coverage.T:
            steps = np.abs(np.diff(lines.take([-2, -1, 0, 1], 0, mode="wrap"), axis=0)).sum(axis=1)
            wraps.append(bool(steps[1] <= steps[0] + steps[2] + 1))
        return cls(coverage, Axes(*wraps))

    def at(self, shape: Shape) -> Array:
        if self.coverage.shape == shape:
            return self.coverage
        return resized(self.coverage[None], shape, self.wraps)[0].clip(0, 1)

    def loosened(self, shape: Shape, sigma: float) -> Array:
        """From -1 to 1, with borders spread over about `sigma`, or less round a narrow stroke."""
        from scipy.ndimage import maximum_filter

        sharp, reach = 2 * self.at(shape) - 1, round(4 * sigma) | 1
        loose = wider = wide_blur(sharp, sigma, self.wraps)
        while wider is not sharp:
            sigma /= 2
            finer = wide_blur(sharp, sigma, self.wraps) if sigma > _LEAST_SIGMA else sharp
            is_narrow = np.interp(np.abs(finer - wider), _NARROW, (0, 1)).astype(np.float32)
            loose, wider = loose + is_narrow * (np.clip(2 * finer, -1, 1) - loose), finer
        # Along its middle, a stroke of any width is as strong as it was painted.
        modes = ["wrap" if wraps else "reflect" for wraps in self.wraps]
        peaks = [maximum_filter(each, reach, mode=modes) for each in (sharp, loose)]
        return (loose + (peaks[0] - peaks[1]).clip(0) * sharp.clip(0)).clip(-1, 1)

    def with_hairlines(self, cover: Array, planned: Shape) -> Array:
        """Put back the strokes that are too thin to be seen at the size of the plan."""
        if planned == cover.shape:
            return cover
        sharp = self.at((len(cover), cover.shape[1]))
        seen = resized(self.at(planned)[None], cover.shape, self.wraps)[0]
        return np.where(np.abs(sharp - seen) > 0.5, np.rint(sharp), cover)
