"""Soft histograms of features, over bins that k-means finds (eqs. 3 to 5)."""

from __future__ import annotations

import numpy as np

from texcore.runtime.forks import postponing_forks
from texcore.runtime.types import Array

_SAMPLE, _ROUNDS = 4000, 8


def bin_weights(features: Array, bins: int, softness: float, rng: np.random.Generator) -> Array:
    """Share each pixel of (F, H, W) features among the bins. The (H, W, bins) weights sum to 1.

    The sigma of eq. 3 is `softness` times the typical distance to the nearest centre.
    """
    points = features.reshape(len(features), -1).T
    points = points - points.mean(axis=0)
    sample = points[rng.integers(len(points), size=_SAMPLE)]
    centres = _k_means(sample, bins, rng)
    variance = (
        softness**2 * _distances(sample, centres).min(axis=1).mean() + 1e-4 * bool(softness) + 1e-12
    )
    weights = _distances(points, centres)
    weights -= weights.min(axis=1, keepdims=True)
    weights *= np.float32(-0.5 / variance)
    np.exp(np.maximum(weights, -30, out=weights), out=weights)
    weights /= weights.sum(axis=1, keepdims=True)
    return weights.reshape(*features.shape[1:], -1)


def _k_means(points: Array, count: int, rng: np.random.Generator) -> Array:
    """Find cluster centres from a k-means++ start. Few distinct points give fewer centres."""
    centres = [points[0]]
    nearest = np.full(len(points), np.inf)
    while len(centres) < count:
        nearest = np.minimum(nearest, ((points - centres[-1]) ** 2).sum(axis=1))
        if nearest.max() < 1e-3:
            break
        centres.append(points[rng.choice(len(points), p=nearest / nearest.sum())])
    means = np.array(centres)
    for _ in range(_ROUNDS):
        members = np.eye(len(means), dtype=np.float32)[_distances(points, means).argmin(axis=1)]
        sizes = members.sum(axis=0)[:, None]
        means = np.where(sizes > 0, members.T @ points / np.maximum(sizes, 1), means)
    return means


def _distances(points: Array, centres: Array) -> Array:
    squared = points @ (-2 * centres.T)
    squared += (centres**2).sum(axis=1)
    squared += (points**2).sum(axis=1, keepdims=True)
    return np.maximum(squared, 0, out=squared)


def disc(radius: float) -> Array:
    """(3, D, D): the disc's weights, and those times the offset down and the offset across."""
    offsets = np.mgrid[-int(radius) : int(radius) + 1, -int(radius) : int(radius) + 1]
    inside = np.clip(radius + 0.5 - np.hypot(*offsets), 0, 1)
    return np.array([inside, *(inside * offsets)], np.float32) / np.float32(inside.sum())


def averaged(values: Array, kernel: Array, threads: int = 1) -> Array:
    """(H, W, K) correlated with a kernel of odd size, mirrored at the edges."""
    from scipy import fft

    margin = len(kernel) // 2
    padded = np.pad(values, ((margin, margin), (margin, margin), (0, 0)), "symmetric")
    size = [fft.next_fast_len(side, real=True) for side in padded.shape[:2]]
    with postponing_forks():
        spectrum = fft.rfft2(padded, size, axes=(0, 1), workers=threads)
        spectrum *= fft.rfft2(kernel, size).conj()[..., None]
        whole = fft.irfft2(spectrum, size, axes=(0, 1), workers=threads)
    return whole[: values.shape[0], : values.shape[1]]
