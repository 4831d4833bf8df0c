"""Gives planes an exemplar's power in each broad band, and leaves their structure alone."""

from __future__ import annotations

import numpy as np

from texcore.imageops.periodic import periodic_component
from texcore.runtime.forks import postponing_forks
from texcore.runtime.threads import threads_worth
from texcore.runtime.types import Array, Shape

BANDS = 16  # from frequency zero to the highest along each axis, or fewer for small images
_SMOOTHING = 0.5  # in bands
_MOST_GAIN = 4
_VALUES_AT_A_TIME = 2**20  # large planes go one by one, to stay nearer the cache


class SmoothSpectrum:
    """An exemplar's mean power in a grid of frequency bands, for outputs of one shape.

    The grid covers negative frequencies too, or it could not tell one diagonal from the other.
    Outputs that are not tileable are mirrored at their edges, so opposite edges do not mix.
    """

    def __init__(self, exemplar: Array, shape: Shape, tileable: bool, threads: int = 1) -> None:
        self._shape, self._tileable = shape, tileable
        self._threads = threads_worth(len(exemplar) * shape[0] * shape[1], threads)
        self.bands = max(min(BANDS, *(side // 2 for side in (*shape, *exemplar.shape[1:]))), 1)
        periodic = periodic_component(exemplar)
        # The periodic component lacks the exemplar's broad shading, but a tile is measured whole.
        # Left out, that contrast would come back as speckle when the tile's histogram is matched.
        lost = np.maximum(exemplar.var(axis=(1, 2)) - periodic.var(axis=(1, 2)), 0)
        shading = lost * exemplar[0].size if tileable else 0
        self._wanted = self._power(self._transform(periodic), exemplar.shape[2], shading)

    def imposed_on(self, planes: Array) -> Array:
        """Amplify or damp each band of the planes towards the exemplar's power. The mean stays."""
        result = np.empty_like(planes)
        step = max(_VALUES_AT_A_TIME // planes[0].size, 1)
        for part in (slice(first, first + step) for first in range(0, len(planes), step)):
            some = planes[part]
            spectrum = self._transform(some if self._tileable else periodic_component(some))
            gains = np.sqrt(self._wanted[part] / self._power(spectrum, self._shape[1]))
            gains = gains.clip(1 / _MOST_GAIN, _MOST_GAIN)
            if self._tileable:
                result[part] = self._filtered(spectrum, gains, 1, self._shape)
            else:
                result[part] = self._filtered_with_mirrors(some, gains)
        return result

    def with_missing_power(self, planes: Array, rng: np.random.Generator) -> Array:
        """Add noise to tileable planes in each band that has under half the exemplar's power."""
        have = self._power(self._transform(planes), self._shape[1])
        missing = np.sqrt(np.maximum(self._wanted - 2 * have, 0))
        noise = self._transform(rng.standard_normal(planes.shape, np.float32))
        return planes + self._filtered(noise, missing, 0, self._shape)

    def _transform(self, planes: Array) -> Array:
        from scipy.fft import rfft2

        with postponing_forks():
            return rfft2(planes, norm="ortho", workers=self._threads)

    def _filtered_with_mirrors(self, planes: Array, gains: Array) -> Array:
        from scipy.fft import next_fast_len

        reach = 2 * self.bands  # of a filter whose gains vary no faster than the bands
        height, width = self._shape
        rows, cols = (next_fast_len(side + 2 * reach, real=True) for side in self._shape)
        margins = (0, 0), (reach, rows - height - reach), (reach, cols - width - reach)
        spectrum = self._transform(np.pad(planes, margins, "symmetric"))
        result = self._filtered(spectrum, gains, 1, (rows, cols))
        result = result[:, reach : reach + height, reach : reach + width]
        return result + (planes - result).mean(axis=(1, 2), keepdims=True)

    def _filtered(self, spectrum: Array, gains: Array, at_zero: float, shape: Shape) -> Array:
        """The planes of a spectrum, after the bands' gains are interpolated to every frequency."""
        from scipy import fft

        for axis, cycles in ((2, fft.rfftfreq(shape[1])), (1, fft.fftfreq(shape[0]))):
            band, share = np.divmod(2 * self.bands * cycles - 0.5, 1)
            below, above = (gains.take(band.astype(int) + i, axis, mode="wrap") for i in (0, 1))
            above -= below
            above *= share.astype(np.float32).reshape((-1,) + (1,) * (2 - axis))
            gains = np.add(below, above, out=above)
        gains[:, 0, 0] = at_zero
        spectrum *= gains
        with postponing_forks():
            return fft.irfft2(spectrum, shape, norm="ortho", workers=self._threads)

    def _power(self, spectrum: Array, width: int, at_zero: Array | float = 0) -> Array:
        """The mean power in each band, blurred a little across bands. Negative bands come last."""
        from scipy.ndimage import gaussian_filter

        power = spectrum.real**2 + spectrum.imag**2
        power[:, 0, 0] = at_zero
        half = _band_means(power, 2 * self.bands)
        # A real image's transform omits the negative columns, which mirror the positive ones.
        mirrored = half[:, ::-1, (width - 1) // 2 : 0 : -1]
        whole = np.concatenate([half, mirrored], axis=2)
        power = _band_means(whole.swapaxes(1, 2), 2 * self.bands).swapaxes(1, 2)
        # Power falls steeply with frequency. That slope is taken out while smoothing, or the strong
        # low bands would swamp their neighbours.
        centres = np.arange(self.bands, dtype=np.float32) + 0.5
        squares = np.concatenate([centres, centres[::-1]]) ** 2
        slope = np.add.outer(squares, squares)
        smoothed = gaussian_filter(power * slope, (0, _SMOOTHING, _SMOOTHING), mode="wrap") / slope
        return smoothed + np.float32(1e-3)


def _band_means(power: Array, count: int) -> Array:
    """Average axis 1 over `count` equal bands. A frequency on the edge of two is shared by them."""
    if power.shape[1] == 1:
        return power.repeat(count, axis=1)
    length = power.shape[1]
    first, before = np.divmod(np.arange(count) * length / count + 0.5, 1)
    first = first.astype(int)
    cut = power[:, first] * before.astype(np.float32)[:, None]
    sums = np.add.reduceat(power, first, axis=1)
    return np.maximum(sums - cut + np.roll(cut, -1, axis=1), 0) * (count / length)
