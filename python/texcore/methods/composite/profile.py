"""The colour of each subtexture along a trend, such as a sky that pales toward the horizon.

Pair statistics are the same everywhere in a label, so they would draw that as bands or blotches.
The profile is taken out before they are learned, and put back after the fill.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.trend import Trend
from texcore.pixels.axes import NO_AXES, Axes
from texcore.runtime.types import Array

STEPS = 64
_SMOOTHING = 1.5  # steps
_BORDER_SIGMA = 0.6  # pixels
_FADE = 0.2  # of the length along the trend
_ALIKE = 40  # levels of 255


class Profile(NamedTuple):
    trend: Trend
    colours: Array  # (K, STEPS, C)
    means: Array  # (K, C), for an output that does not follow the trend

    @classmethod
    def of(cls, trend: Trend, planes: Array, labels: Array) -> Profile:
        count, steps = int(labels.max()) + 1, np.arange(STEPS)
        cells = (
            labels.astype(int) * STEPS + (trend.ramp(labels.shape) * STEPS).astype(int)
        ).ravel()
        sums = [np.bincount(cells, plane.ravel(), count * STEPS) for plane in planes]
        totals = np.stack(sums, axis=1).reshape(count, STEPS, -1)
        sizes = np.bincount(cells, minlength=count * STEPS).reshape(count, STEPS, 1)
        # The long tails give a label its nearest colour where the exemplar does not have it.
        window = (1 + ((steps[:, None] - steps) / _SMOOTHING) ** 2 / 7) ** -4
        colours = (window @ totals) / (window @ sizes)
        means = totals.sum(axis=1) / sizes.sum(axis=1)
        return cls(trend, colours.astype(np.float32), means.astype(np.float32))

    def over(self, labels: Array, followed: Trend, wraps: Axes = NO_AXES) -> Array:
        """(C, H, W) planes."""
        if followed != self.trend:
            colours = self.means[labels]
        elif self.trend.axis == 0:
            colours = self._down(labels, wraps.horizontal)
        else:
            colours = self._down(labels.T, wraps.vertical).swapaxes(0, 1)
        return gaussian_blur(np.moveaxis(colours, 2, 0), _BORDER_SIGMA, wraps)

    def _down(self, labels: Array, wraps: bool) -> Array:
        """(H, W, C). Along a row, labels of nearly one colour fade into each other."""
        from scipy import ndimage

        rows = np.arange(len(labels))
        places = ((rows + 0.5) * STEPS / len(rows) - 0.5).clip(0, STEPS - 1)
        before = np.minimum(places.astype(int), STEPS - 2)
        first, second = self.colours[:, before], self.colours[:, before + 1]
        at_rows = first + (places - before).astype(np.float32)[:, None] * (second - first)
        sums = np.zeros((*labels.shape, at_rows.shape[2]), np.float32)
        weights = np.full((*labels.shape, 1), 1e-6, np.float32)
        width, mode = round(_FADE * len(rows)) | 1, "wrap" if wraps else "reflect"
        for label, colours in enumerate(at_rows):
            near = (labels == label).astype(np.float32)
            for _ in range(2):
                near = ndimage.uniform_filter1d(near, width, axis=1, mode=mode)
            likeness = np.exp(-(np.square((at_rows - colours) / _ALIKE).mean(axis=2) ** 2))
            weight = (near.clip(0) * likeness[labels, rows[:, None]])[..., None]
            sums += weight * colours[:, None]
            weights += weight
        return sums / weights
