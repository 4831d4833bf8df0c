"""Estimating a photo's perspective."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from texcore._kernels import preparation
from texcore.elements.joints import LIKELY
from texcore.elements.labels import numbered
from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.periodicity.pattern import detail, fast_length
from texcore.imageops.resampling import centres, positions
from texcore.photos.estimation.joints import JointMap, Ruling
from texcore.photos.estimation.photo import Photo, View
from texcore.photos.estimation.verdicts import Declined, log
from texcore.photos.estimation.warp import Warp, affine, largest_rectangle, tilted
from texcore.pixels.axes import NO_AXES
from texcore.runtime.types import Array

VIEW_SIDE = 330
CLEAR_GAIN = 0.0065  # in the score. `benchmarks/tile_truth.py` shows the distortion that it leaves.
_WINDOW = 0.39  # of the view's side
_BAND = 0.025, 0.3  # cycles a pixel
_MOST_TILT, _ROUNDS = 0.65, 3
_CHANCE_AGREEMENT = 0.25  # below it, the spectra show no lines or pattern, and count for little
_COARSENESS_WEIGHT = 5
_CLEAR_CONVERGENCE, _SURE_SHRINKING = 0.15, 8
_TILT_COST = 0.005  # so that a direction about which the photo says nothing stays level


class Tilt(NamedTuple):
    slope: Array  # as `tilted` takes it
    gain: float  # by how much it explains the view better than no tilt does


def tilt_from_spectra(photo: Photo) -> Array | Declined:
    """The tilt under which the surface looks most alike all over.

    1. Take the spectrum of each of about twenty windows.
    2. Score a tilt by how well those spectra agree once it is undone, and by how evenly the
       coarseness is then sized. Straight joints agree when they become parallel, and a pattern when
       its cells become equal, so this one score serves for both.
    3. Accept the best tilt only if it beats no tilt by `CLEAR_GAIN`.
    4. A strong tilt smears the spectrum within each window, so undo it and look again.

    The windows, frequencies and tilts are all symmetric, so a mirrored photo gets the same verdict.

    References
    ----------
    J. Malik and R. Rosenholtz, "Computing Local Surface Orientation and Shape from Texture for
    Curved Surfaces", International Journal of Computer Vision 23(2), 1997.
    """
    slope, whole = np.zeros(2), np.array(photo.shape, float)
    for number in range(_ROUNDS):
        warp = tilted(slope, photo.shape)
        corner, size = largest_rectangle(warp, photo.shape) if number else (-whole / 2, whole)
        found = remaining_tilt(photo.view(warp, corner, size, VIEW_SIDE))
        if not number and found.gain < CLEAR_GAIN:
            log.info("perspective: the best tilt gains %.3f of %s", found.gain, CLEAR_GAIN)
            return Declined("perspective: none in the spectra")
        log.info("perspective: a tilt of %s gains %.3f", found.slope.round(2), found.gain)
        # The horizon that this view shows, as a line in the photo.
        to_view = affine(np.eye(2), -corner - size / 2) @ np.linalg.inv(warp.outer)
        horizon = np.append(-found.slope / np.sqrt(size.prod()), 1) @ to_view
        slope = -photo.side * horizon[:2] / (horizon @ np.append(whole / 2, 1))
        if np.hypot(*found.slope) < _MOST_TILT / 4:
            break
    return slope


def tilt_from_joints(photo: Photo, joints: JointMap) -> Array | Declined:
    """Where the spectra show none, joints may still converge, or stones shrink steadily."""
    if not joints.has_elements:
        return Declined("perspective: none")
    whole, slope = np.array(photo.shape, float), np.zeros(2)
    ruling = Ruling.of(photo, joints, Warp(), (np.zeros(2), whole), steepest=0.6)
    for axis in 0, 1:
        if (lines := ruling.clear_lines(axis)) and len(lines.shapes) > 3:
            spreading = np.polyfit(lines.middles, lines.shapes[:, 1], 1)[0]
            slope[1 - axis] = -2 * spreading * photo.side / whole[1 - axis]
    if np.hypot(*slope) > _CLEAR_CONVERGENCE:
        log.info("perspective: the joints converge, by a tilt of %s", slope.round(2))
        return slope
    slope, sureness = _shrinking(joints.found.probability)
    log.info(
        "perspective: the stones shrink by a tilt of %s, at %.0f sigma", slope.round(2), sureness
    )
    return slope if sureness > _SURE_SHRINKING else Declined("perspective: none")


def _shrinking(joints: Array) -> tuple[Array, float]:
    """The tilt that best explains the elements' areas, and its size in standard errors."""
    ids = numbered(joints < LIKELY, NO_AXES)
    areas = np.bincount(ids.ravel())
    is_whole = areas > 0
    is_whole[np.r_[0, ids[0], ids[-1], ids[:, 0], ids[:, -1]]] = False
    if (count := is_whole.sum()) < 40:
        return np.zeros(2), 0
    offsets = np.moveaxis(centres(ids.shape) - np.divide(ids.shape, 2), 2, 0) / np.sqrt(ids.size)
    places = [
        np.bincount(ids.ravel(), each.ravel())[is_whole] / areas[is_whole] for each in offsets
    ]
    # An area grows as the cube of its nearness.
    design, nearness = np.column_stack([*places, np.ones(count)]), np.log(areas[is_whole]) / 3
    trend = np.linalg.lstsq(design, nearness)[0]
    error = np.std(nearness - design @ trend) / np.sqrt(count * np.var(places, axis=1).mean())
    return -trend[:2], float(np.hypot(*trend[:2]) / (error + 0.01))


def remaining_tilt(view: View) -> Tilt:
    windows = _Windows.of(view)
    if windows is None:
        return Tilt(np.zeros(2), 0)
    around = positions(*[np.arange(-1.0, 2)] * 2).reshape(-1, 2)
    tilts, step = positions(*[np.arange(-3, 4) * 0.16] * 2).reshape(-1, 2), 0.08
    while step > 0.004:
        tilts = tilts[np.hypot(*tilts.T) < _MOST_TILT]
        scores = windows.scores(tilts)
        best = tilts[scores.argmax()]
        tilts, step = best + step * around, 0.6 * step
    return Tilt(best, float(scores.max() - windows.scores(np.zeros((1, 2)))[0]))


class _Windows(NamedTuple):
    spectra: Array  # (N, n, n // 2 + 1): how far each frequency stands out from its ring
    centres: Array  # (N, 2), from the view's centre, in its mean sides
    coarseness: Array  # (N,): the logarithm of the size of things
    steadiness: float  # the share of the coarseness's variance that one trend explains
    frequencies: Array  # (K, 2) bins at which the spectra are compared

    @classmethod
    def of(cls, view: View) -> _Windows | None:
        """None if too little of the view is usable."""
        shape, grey = np.array(view.weights.shape), view.grey
        side = fast_length(0.9 * _WINDOW * np.sqrt(shape.prod()))
        if not 32 <= side <= shape.min():
            return None
        plane = detail(np.log(grey + 0.1 * grey.mean() + 1e-3), view.weights, 0, 8)
        starts = (np.linspace(0, n - side, max(round(2 * n / side) - 1, 1)) for n in shape)
        corners = np.rint(positions(*starts)).astype(int).reshape(-1, 2)

        def cut(image: Array) -> Array:
            return sliding_window_view(image, (side, side))[*corners.T]

        corners = corners[cut(view.weights).mean(axis=(1, 2)) > 0.7]
        if len(corners) < 4:
            return None
        taper = np.sin(np.pi * (np.arange(side, dtype=np.float32) + 0.5) / side)
        power = np.abs(np.fft.rfft2(cut(plane) * np.outer(taper, taper))) ** 2
        logs = np.log(gaussian_blur(np.fft.fftshift(power, 1), 0.6) + 1e-3).reshape(
            len(corners), -1
        )
        # Light and focus change each window's trend from coarse to fine, so that is taken out.
        radius = np.hypot(np.arange(side)[:, None] - side // 2, np.arange(side // 2 + 1)).ravel()
        terms = np.vander(np.log(radius + 0.5) - 2, 4).astype(np.float32)
        weighted = terms.T * (radius > 2) * (radius < 0.45 * side) / (radius + 0.5)
        solver = np.linalg.solve(np.einsum("tk,ku->tu", weighted, terms), weighted).astype("f4")
        logs -= np.einsum("nt,kt->nk", np.einsum("tk,nk->nt", solver, logs), terms)
        # Only the sign of the detail counts in the coarseness, so that contrast matters little.
        signs = gaussian_blur(plane, 1) > 0
        changes = (signs != np.roll(signs, 1, 0)) * 1.0 + (signs != np.roll(signs, 1, 1))
        coarseness = -np.log(cut(changes).mean(axis=(1, 2)) + 1e-3)
        centres = (corners + (side - shape) / 2) / np.sqrt(shape.prod())
        design = np.column_stack([centres, np.ones(len(centres))])
        angles = np.pi * (np.arange(48) + np.arange(20)[:, None] / 2) / 48
        waves = np.linspace(*_BAND, 20)[:, None] * side * np.exp(1j * angles)
        return cls(
            np.logaddexp(0, logs - np.float32(0.7)).reshape(power.shape),
            centres,
            coarseness,
            float(
                np.var(design @ np.linalg.lstsq(design, coarseness)[0]) / (coarseness.var() + 1e-4)
            ),
            waves.astype(np.complex64).view(np.float32).reshape(-1, 2),
        )

    def scores(self, tilts: Array) -> Array:
        nearness = np.maximum(1 - np.einsum("td,nd->tn", tilts, self.centres), 0.1)
        # From a frequency on the surface to the one that each window sees.
        scale = nearness[..., None, None]
        matrices = (np.eye(2) + np.einsum("ti,nj->tnij", tilts, self.centres) / scale) / scale
        agreement = preparation.agreement(
            self.spectra, matrices.astype("f4", "C"), self.frequencies
        )
        unevenness = np.var(self.coarseness - 1.5 * np.log(nearness), axis=1)
        # Stones also vary in size by chance, so only a steady trend is evidence.
        unevenness *= self.steadiness**4
        agreement = np.hypot(agreement.clip(0), _CHANCE_AGREEMENT)
        return agreement - _COARSENESS_WEIGHT * unevenness - _TILT_COST * np.hypot(*tilts.T)
