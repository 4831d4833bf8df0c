"""How the two sides of a tile's cuts differ, in their outlines and in their sharpness."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore.imageops.blurs import gaussian_blur, weighted_blur
from texcore.imageops.filters import gradients
from texcore.imageops.repeat_signs import Sign, spot_at
from texcore.patches.patch_result import PatchResult
from texcore.patches.structure import outlines, unit_of
from texcore.pixels.conversion import luminance
from texcore.runtime.types import Array


class Cuts(NamedTuple):
    mismatch: Sign  # of the outlines across them, where 1 is a cut made blindly
    thinness: float  # of those outlines: high for a few thin joints, which show a fault sooner
    blur: Sign  # the step in the logarithm of sharpness, across the worst fifth of them


def cuts_of(result: PatchResult, colours: Array) -> Cuts | None:
    """`colours` are the planes that the tile was cut from. None if it has hardly any cuts."""
    places, shown, hidden = _sides_of_cuts(result)
    source = result.output.source
    if len(shown) < 1.5 * np.sqrt(source.size):
        return None
    grey = result.atlas.of([luminance(colours)])[..., 0]
    unit, band = unit_of(grey), outlines(grey)
    errors = (band.take(shown) - band.take(hidden)) ** 2 / (
        2 * band.take(source[::3, ::3]).var() + 1e-4
    )
    # Blur takes away fine detail, both in itself and against coarse detail.
    slopes = [np.hypot(*gradients(plane)) for plane in (grey, gaussian_blur(grey, 2 * unit))]
    energies = np.log(
        np.maximum(weighted_blur(np.array(slopes), np.ones_like(grey), 14 * unit), 0) + 1e-3
    )
    fine, coarse = (plane.take(shown) - plane.take(hidden) for plane in energies)
    blurs = np.minimum(np.abs(fine), (fine - coarse) * np.sign(fine))

    def worst(values: Array) -> tuple[float, float, float]:
        rows, cols = (
            at * 24 // side
            for at, side in zip(np.divmod(places, source.shape[1]), source.shape, strict=True)
        )
        sums = np.bincount(rows * 24 + cols, values, 24 * 24).reshape(24, 24)
        return spot_at(gaussian_blur(sums, 1, result.output.tileable), 0.08)

    return Cuts(
        mismatch=Sign(float(errors.mean()), worst(errors)),
        thinness=float(abs(np.mean(band[::3] ** 3)) / (band.std() ** 3 + 1e-9)),
        blur=Sign(float(np.quantile(blurs, 0.8)), worst(blurs)),
    )


def _sides_of_cuts(result: PatchResult) -> tuple[Array, Array, Array]:
    """Each place along the cuts, the atlas pixel shown there, and the one its neighbour expects."""
    source, tileable = result.output.source, result.output.tileable
    places, hidden = [], []
    for axis, step in enumerate((result.atlas.shape[1], 1)):
        expected = np.roll(source, -1, axis) - step
        is_cut = expected != source
        np.moveaxis(is_cut, axis, 0)[-1] &= tileable[axis]
        places.append(np.flatnonzero(is_cut))
        hidden.append(expected[is_cut])
    return np.concatenate(places), source.take(np.concatenate(places)), np.concatenate(hidden)
