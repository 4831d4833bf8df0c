"""The regular pattern of a surface, and the search for its repeats and its lines."""

from __future__ import annotations

from itertools import combinations
from typing import Literal, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from texcore.imageops.blurs import gaussian_blur, weighted_blur, wide_blur
from texcore.imageops.filters import gradients
from texcore.imageops.resampling import interpolated, shrunk_planes
from texcore.runtime.types import Array

_LEAST_OVERLAP = 0.2
_LEAST_CORRELATION = 0.22
_LEAST_PROMINENCE = 0.12  # of a repeat over the correlation halfway there
_CANDIDATES = 40
_EXEMPLAR_SIDE, _EXACT = 128, 0.4  # the size at which to look, and the correlation to ask for
_STREAKY = 2.3

_MOST_WAVES, _LEAST_CYCLES, _LEAST_WAVELENGTH = 8, 3, 5
_PEAK, _LEAST_WAVE = 20, 0.004  # over the power nearby, and as a share of all the detail


class Pattern(NamedTuple):
    """What must stay in step when a surface is rearranged.

    A "lattice" repeats, in two directions or in one. "rows" have straight joints at uneven
    distances. A "grain" has a direction, but no joints.
    """

    kind: Literal["lattice", "rows", "grain", "nothing"] = "nothing"
    frequencies: Array = np.empty((0, 2))  # a lattice's one or two, in cycles a pixel
    periods: Array = np.zeros(2)  # a lattice's, down and across, or 0 where it has none
    axis: int = 0  # the one that crosses the rows or the grain

    @property
    def vectors(self) -> Array | None:
        """The translations under which a lattice repeats."""
        return np.linalg.pinv(self.frequencies).T if self.kind == "lattice" else None

    def in_pixels_of(self, size: Array) -> Pattern:
        return self._replace(frequencies=self.frequencies * size, periods=self.periods / size)


class Repeat(NamedTuple):
    """Two translations under which a surface repeats, or for rows the one that crosses them."""

    vectors: Array  # (2, 2) or (1, 2)
    strength: float  # the correlation under them


def detail(grey: Array, weights: Array, fine: float = 0.7, coarse: float = 8) -> Array:
    """The pattern without its light: a band of frequencies, divided by its local contrast."""
    band = (gaussian_blur(grey, fine) - weighted_blur(grey, weights, coarse)) * weights
    contrast = np.sqrt(np.maximum(weighted_blur(band * band, weights, 2 * coarse), 0))
    return band / (contrast + 0.3 * contrast.mean() + 1e-4)


def pattern_planes(grey: Array, weights: Array) -> Array:
    """Brightness and edges. Slabs may be alike only in their joints, whatever the joints' shade."""
    brightness = detail(grey, weights)
    edges = detail(np.hypot(*gradients(brightness)), weights * (weights > 0), 1.2, 12)
    return np.array([brightness, edges])


def fast_length(least: float) -> int:
    """A length of at least this many values whose Fourier transform is quick."""
    return min(m * 2 ** max(int(np.ceil(np.log2(least / m))), 1) for m in (1, 3, 5, 9, 15))


class Autocorrelation:
    """Normalised by the overlap at each shift."""

    def __init__(self, planes: Array, weights: Array) -> None:
        size = tuple(fast_length(1.58 * side) for side in weights.shape)
        power = np.abs(np.fft.rfft2(np.array([*planes, weights], np.float32), size)) ** 2
        sums, overlap = np.fft.fftshift(np.fft.irfft2([power[:-1].sum(0), power[-1]], size), (1, 2))
        self.centre = np.array(size) // 2
        means = sums / np.maximum(overlap, 1)
        self.values = means / (means[tuple(self.centre)] + 1e-12)
        self.values[overlap < _LEAST_OVERLAP * overlap.max()] = 0
        for axis, lines in enumerate((self.values, self.values.T)):
            lines[
                np.abs(np.arange(size[axis]) - self.centre[axis]) > 0.58 * weights.shape[axis]
            ] = 0

    def at(self, shifts: Array) -> Array:
        return interpolated(self.values[None], shifts + self.centre + 0.5)[..., 0]

    def prominence(self, shifts: Array) -> Array:
        """Low for a point on a ridge, and for twice a true repeat."""
        return self.at(shifts) - self.at(shifts / 2)

    def peaks(self) -> Array:
        """The strongest of one half, to a fraction of a pixel."""
        values = self.values
        found = np.argwhere(values[1:-1, 1:-1] > _LEAST_CORRELATION / 2) + 1
        for step in ((0, 1), (1, 0), (1, 1), (1, -1)):
            around = np.maximum(values[*(found + step).T], values[*(found - step).T])
            found = found[values[*found.T] >= around]
        shifts = (found - self.centre).astype(float)
        shifts = shifts[(shifts @ [1e3, 1] > 0) & (np.hypot(*shifts.T) > 3.5)]
        shifts = shifts[self.prominence(shifts) > _LEAST_PROMINENCE / 2]
        ranks = self.at(shifts) * np.hypot(*shifts.T) ** -0.25
        shifts = shifts[np.argsort(-ranks, kind="stable")[:_CANDIDATES]]
        before, at, after = (self.at(shifts[:, None] + i * np.eye(2)) for i in (-1, 0, 1))
        return shifts + (before - after) / np.minimum(2 * (before - 2 * at + after), -1e-9)


def find_cell(correlation: Autocorrelation) -> Repeat | None:
    peaks = correlation.peaks()
    if len(peaks) < 2:
        return None
    first, second = peaks[np.array(list(combinations(range(len(peaks)), 2))).T]
    second = second * np.where(np.sum(first * second, axis=1) < 0, -1, 1)[:, None]
    sides = np.array([first, second, first - second])
    areas = np.abs(first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0])
    strengths, prominences = correlation.at(sides).min(0), correlation.prominence(sides).min(0)
    is_cell = areas > 0.6 * np.hypot(*first.T) * np.hypot(*second.T)
    is_cell &= (strengths > _LEAST_CORRELATION) & (prominences > _LEAST_PROMINENCE)
    if not is_cell.any():
        return None
    best = np.argmax(is_cell * strengths * (areas + 1) ** -0.1)
    shortest = np.argsort(np.hypot(*sides[:, best].T), kind="stable")[:2]
    return Repeat(sides[shortest, best], float(strengths[best]))


def find_direction(plane: Array) -> tuple[Array, float]:
    """The unit vector across the strongest straight lines, and how far they stand out."""
    size = [fast_length(side) for side in plane.shape]
    taper = np.outer(*(np.hanning(side + 2)[1:-1] ** 0.5 for side in plane.shape))
    power = np.abs(np.fft.rfft2((plane * taper).astype(np.float32), size)) ** 2
    down, across = np.broadcast_arrays(np.fft.fftfreq(size[0])[:, None], np.fft.rfftfreq(size[1]))
    frequency = np.hypot(down, across)
    kept = (frequency > 0.03) & (frequency < 0.4)
    bins = np.rint(np.degrees(np.arctan2(down, across))[kept] * 4).astype(int) % 720
    sums, counts = (
        gaussian_blur(np.bincount(bins, values, 720), 3, True, axes=1)
        for values in ((power * frequency**2)[kept], np.ones(len(bins)))
    )
    energy = sums / (counts + 1e-9)
    best = int(np.argmax(energy))
    nearby = energy[(best + np.r_[-100:-40, 40:100]) % 720].mean()
    angle = np.radians(best / 4)
    # Chevrons have two sets of lines that are neither parallel nor square, and neither is level.
    slanted = energy[(best + np.r_[80:300, 420:640]) % 720].max()
    if slanted > 0.5 * energy[best] and 40 < best % 360 < 360 - 40:
        nearby = slanted
    return np.array([np.sin(angle), np.cos(angle)]), float(energy[best] / (nearby + 1e-12))


def find_rows(correlation: Autocorrelation, normal: Array) -> Repeat | None:
    """The spacing of rows that lie across the unit vector `normal`."""
    lengths = np.arange(3.5, max(correlation.centre.min() / 2.5, 4), 0.25)  # fewer repeat by chance
    # A little way along the rows, only the rows themselves still match.
    along = np.array([-6, -3, 3, 6])[:, None, None] * normal[::-1] * (1, -1)
    shifts = lengths[:, None] * normal
    values, halfway = (correlation.at(at + along).mean(axis=0) for at in (shifts, shifts / 2))
    nearby = sliding_window_view(np.pad(values, 4, "edge"), 9).max(axis=1)
    is_repeat = (values == nearby) & (values - halfway > _LEAST_PROMINENCE)
    is_repeat &= values > _LEAST_CORRELATION / 2
    if not is_repeat.any():
        return None
    best = np.argmax(is_repeat * values * lengths**-0.3)
    return Repeat(shifts[best][None], float(values[best]))


def exact_lattice(grey: Array) -> Pattern:
    """The lattice of an exemplar that repeats as it lies, as tiles or a print do."""
    if min(grey.shape) < 16:
        return Pattern()
    factor = max(min(round(np.sqrt(grey.size) / _EXEMPLAR_SIDE), min(grey.shape) // 16), 1)
    grey = shrunk_planes(grey[None], factor)[0]
    everywhere = np.ones_like(grey)
    band = grey - weighted_blur(grey, everywhere, min(grey.shape) / 10)
    cell = find_cell(Autocorrelation(band[None], everywhere))
    if cell is None or cell.strength < _EXACT:
        return Pattern()
    return Pattern("lattice", np.linalg.inv(cell.vectors * factor).T)


def is_streaky(grey: Array, axis: int) -> bool:
    """Whether the finest detail changes far more along this axis than across it, as wood's does."""
    crossing, following = (np.abs(np.diff(grey, axis=a)).sum() for a in (axis, 1 - axis))
    return bool(crossing > _STREAKY * following)


def fine_structure(planes: Array) -> Array:
    """Planes of equal contrast that hold the joints and the fine detail, but no broad tone."""
    detail = planes - wide_blur(planes, np.sqrt(planes[0].size) / 32, True)
    return detail / (detail.std(axis=(1, 2), keepdims=True) + np.float32(1e-4))


def tile_waves(structure: Array) -> tuple[Array, Array]:
    """The strongest waves' cycles down and across the tile, and their shares of its variance."""
    sides = np.array(structure.shape[1:])
    power = (np.abs(np.fft.fft2(structure)) ** 2).sum(axis=0)
    power /= power.sum() + 1e-9
    cycles = (np.moveaxis(np.indices(power.shape), 0, 2) + sides // 2) % sides - sides // 2
    nearby = np.exp(gaussian_blur(np.log(power + 1e-9), 2.5, True))
    is_wave = (power > _PEAK * nearby) & (power > _LEAST_WAVE) & (cycles @ (sides[1], 1) > 0)
    # Uneven courses put weaker peaks beside the true one, which would pin each patch to its row.
    around = [np.roll(power, np.subtract(step, 1), (0, 1)) for step in np.ndindex(3, 3)]
    is_wave &= power >= np.max(around, axis=0)
    is_wave &= np.linalg.norm(cycles, axis=2) >= _LEAST_CYCLES
    is_wave &= (np.abs(cycles) * _LEAST_WAVELENGTH <= sides).all(axis=2)
    strongest = np.argsort(-power[is_wave], kind="stable")[:_MOST_WAVES]
    return cycles[is_wave][strongest], 2 * power[is_wave][strongest]


def count_of_rows(grey: Array, axis: int) -> int:
    """How often rows repeat along an axis, or 0 if they are of uneven width."""
    cycles, _ = tile_waves(fine_structure(grey[None]))
    counts = np.abs(cycles[cycles[:, 1 - axis] == 0, axis])
    return int(counts.min()) if len(counts) and not (counts % counts.min()).any() else 0
