"""Giving one image the histogram of another."""

from __future__ import annotations

import numpy as np

from texcore.imaging.pixels import Array


def quantiles(values: Array, count: int) -> Array:
    """`count` of the values, evenly spaced in rank, smallest first."""
    ordered = np.sort(values, axis=None)
    return ordered[even_ranks(len(ordered), count)]


def even_ranks(length: int, count: int) -> Array:
    return (2 * np.arange(count) + 1) * length // (2 * count)


def with_values(plane: Array, ordered: Array) -> Array:
    """The plane's pixels replaced, rank for rank, by as many sorted values. Ties go by position."""
    # Sorting one array of integers is several times faster than argsort.
    bits = np.ascontiguousarray(plane, np.float32).view(np.int32).ravel()
    keys = (bits ^ ((bits >> 31) & 0x7FFFFFFF)).astype(np.int64)
    keys <<= 32
    keys |= np.arange(len(keys))
    keys.sort()
    keys &= 0xFFFFFFFF
    matched = np.empty(len(keys), np.float32)
    matched[keys] = ordered
    return matched.reshape(plane.shape)


def matched(planes: Array, reference: Array) -> Array:
    """Each plane with the histogram of the same plane of `reference`."""
    pairs = zip(planes, reference, strict=True)
    return np.array([with_values(plane, quantiles(wanted, plane.size)) for plane, wanted in pairs])
