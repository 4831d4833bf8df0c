"""Pixels with no data, which are NaN or infinite, and may lie where a sample mask is black."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from texcore.pixels.arrays import require_finite
from texcore.pixels.masks import nearest_set
from texcore.runtime.types import Array


def missing_pixels(images: Iterable[Array], usable: Array | None) -> Array | None:
    """True where the mask excludes a pixel that any of the images lacks. None if nowhere."""
    if usable is None:
        return None
    missing = np.zeros(usable.shape, bool)
    for image in images:
        if image.dtype.kind == "f" and not (finite := np.isfinite(image)).all():
            missing |= ~np.atleast_3d(finite).all(axis=2)
    missing &= ~usable
    return missing if missing.any() else None


def stand_ins(missing: Array | None) -> Array | None:
    """(2, H, W): the row and column of the nearest pixel that has data."""
    if missing is None:
        return None
    return nearest_set(~missing, (slice(0, len(missing)), slice(0, missing.shape[1])))


def without_missing(image: Array, usable: Array | None, name: str) -> Array:
    """The image, or a copy with stand-ins for what is missing. Usable pixels must have data."""
    missing = missing_pixels([image], usable)
    if usable is None or missing is None:
        require_finite(image, name)
        return image
    require_finite(image[usable], f"the part of {name} that sample_mask allows")
    if missing.all():
        return np.zeros_like(image)
    nearest = stand_ins(missing)
    assert nearest is not None
    return image[tuple(nearest)]
