"""Telling uneven light from a surface's own colours."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.resampling import centres, resized, stretched
from texcore.photos.estimation.glare import clipped_glare, estimate_glare
from texcore.photos.estimation.photo import View
from texcore.photos.estimation.verdicts import Declined, log
from texcore.pixels.axes import Axes
from texcore.pixels.conversion import luminance
from texcore.runtime.doubts import Doubt
from texcore.runtime.types import Array

_BLACK = 0.055  # with this added, an sRGB value is a power of the light, so a gain stays a gain
_CELLS = 40  # along the view's mean side
_GAINS, _CONTRAST_GAINS = (0.25, 4), (0.6, 1.7)
# The priors. `benchmarks/tile_truth.py` shows the colour error that they leave. Waves are in cycles
# across the view, and sizes of light in logarithms of sRGB values.
_WAVES, _TEXTURE_WAVES = 11, 3  # the finest that count, and the broadest that light has no part in
_TEXTURE_SPECTRA = (0, 1), (1, 1), (1, 3), (2, 1), (2, 3), (3, 1), (3, 3)  # slope, and knee
_LIGHT_SIZES = 0.025, 0.08, 0.25
_LIGHT_SHAPES = (
    (0.22, 1),
    (0.1, 0.3),
    (0.055, 0.3),
)  # width of a pool of light in sides, and its share
_CAST = 0.15  # how much warmer or cooler the light is where it is brighter
_MOST_CAST = 0.5  # beyond it, the brightness is that of differently coloured things
# The logarithm of the odds by which light must be likelier than none.
_EVIDENCE, _CLEAR_EVIDENCE = 1.7, 12
_OUTLIER = 2.5  # in spreads: further cells count for less, and from twice as far for nothing


_LEFT_UNEVEN = Doubt(
    "The uneven brightness was not corrected, because the hue varies too, which suggests that it "
    "belongs to the surface: place the corners around an even part.",
    "light",
    "corners",
)


class Lighting(NamedTuple):
    """(C, h, w) planes over the view, which make it even as gain * colour + offset."""

    gains: Array
    offsets: Array
    stops: float  # from the dimmest light to the brightest
    cast: float  # the largest share by which one colour is changed against another
    burnt: Array  # (h, w): where glare hides the surface, which is then left out
    has_glare: bool = False

    def applied(self, view: View) -> View:
        gains, offsets = (stretched(planes, view.weights.shape) for planes in self[:2])
        return view._replace(colours=np.maximum(gains * view.colours + offsets, 0))

    def weakened(self, strength: float) -> Lighting:
        gains = 1 + strength * (self.gains - 1)
        return self._replace(
            gains=gains,
            offsets=strength * self.offsets,
            stops=strength * self.stops,
            cast=strength * self.cast,
        )


def estimate_lighting(view: View, axes: Axes, is_cautious: bool) -> Lighting | Declined:
    """Take out any glare, and then even out the light that is left."""
    glare = None if is_cautious else estimate_glare(view)
    if glare is None:
        return _estimate_gains(view, axes, is_cautious)
    unglared = Lighting(glare.gains, glare.offsets, 0, 0, glare.drowned, has_glare=True)
    rest = _estimate_gains(unglared.applied(view), axes, is_cautious)
    if isinstance(rest, Declined):
        return unglared
    return rest._replace(
        gains=rest.gains * glare.gains,
        offsets=rest.gains * glare.offsets + rest.offsets,
        burnt=glare.drowned | clipped_glare(view, 1 / (1 + luminance(-glare.offsets))),
        has_glare=True,
    )


def _estimate_gains(view: View, axes: Axes, is_cautious: bool) -> Lighting | Declined:
    """Along an axis that is not in `axes`, the light may stay as it is.

    1. Take the mean logarithm of brightness, of colour and of contrast in each cell of a grid.
    2. Treat the brightness as the sum of two Gaussian processes. Texture has power at every scale,
       by a law that its finer waves reveal. Light is a slope, a vignette and soft pools.
    3. Weigh each pair of hypotheses by its evidence. Unless light is likelier than none, stop.
       Otherwise take its posterior mean, and fit again without the cells that lie far from it.
    4. Put colour and contrast to the same test. They may follow the brightness freely, but need
       clear evidence to do anything else. So does any light, if `is_cautious`.

    References
    ----------
    C. Rasmussen and C. Williams, Gaussian Processes for Machine Learning, 2006, section 5.4.
    """
    logs = np.log(view.colours + _BLACK)
    grey = luminance(logs)
    planes = [grey, np.abs(grey - gaussian_blur(grey, 2)), *(logs - grey if len(logs) == 3 else ())]
    cell = max(np.sqrt(grey.size) / _CELLS, 1)
    shape = tuple(max(round(side / cell), 2) for side in grey.shape)
    *sums, counts = resized(np.array([*planes, np.ones_like(grey)]) * view.weights, shape)
    brightness, contrast, *colours = np.array(sums, float) / np.maximum(counts, 0.5)
    model = _Model(counts > 0.5, axes)

    least = _CLEAR_EVIDENCE if is_cautious else _EVIDENCE
    light, odds = model.robust_fit(brightness, least)
    if not light.any():
        return Declined(f"light: even, as the log odds for uneven light are {odds:.1f} of {least}")
    casts = np.zeros((len(logs), *shape))
    if colours:
        warmth = model.regressed(colours[0] - colours[2], light)
        tint = model.regressed(colours[1] - (colours[0] + colours[2]) / 2, light)
        casts = np.array([warmth / 2 - tint / 3, 2 * tint / 3, -warmth / 2 - tint / 3])
        casts -= luminance(casts)
    if (cast := float(np.ptp(casts, axis=0).max())) > _MOST_CAST:
        reason = f"light: left alone, since lighting would not change the hue by {cast:.2f}"
        return Declined(reason, _LEFT_UNEVEN if odds > _CLEAR_EVIDENCE else None)
    fading = model.robust_fit(np.log(np.maximum(contrast, 0) + 0.003), _CLEAR_EVIDENCE)[0]

    gains = np.exp(-(light + casts)).clip(*_GAINS)
    scales = np.exp(-fading).clip(*_CONTRAST_GAINS)
    evened = gains * np.exp(brightness + np.array(colours or [0 * light] * len(logs)))
    mean = np.median(evened[:, model.known], axis=1)[:, None, None]
    stops = float(2.4 * np.ptp(light[model.known]) / np.log(2))
    log.info("light: uneven by %.1f stops, with log odds of %.1f", stops, odds)
    offsets = scales * gains * _BLACK + (1 - scales) * mean - _BLACK
    return Lighting(
        gains * scales, offsets, stops, cast, burnt=clipped_glare(view, luminance(gains))
    )


class _Model:
    """Both processes are nearly diagonal in the cosine basis, apart from a few smooth terms."""

    def __init__(self, known: Array, axes: Axes) -> None:
        self.known = known if known.any() else ~known
        self._free_axis = int(axes.horizontal) if axes and not all(axes) else None
        shape = np.array(known.shape)
        self._down, self._across = (
            np.cos(np.pi * np.outer(np.arange(n), np.arange(n) + 0.5) / n)
            * np.sqrt(np.where(np.arange(n), 2, 1))[:, None]
            for n in shape
        )
        waves = np.hypot(*np.moveaxis((centres(known.shape) - 0.5) / shape, 2, 0))
        waves *= np.sqrt(shape.prod()) / 2
        self._used = (waves > 0) & (waves < _WAVES)
        if self._free_axis is not None:
            np.moveaxis(self._used, self._free_axis, 0)[0] = False
        self._waves = waves[self._used]
        y, x = np.moveaxis(2 * centres(known.shape) / shape - 1, 2, 0)
        bowl = x * x + y * y
        self._terms = self._analysed(
            np.array([y, x, bowl, (bowl - 1) ** 2 / 3, (x * x - y * y) / 3])
        )

    def robust_fit(self, plane: Array, least_odds: float) -> tuple[Array, float]:
        """The light in a plane, or zeros, and the logarithm of the odds that it has any."""
        light = np.zeros_like(plane)
        for tolerance in (3 * _OUTLIER, _OUTLIER, _OUTLIER, _OUTLIER):
            light, odds = self._fit(light + self._inliers(plane - light, tolerance))
        return light if odds > least_odds else np.zeros_like(light), odds

    def regressed(self, plane: Array, light: Array) -> Array:
        """The part of a plane of colour that goes with the light, and any other clear cast."""
        values, term = self._analysed(self._inliers(plane, 3 * _OUTLIER)), self._analysed(light)
        spectra = self._texture_spectra(values)
        weighted = term / spectra[np.argmin(np.sum(np.log(spectra) + values**2 / spectra, axis=1))]
        cast = light * (weighted @ values) / (weighted @ term + 1 / _CAST**2)
        return cast + self.robust_fit(plane - cast, _CLEAR_EVIDENCE)[0]

    def _inliers(self, residuals: Array, tolerance: float) -> Array:
        centred = residuals - np.median(residuals[self.known])
        if self._free_axis is not None:
            centred -= np.median(centred, self._free_axis, keepdims=True)
        spread = 1.48 * np.median(np.abs(centred[self.known])) + 0.01
        return centred * np.clip(2 - np.abs(centred) / (tolerance * spread), 0, 1) * self.known

    def _fit(self, plane: Array) -> tuple[Array, float]:
        values, terms = self._analysed(plane), self._terms
        pools = np.array(
            [np.exp(-2 * (np.pi * width * self._waves) ** 2) for width, _ in _LIGHT_SHAPES]
        )
        pools *= np.array(_LIGHT_SHAPES)[:, 1:] / (pools.sum(axis=1, keepdims=True) + 1e-30)
        # Hypotheses are [texture, light], and the first light is none.
        sizes = np.r_[0, np.repeat(_LIGHT_SIZES, len(pools)) ** 2][:, None]
        lights = sizes * np.vstack([pools[:1], *[pools] * len(_LIGHT_SIZES)])
        precisions = 1 / (self._texture_spectra(values)[:, None] + lights)
        gram = np.einsum("tln,ijn->tlij", precisions * sizes, terms[:, None] * terms) + np.eye(
            len(terms)
        )
        pulls = np.einsum("tln,in->tli", precisions, terms * values)
        amounts = np.linalg.solve(gram, (pulls * sizes)[..., None])[..., 0]
        misfit = np.sum(precisions * values**2 - np.log(precisions), axis=2) - np.sum(
            pulls * amounts, axis=2
        )
        evidence = -(misfit + np.linalg.slogdet(gram)[1]) / 2
        lit = np.logaddexp.reduce(evidence[:, 1:], axis=None)
        odds = lit - np.log(len(sizes) - 1) - np.logaddexp.reduce(evidence[:, 0])
        smooth = np.einsum("tli,in->tln", amounts, terms)
        means = smooth + lights * precisions * (values - smooth)
        spectrum = np.zeros(plane.shape)
        spectrum[self._used] = np.einsum("tl,tln->n", np.exp(evidence[:, 1:] - lit), means[:, 1:])
        return self._down.T @ spectrum @ self._across, float(odds)

    def _texture_spectra(self, values: Array) -> Array:
        laws = np.array([np.hypot(self._waves, knee) ** -slope for slope, knee in _TEXTURE_SPECTRA])
        fine = self._waves > _TEXTURE_WAVES
        powers = np.sum(values[fine] ** 2 / laws[:, fine], axis=1, keepdims=True) / max(
            fine.sum(), 1
        )
        return laws * (powers + 1e-9)

    def _analysed(self, planes: Array) -> Array:
        return (self._down @ planes @ self._across.T)[..., self._used] / self._used.size
