"""Following a pattern over the whole photo, to find how it is bent.

The pattern is taken to be one cell, repeated, and moved by a smooth displacement. Starting at the
centre and working outward, the mean cell and the displacement are estimated in turn, the second by
Lucas and Kanade's method.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.resampling import bilinear_corners, centres
from texcore.runtime.types import Array

_SAMPLES, _CELLS, _BINS = 16_000, 32, (24, 48)
_STIFFNESS = 0.002  # the cost of bending, against the mean evidence for one control point
_GROWTH = 1.3


class Registration(NamedTuple):
    displacement: Array  # (2, CELLS, CELLS) over the planes: from a point to its ideal place
    explained: float  # the share of the planes' variance that the mean cell accounts for
    explained_flat: float  # the same without bending, but at the frequencies that fit best
    frequencies: Array  # those


def register(
    planes: Array, weights: Array, frequencies: Array, repeats: bool = True
) -> Registration:
    """`frequencies` is (1, 2) for rows or (2, 2) for a lattice, in cycles a pixel.

    For rows of uneven width, `repeats` is False, and one cycle spans the whole photo.
    """
    shape, count = np.array(weights.shape), len(frequencies)
    period = 1 / np.hypot(*frequencies.T).min()
    rng = np.random.default_rng(0)  # a regular grid of samples could beat with the pattern
    pixels = rng.integers(shape, size=(min(_SAMPLES, 4 * weights.size), 2))
    pixels = pixels[weights[tuple(pixels.T)] > 0.5]
    offsets = pixels + 0.5 - (shape / 2 if not repeats else pixels.mean(axis=0))
    along = frequencies[0, ::-1] * (1, -1) * period
    distances = np.hypot(*offsets.T) if repeats else np.abs(np.sum(offsets * along, axis=1))
    order = np.argsort(distances, kind="stable")
    pixels, distances = pixels[order], distances[order]
    points = pixels + 0.5
    cells = (points * _CELLS / shape).astype(int) @ [_CELLS, 1]
    ideal = np.einsum("nd,kd->nk", points, frequencies)
    shortest, bins = 1 / np.hypot(*frequencies.T).max(), int(np.clip(period / 2, *_BINS))
    if not repeats:
        bins, period, shortest = int(period), shape.max() / 12, 16
    broad, sharp = (
        gaussian_blur(planes, sigma)[:, *pixels.T]
        for sigma in (min(shortest / 12, 3), min(shortest / 30, 1.2))
    )
    splines = _splines(int(np.clip(shape.max() / period, 1, 4 if count == 2 else 6)))
    bending = np.kron(np.eye(count), _bending(splines.shape[1]))
    control = np.zeros((count, splines.shape[1], splines.shape[1]))

    corners = bilinear_corners(points * _CELLS / shape, (_CELLS, _CELLS))

    def phase_shifts() -> Array:
        return np.einsum("kib,jb->kij", np.einsum("kab,ia->kib", control, splines), splines)

    radius, radii = max(1.5 * period, 0.04 * shape.max()), []
    while radius < distances.max():
        radii += [radius, radius]
        radius *= _GROWTH
    explained = 0.0
    for values, radius in [(broad, r) for r in [*radii, *[np.inf] * 4]] + [(sharp, np.inf)] * 3:
        inside = slice(max(int(np.searchsorted(distances, radius)), 1))
        shifts = phase_shifts().reshape(count, -1).astype(np.float32)
        parts = [shifts.take(at[inside], 1) * share[inside] for at, share in corners]
        phases = ideal[inside] + np.sum(parts, axis=0).T
        residuals, slopes = _against_mean_cell(values[:, inside], phases, bins)
        explained = 1 - np.mean(residuals**2) / (np.mean(values[:, inside] ** 2) + 1e-12)
        # Litter and shadows fit no cell, and should not pull the lattice.
        errors = np.sum(residuals**2, axis=0)
        trusted = slopes / (1 + errors / (4 * errors.mean() + 1e-12))
        matrix, pull = _normal_equations(trusted, slopes, residuals, cells[inside], splines)
        prior = _STIFFNESS * np.trace(matrix) / len(matrix) * bending
        damping = (1e-4 * np.trace(matrix) / len(matrix) + 1e-12) * np.eye(len(matrix))
        pull -= np.einsum("ij,j->i", prior, control.ravel())
        control += np.linalg.solve(matrix + prior + damping, pull).reshape(control.shape)
    displacement = np.einsum("dk,kij->dij", np.linalg.pinv(frequencies), phase_shifts())
    linear = np.column_stack([points, np.ones(len(points))])
    fit = np.linalg.solve(
        np.einsum("ni,nj->ij", linear, linear) + 1e-6 * np.eye(3),
        np.einsum("ni,nk->ik", linear, phases),
    )
    flats = []
    for waves in (fit[:2].T, frequencies):
        residuals, _ = _against_mean_cell(sharp, np.einsum("nd,kd->nk", points, waves), bins)
        flats.append((float(1 - np.mean(residuals**2) / (np.mean(sharp**2) + 1e-12)), waves))
    return Registration(displacement, float(explained), *max(flats, key=lambda flat: flat[0]))


def _against_mean_cell(values: Array, phases: Array, side: int) -> tuple[Array, Array]:
    """Each value less the mean at its phase, (P, N), and that mean's slopes, (K, P, N)."""
    grid = (side,) * phases.shape[1]
    bins = np.ravel_multi_index(tuple(np.floor(phases.T * side).astype(int)), grid, "wrap")
    sums = [np.bincount(bins, each, np.prod(grid)).reshape(grid) for each in (None, *values)]
    smooth = gaussian_blur(np.array(sums), 0.8, True, len(grid))
    cell = smooth[1:] / (smooth[0] + 1e-3)
    slopes = [(np.roll(cell, -1, a) - np.roll(cell, 1, a)) * side / 2 for a in range(1, cell.ndim)]
    at_samples = np.reshape([cell, *slopes], (len(grid) + 1, len(values), -1)).take(bins, axis=2)
    return values - at_samples[0], at_samples[1:]


def _normal_equations(
    trusted: Array, slopes: Array, residuals: Array, cells: Array, splines: Array
) -> tuple[Array, Array]:
    def per_cell(a: Array, b: Array) -> Array:
        return np.bincount(cells, np.einsum("pn,pn->n", a, b), _CELLS**2).reshape(_CELLS, _CELLS)

    tensors = np.array([[per_cell(a, b) for b in slopes] for a in trusted])
    pulls = np.array([per_cell(a, residuals) for a in trusted])
    pairs = splines[:, :, None] * splines[:, None, :]
    matrix = np.einsum("klacj,jbd->kablcd", np.einsum("klij,iac->klacj", tensors, pairs), pairs)
    pull = np.einsum("kaj,jb->kab", np.einsum("kij,ia->kaj", pulls, splines), splines).ravel()
    return matrix.reshape(len(pull), -1), pull


def _splines(spans: int) -> Array:
    """(CELLS, spans + 3): the cubic B-splines at the centre of each cell."""
    x = np.abs(centres((_CELLS, 1))[:, :, 0] * spans / _CELLS - np.arange(-1, spans + 2))
    return (np.maximum(2 - x, 0) ** 3 - 4 * np.maximum(1 - x, 0) ** 3) / 6


def _bending(side: int) -> Array:
    """The thin-plate energy of a square of control points, as a quadratic form."""
    same, first, second = (d.T @ d for d in (np.diff(np.eye(side), n, axis=0) for n in range(3)))
    return np.kron(second, same) + np.kron(same, second) + 2 * np.kron(first, first)
