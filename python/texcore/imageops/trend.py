"""Trends: how a landscape, or a wall with a damp foot, changes from one side to the other."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.resampling import shrunk
from texcore.options.common import Trending
from texcore.pixels.axes import Axes
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array

log = logging.getLogger("texcore")

NAMES = "vertical", "horizontal"
_SIDE = 64  # of the copy that is judged, whose blur is then one pixel
_LEAST_SIDE = 48
# These part six landscapes from 150 textures and scans, some of which have broad stripes.
_LEAST_EXPLAINED = 0.4  # of the blurred picture's variance
_LEAST_OVERALL = 0.33  # of the sharp picture's, since a fine grain blurs to almost nothing


class Trend(NamedTuple):
    """The axis along which each part of the output comes from the same part of the exemplar."""

    axis: int | None = None

    @classmethod
    def named(cls, name: str) -> Trend:
        return cls(NAMES.index(name) if name in NAMES else None)

    @classmethod
    def chosen(cls, asked: str | None, images: Sequence[Array], tuned: bool, wraps: Axes) -> Trend:
        """From the option `trend`. Several exemplars must all show the same one."""
        asked = None if asked is None else Trending.trend.checked(asked)
        if asked == "auto" or (asked is None and tuned):
            found = {trend_in(image) for image in images}
            return found.pop().unless_it(wraps) if len(found) == 1 else cls()
        trend = cls.named(asked or "none")
        if trend != trend.unless_it(wraps):
            other = NAMES[1 - NAMES.index(trend.name)]
            raise InputError(
                f"a {asked} trend cannot be followed in a direction that tiles: set axes to "
                f"{other!r}, or leave out trend"
            )
        return trend

    def unless_it(self, wraps: Axes) -> Trend:
        return Trend() if self.axis is not None and wraps[self.axis] else self

    def __bool__(self) -> bool:
        return self.axis is not None

    @property
    def name(self) -> str:
        return "none" if self.axis is None else NAMES[self.axis]

    def ramp(self, shape: Sequence[int]) -> Array:
        """(H, W): each pixel's place along the trend, from 0 to 1."""
        assert self.axis is not None
        places = (np.arange(shape[self.axis], dtype=np.float32) + 0.5) / shape[self.axis]
        return np.broadcast_to(np.expand_dims(places, 1 - self.axis), (shape[0], shape[1]))


def trend_in(image: Array) -> Trend:
    """A vertical one, if a cubic curve through the mean colours of the rows explains the picture.

    A change from left to right is more often the light or a grain, so it has to be asked for.
    """
    if min(image.shape[:2]) < _LEAST_SIDE:
        return Trend()
    step = max(min(image.shape[:2]) // (2 * _SIDE), 1)
    # Quartered, so that the range of the largest floats cannot overflow.
    sharp = np.nan_to_num(np.atleast_3d(image)[::step, ::step].astype(np.float64)) / 4
    sharp = ((sharp - sharp.min()) / (np.ptp(sharp) or 1)).astype(np.float32)
    small = shrunk(np.ascontiguousarray(sharp), max(min(sharp.shape[:2]) // _SIDE, 1))
    blurred = gaussian_blur(np.moveaxis(small, 2, 0), np.sqrt(small[..., 0].size) / _SIDE)
    explained = _explained(blurred.mean(axis=2))
    share = explained / (blurred.var(axis=(1, 2)).sum() + 1e-9)
    overall = explained / (sharp.var(axis=(0, 1)).sum() + 1e-9)
    log.info("trend: it explains %.2f of the blurred picture, and %.2f of all", share, overall)
    return Trend(0) if share > _LEAST_EXPLAINED and overall > _LEAST_OVERALL else Trend()


def _explained(means: Array) -> float:
    """The variance of the cubics that fit these (C, N) means best."""
    powers = np.vander(np.linspace(-1, 1, means.shape[1]), 4)
    fitted = powers @ np.linalg.lstsq(powers, means.T, rcond=None)[0]
    return float(fitted.var(axis=0).sum())


NO_TREND = Trend()
