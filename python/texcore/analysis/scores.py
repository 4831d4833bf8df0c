"""Figures that compare an image with its exemplar. They take the arrays of `on_one_scale`."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from texcore.imageops.resampling import shrunk
from texcore.runtime.threads import in_threads
from texcore.runtime.types import Array

MEANINGS = {
    "copied": "Share of patches found verbatim in the exemplar: 1 is all copied, 0 all new.",
    "nearly_copied": "Share of 32x32 blocks that correlate above 0.9 with the exemplar somewhere.",
    "nearest_distance": "Mean difference from the nearest patch, in % of the exemplar's contrast.",
    "coverage": "Share of the exemplar in effective use: low when a few parts are repeated.",
    "sharpness": "Detail relative to the exemplar's: below 1 is blur, and above 1 noise or seams.",
    "colour_distance": "Distance between the colour histograms, in % of the exemplar's spread.",
    "spectrum_distance": "Distance between the power spectra, in decibels.",
    "patch_distance": "Distance between the distributions of patches at three scales, in %.",
    "wrap_seam": "Ratio of the step between opposite edges to the 99th percentile of inner steps.",
    "tiles": "Whether the image repeats without a seam: wrap_seam is at most 1.2.",
}
LARGEST_HIDDEN_SEAM = 1.2

_FLAT = 1e-5  # less contrast than this share of the range counts as none, to keep ratios finite
_SAMPLES, _DIRECTIONS, _QUANTILES = 20_000, 128, np.arange(1, 200) / 200
_PATCH, _SCALES = 7, 3
_WINDOW, _WINDOWS_A_SIDE = 32, 20


def on_one_scale(exemplar: Array, image: Array) -> tuple[Array, Array]:
    """Return both as (H, W, C) float32, on a scale that does not depend on their type.

    The exemplar's mean colour is subtracted, and the result divided by their joint range.
    """
    low = min(float(exemplar.min()), float(image.min()))
    high = max(float(exemplar.max()), float(image.max()))
    half_range = (high / 2 - low / 2) or 1.0  # the whole range can overflow
    theirs, ours = (
        np.divide(np.atleast_3d(x), half_range, dtype=np.float64) for x in (exemplar, image)
    )
    mean = theirs.mean(axis=(0, 1))
    for values in (theirs, ours):
        values -= mean
        values /= 2
    return theirs.astype(np.float32, order="C"), ours.astype(np.float32, order="C")


def contrast(exemplar: Array) -> float:
    """The root of the channels' mean variance."""
    return max(float(np.sqrt(np.mean(exemplar**2, dtype=np.float64))), _FLAT)


def coverage(usage: Array) -> float:
    """The share of the exemplar which, used evenly, would have the same entropy."""
    shares = usage[usage > 0] / usage.sum(dtype=np.float64)
    return min(float(np.exp(-np.sum(shares * np.log(shares)))) / usage.size, 1.0)


def steps_of(image: Array) -> list[Array]:
    """For each axis, the mean squared difference between each line of pixels and the next.

    The last entry compares the last line with the first, as they meet when the image is tiled.
    """
    steps = []
    for axis, kept in enumerate("yx"):
        change = np.diff(image, axis=axis, append=image.take([0], axis))
        total = np.einsum(f"yxc,yxc->{kept}", change, change).astype(np.float64)
        steps.append(total * len(total) / image.size)
    return steps


def sharpness(exemplar_steps: list[Array], image_steps: list[Array]) -> float:
    theirs, ours = (
        max(sum(float(lines[:-1].mean()) for lines in steps if len(lines) > 1), _FLAT**2)
        for steps in (exemplar_steps, image_steps)
    )
    return ours / theirs


def wrap_seam(image_steps: list[Array]) -> float:
    """The step across the image's edges, relative to the 99th percentile of the steps inside."""
    seams = [
        float(lines[-1] / max(np.quantile(lines[:-1], 0.99), _FLAT**2))
        for lines in image_steps
        if len(lines) > 1
    ]
    return max(seams, default=0.0)


def colour_distance(exemplar: Array, image: Array, threads: int) -> float:
    return _sliced_wasserstein(exemplar, image, 1, threads, seed=0)


def patch_distance(exemplar: Array, image: Array, threads: int) -> float:
    by_scale = []
    for scale in range(_SCALES):
        shortest = min(*exemplar.shape[:2], *image.shape[:2])
        side = min(_PATCH, shortest)
        by_scale.append(_sliced_wasserstein(exemplar, image, side, threads, seed=scale))
        if shortest < 2 * _PATCH:
            break
        exemplar, image = _halved(exemplar), _halved(image)
    return float(np.mean(by_scale))


def spectrum_distance(exemplar: Array, image: Array) -> float:
    """The root mean square, over frequencies, of the ratio of powers in decibels."""
    side = min(_WINDOW, *exemplar.shape[:2], *image.shape[:2])
    theirs, ours = _power(exemplar, side), _power(image, side)
    floor = max(1e-4 * theirs.mean(), _FLAT**2)  # hides frequencies too faint to see
    return float(np.sqrt(np.mean((10 * np.log10((ours + floor) / (theirs + floor))) ** 2)))


def _power(image: Array, side: int) -> Array:
    """Estimate the power spectrum by Welch's method, so that any sizes can be compared."""
    windows = sliding_window_view(image, (side, side), axis=(0, 1))
    rows, cols = (
        np.linspace(0, count - 1, min(_WINDOWS_A_SIDE, 1 + 4 * count // side)).astype(int)
        for count in windows.shape[:2]
    )
    chosen = windows[rows[:, None], cols]
    taper = np.hanning(side + 2)[1:-1].astype(np.float32)
    chosen -= chosen.mean(axis=(0, 1, 3, 4), keepdims=True, dtype=np.float64)
    spectra = np.fft.rfft2(chosen * np.outer(taper, taper))
    return np.asarray(np.mean(np.abs(spectra) ** 2, axis=(0, 1, 2), dtype=np.float64)) / side**2


def _sliced_wasserstein(exemplar: Array, image: Array, side: int, threads: int, seed: int) -> float:
    """The distance between two distributions of patches, in percent of the exemplar's spread.

    The random directions have a fixed seed, so that the scores of different images compare.
    """
    rng = np.random.default_rng(seed)
    directions = rng.standard_normal((_DIRECTIONS, image.shape[2] * side**2), np.float32)
    theirs, ours = in_threads(
        lambda pixels: _quantiles(directions, _patches(pixels, side, seed)),
        (exemplar, image),
        threads,
    )
    gaps = np.abs(ours - theirs).mean(axis=1)
    return 100 * float(np.mean(gaps / np.maximum(theirs.std(axis=1), _FLAT)))


def _patches(image: Array, side: int, seed: int) -> Array:
    windows = np.moveaxis(sliding_window_view(image, (side, side), axis=(0, 1)), 2, -1)
    count = windows.shape[0] * windows.shape[1]
    chosen = np.random.default_rng(seed).choice(count, min(count, _SAMPLES), replace=False)
    return windows[np.divmod(np.sort(chosen), windows.shape[1])].reshape(len(chosen), -1)


def _quantiles(directions: Array, patches: Array) -> Array:
    along = directions @ patches.T
    along.sort(axis=1)  # several times quicker than np.quantile's selection
    return along[:, (_QUANTILES * len(patches)).astype(int)].astype(np.float64)


def _halved(image: Array) -> Array:
    even = image[: image.shape[0] // 2 * 2, : image.shape[1] // 2 * 2]
    return shrunk(np.ascontiguousarray(even, np.float32), 2)
