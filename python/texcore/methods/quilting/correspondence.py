"""Correspondence maps: what a patch of the exemplar should share with its place in the target."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from texcore.imageops.blurs import gaussian_blur
from texcore.imageops.filters import gradients
from texcore.imageops.fitting import nearest_pixels
from texcore.options.patches import Transfer
from texcore.patches.exemplars import Exemplars, Images, maps_of
from texcore.patches.features import Features, variance_scale
from texcore.pixels.arrays import as_image, require_size
from texcore.pixels.conversion import in_common_form, luminance
from texcore.pixels.normalization import Normalization
from texcore.runtime.errors import InputTypeError
from texcore.runtime.types import Array, Shape

Correspondence: TypeAlias = "str | tuple[Images, ArrayLike]"

_ORIENTATION_SIGMA = 3.5
_BLUR_SIGMA = 4
_DETAIL_SIGMA = 2  # compared with the detail left in, the flattest patch would always win


def checked(correspondence: Any, exemplars: Exemplars, target: Array) -> Any:
    """A name, or (a map for each exemplar, the target's map) with one type and channels."""
    if isinstance(correspondence, str):
        return Transfer.correspondence.checked(correspondence)
    if not isinstance(correspondence, tuple | list) or len(correspondence) != 2:
        raise InputTypeError(
            "correspondence must be one of "
            f"{', '.join(map(repr, Transfer.correspondence.choices))}, "
            "or a pair (exemplar's map, target's map)"
        )
    shapes = [image.shape[:2] for image in exemplars.images]
    ours = maps_of(correspondence[0], shapes, "the exemplar's correspondence map")
    theirs = as_image(correspondence[1], "the target's correspondence map")
    require_size(theirs, target.shape, "the target's correspondence map", "the target")
    *ours, theirs = in_common_form([*ours, theirs], "correspondence map")
    return ours, theirs


def at_shape(correspondence: Any, shape: Shape) -> Any:
    """With the target's map at the output's size. Its colours may be labels, so none are mixed."""
    if isinstance(correspondence, str):
        return correspondence
    return correspondence[0], nearest_pixels(correspondence[1], shape)


def planes_for(
    correspondence: Any, features: Features, target: Array, tuned: bool
) -> tuple[Array, Array]:
    """Planes over the atlas and over the target, scaled to the features' variance."""
    if isinstance(correspondence, str):
        ours, theirs = (
            features.luminance()[None],
            luminance(Normalization.of([target]).planes(target))[None],
        )
        if correspondence == "orientation":
            ours, theirs = _orientation(ours[0]), _orientation(theirs[0])
        else:
            if sigma := _BLUR_SIGMA if correspondence == "blurred" else _DETAIL_SIGMA * tuned:
                ours, theirs = gaussian_blur(ours, sigma), gaussian_blur(theirs, sigma)
            theirs = _with_distribution(theirs, features.sample_of(ours)[0])
    else:
        pixels = features.atlas.of(correspondence[0])
        features.atlas.require_finite(
            pixels, correspondence[0], "the exemplar's correspondence map"
        )
        levels = Normalization.of([pixels, correspondence[1]])
        ours, theirs = levels.planes(pixels), levels.planes(correspondence[1])
    scale = variance_scale(features.variance_of(ours), features.variance)
    return ours * scale, theirs * scale


def _with_distribution(values: Array, sample: Array) -> Array:
    """Halfway between matching the sample's histogram and matching its mean and spread.

    Unmatched, a dark target would use only the exemplar's darkest corner. By the histogram alone, a
    texture with rare highlights would flatten most of the picture's tones.
    """
    ranked = np.sort(values, axis=None)[:: max(values.size // 4096, 1)]
    levels, first, counts = np.unique(ranked, return_index=True, return_counts=True)
    matched = np.quantile(sample, (first + counts / 2) / len(ranked))
    linear = (levels - ranked.mean()) * sample.std() / max(ranked.std(), 1e-3) + sample.mean()
    return np.interp(values, levels, (matched + linear) / 2).astype(np.float32)


def _orientation(plane: Array) -> Array:
    """The doubled angle of the local gradient as a vector, shorter where it is in doubt."""
    down, across = gradients(gaussian_blur(plane, 1))
    tensor = np.stack([across**2 - down**2, 2 * across * down, across**2 + down**2])
    *vector, energy = gaussian_blur(tensor, _ORIENTATION_SIGMA)
    return 255 * np.array(vector) / (energy + 0.1 * energy.mean() + 1e-3)
