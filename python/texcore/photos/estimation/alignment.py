"""Finding a surface's one pattern, and turning and bending the surface so that it is level."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from texcore.imageops.blurs import weighted_blur
from texcore.imageops.periodicity import pattern as patterns
from texcore.imageops.periodicity.pattern import Pattern
from texcore.imageops.resampling import interpolated
from texcore.photos.estimation.joints import JointMap, Ruling
from texcore.photos.estimation.photo import Photo
from texcore.photos.estimation.registration import register
from texcore.photos.estimation.verdicts import log
from texcore.photos.estimation.warp import OnSurface, Warp, affine
from texcore.runtime.threads import in_threads
from texcore.runtime.types import Array

_SIDE = 288  # of the views in which a pattern is looked for
_ZOOMS = 1, 3, 8
_LEAST_PERIOD = 9  # in pixels of a view: a finer pattern deserves a closer look
_CLEAR_LINES = 8  # how far a direction must stand out from the others
_DIAGONAL = 37  # degrees from an axis, beyond which lines are taken to be diagonal by design
_SLIGHT_TURN = 3  # degrees, which are undone even where the user's corners say what is level
_LEVEL = 0.007  # radians: a lattice is hardly ever this level both ways by chance
_ASKEW = 5, 44.5  # degrees: neither level, allowing for a bend, nor diagonal
_FEW_CELLS, _CLEAR_SHEAR = 9, 0.2  # the second is the sine of the angle
_LEAST_EXPLAINED, _SURE = 0.12, 0.45  # shares of the detail
_LATTICE_FAVOUR = 1.8, 1.1  # over free rows, which can fit anything, for two directions or one
# A bend can fit anything a little, above all free rows, so it must pay for how much it bends.
_BEND_COSTS, _STRAIN_COST = (0.03, 0.01), 20


class Alignment(NamedTuple):
    warp: Warp[OnSurface]
    pattern: Pattern = Pattern()
    turn: float = 0  # in degrees


class Proposals(NamedTuple):
    patterns: list[tuple[Array, bool]]  # the frequencies of each, and whether it repeats
    normal: Array  # of the strongest lines
    clarity: float  # how far their direction stands out


class _Fit(NamedTuple):
    warp: Warp[OnSurface]
    frequencies: Array
    score: float
    repeats: bool


def aligned(
    photo: Photo,
    joints: JointMap,
    proposed: Proposals,
    warp: Warp[OnSurface],
    rectangle: tuple[Array, Array],
    may_turn: bool,
) -> Alignment:
    """`warp` undoes the perspective, and the `rectangle` is the corner and size of what is seen.

    1. To the `proposed` lattice and even rows, add free rows along the strongest lines.
    2. Fit each to the whole surface, and score it by the share of the detail that it explains.
    3. Keep the best, if it repeats. Keep its bend too, if that explains clearly more.
    4. With no such pattern, straighten any long joints, which make rows or a grid of slabs that
       may all differ. Otherwise any lines are a grain.
    """
    corner, size = rectangle
    proposals, normal, clarity = proposed
    angle, axis = _off_axis(normal), int(np.abs(normal).argmax())
    has_lines = clarity > _CLEAR_LINES and abs(angle) < (_DIAGONAL if may_turn else _SLIGHT_TURN)
    if has_lines:
        proposals = [*proposals, (normal[None] / (3 * np.sqrt(size.prod())), False)]
    else:
        angle = 0
    fits = in_threads(lambda p: _fitted(photo, warp, corner, size, *p), proposals, photo.threads)
    for fit in sorted(fits, key=lambda fit: -fit.score):
        if fit.score < _LEAST_EXPLAINED:
            break
        vectors = np.linalg.pinv(fit.frequencies).T
        linear, periods = _levelled(vectors, 0, size)
        if len(vectors) == 2 and np.abs(linear - np.eye(2)).max() < _LEVEL:  # whatever its lines
            return Alignment(
                fit.warp.after(affine(linear)),
                Pattern("lattice", fit.frequencies @ linear, periods),
            )
        linear, periods = _levelled(vectors, angle, size)
        # A lattice that is found by chance may lie askew. Lines must end up level or diagonal.
        is_askew = has_lines and _ASKEW[0] < abs(_off_axis(normal @ linear)) < _ASKEW[1]
        is_askew = is_askew or _shears_on_little_evidence(linear, vectors, size)
        if is_askew or not (may_turn or abs(_turn_of(linear)) < _SLIGHT_TURN):
            continue
        level, turn = fit.warp.after(affine(linear)), _turn_of(linear)
        if fit.repeats:
            return Alignment(level, Pattern("lattice", fit.frequencies @ linear, periods), turn)
        if ruled := Ruling.of(photo, joints, level, rectangle).straightened(level):
            return Alignment(*ruled, turn)
    if abs(angle) <= _SLIGHT_TURN:  # a grain wanders by that much
        angle = 0
    level = warp.after(affine(_rotation(angle)))
    if joints.has_elements and (
        ruled := Ruling.of(photo, joints, level, rectangle).straightened(level)
    ):
        return Alignment(*ruled, angle)
    return Alignment(level, Pattern("grain", axis=axis), angle) if has_lines else Alignment(warp)


def _shears_on_little_evidence(linear: Array, vectors: Array, size: Array) -> bool:
    """A few bricks that happen to look alike make a lattice too, at any slant."""
    if len(vectors) < 2 or size.prod() > _FEW_CELLS * abs(np.linalg.det(vectors)):
        return False
    down, across = linear.T / np.hypot(*linear)[:, None]
    return bool(abs(down @ across) > _CLEAR_SHEAR)


def propose(photo: Photo, warp: Warp[OnSurface], corner: Array, size: Array) -> Proposals:
    """The likeliest lattice and even rows, from the autocorrelation, and the strongest lines."""
    best: dict[int, tuple[float, Array]] = {}
    boldest, is_sure = 0.0, False
    for number, zoom in enumerate(_ZOOMS):
        part = size / min(zoom, max(np.sqrt(size.prod()) / _SIDE, 1))
        view = photo.view(warp, corner + (size - part) / 2, part, _SIDE)
        grey, weights = view.grey, view.weights
        contrast = float(np.mean(np.abs(grey - weighted_blur(grey, weights, 6)) * weights))
        if number and contrast < 1.15 * boldest and (number > 1 or is_sure):
            break  # there is no finer detail
        planes, boldest = patterns.pattern_planes(grey, weights), max(boldest, contrast)
        normal, clarity = patterns.find_direction(planes[0])
        if not number:
            lines = normal / view.pixel, clarity if contrast > 1e-4 else 0  # not rounding errors
        correlation = patterns.Autocorrelation(planes, weights)
        rows = patterns.find_rows(correlation, normal) if clarity > _CLEAR_LINES else None
        for vectors, strength in filter(None, (patterns.find_cell(correlation), rows)):
            resolved = min(np.hypot(*vectors.T).min() / _LEAST_PERIOD, 1)
            # A faint pattern in a view that hides a bolder, finer one is that one's moire.
            rank = (strength * resolved - 0.1 * number) * contrast
            is_sure |= len(vectors) == 2 and strength * resolved > _SURE
            if rank > best.get(len(vectors), (0,))[0]:
                best[len(vectors)] = rank, np.linalg.pinv(vectors * view.pixel).T
        if view.pixel.max() < 1.7:
            break
    proposals = [(frequencies, True) for _, frequencies in best.values()]
    return Proposals(proposals, lines[0] / np.hypot(*lines[0]), lines[1])


def _fitted(
    photo: Photo, warp: Warp[OnSurface], corner: Array, size: Array, waves: Array, repeats: bool
) -> _Fit:
    side = np.sqrt(size.prod())
    corner, size = corner - size / 8, 1.25 * size  # a turn brings in more of the photo
    cycles = side * np.hypot(*waves.T)
    view = photo.view(warp, corner, size, 1.25 * np.clip(6 * cycles.max(), _SIDE, 1200))
    if np.mean(view.weights > 0.5) < 0.05:
        return _Fit(warp, waves, 0, repeats)
    planes = patterns.pattern_planes(view.grey, view.weights)
    found = register(planes, view.weights, waves * view.pixel, repeats)
    displacement = found.displacement * view.pixel[:, None, None]
    cell = size / displacement.shape[1:]
    strain = np.array(np.gradient(displacement[:, 4:-4, 4:-4], *cell, axis=(1, 2))).std(axis=(2, 3))
    bent = found.explained - _STRAIN_COST * np.sum(strain**2) - _BEND_COSTS[repeats]
    explained, is_bent = max(bent, found.explained_flat), bent > found.explained_flat
    if repeats:  # the mean of a few cells resembles each of them by chance
        cells = side**2 * abs(np.linalg.det(waves)) if len(waves) == 2 else np.inf
        explained = (explained - 1 / cells) * _LATTICE_FAVOUR[len(waves) == 1]
    log.info(
        "pattern: %s explains %.2f flat and %.2f bent by %.3f, and scores %.2f",
        f"a repeat of {np.round(side / cycles)} pixels" if repeats else "free rows",
        *(found.explained_flat, found.explained, np.linalg.norm(strain), explained),
    )
    if not is_bent:
        return _Fit(warp, found.frequencies / view.pixel, explained, repeats)
    bend = partial(_bent, displacement, corner, cell)
    return _Fit(replace(warp, bend=bend), waves, explained, repeats)


def _bent(displacement: Array, corner: Array, cell: Array, ideal: Array) -> Array:
    """The points that the displacement takes to these ideal places."""
    actual = ideal
    for _ in range(3):
        actual = ideal - interpolated(displacement, (actual - corner) / cell)
    return actual


def _levelled(vectors: Array, angle: float, size: Array) -> tuple[Array, Array]:
    """The matrix from the level surface to the pattern as it lies, and the periods on the first."""
    if len(vectors) == 2:
        basis = _axis_vectors(vectors, angle, size)
        periods = np.hypot(*basis.T)
        return (basis / periods[:, None]).T, periods
    angle = _off_axis(vectors[0])
    linear = _rotation(angle if abs(angle) < _DIAGONAL else 0)
    cycles = np.abs(np.linalg.pinv(vectors).T @ linear)[0]
    return linear, np.where(cycles > 0.1 * cycles.max(), 1 / (cycles + 1e-12), 0)


def _axis_vectors(cell: Array, angle: float, size: Array) -> Array:
    """Two short lattice vectors that point nearly down and across, on axes turned by `angle`."""
    whole = np.array([pair for pair in product(range(-4, 5), repeat=2) if any(pair)])
    vectors = whole @ cell
    turned = vectors @ _rotation(angle)
    down = np.degrees(np.arctan2(-turned[:, 1], turned[:, 0]))[:, None]
    across = np.degrees(np.arctan2(turned[:, 0], turned[:, 1]))
    cells = np.abs(np.outer(whole[:, 0], whole[:, 1]) - np.outer(whole[:, 1], whole[:, 0]))
    costs = (
        (abs(down) + abs(across)) / 24 + abs(down - across) / 6 + 0.7 * np.log(np.maximum(cells, 1))
    )
    lengths = np.hypot(*vectors.T)
    costs += 10 * ((lengths[:, None] > size[0]) | (lengths > size[1]))  # they must fit the photo
    best = np.unravel_index(np.argmin(np.where(cells > 0, costs, np.inf)), costs.shape)
    return vectors[list(best)]


def _off_axis(vector: Array) -> float:
    """The angle from the nearest axis, in degrees."""
    return float((np.degrees(np.arctan2(*vector)) + 45) % 90 - 45)


def _rotation(degrees: float) -> Array:
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.array([[cosine, sine], [-sine, cosine]])


def _turn_of(linear: Array) -> float:
    return float(np.degrees(np.arctan2(linear[0, 1] - linear[1, 0], np.trace(linear))))
