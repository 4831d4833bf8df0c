"""Label maps from users: numbers, which are exact, or paint, which may have soft edges."""

from __future__ import annotations

from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from texcore.methods.composite import snapping
from texcore.methods.composite.snapping import NOISE, colour_gap
from texcore.options.composite import CompositeFitting
from texcore.pixels.arrays import as_image
from texcore.pixels.conversion import white_of
from texcore.pixels.label_images import PALETTE
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array

MOST_LABELS = CompositeFitting.subtextures.high
_DARKEST_PAINT = 32  # whole values that all stay below this are numbers
_ROUNDING = 2.5 / 255
_LEAST_FLAT_SHARE = 0.1  # a picture with less is a photo


def read_labels(picture: ArrayLike) -> tuple[Array, Array]:
    """Return (H, W) uint8 labels from 0, and the (K, C) key of each label's colour or value."""
    pixels = _as_map(picture, "labels")
    colours, which = _distinct(pixels)
    if _are_numbers(colours):
        key = colours
    elif len(colours) <= MOST_LABELS:
        key = colours[_unmixed(_paint(colours), which)]
    else:
        key = colours[_flat_colours(_paint(colours), which)]
    if not 0 < len(key) <= MOST_LABELS:
        raise InputError(
            f"labels must have 1 to {MOST_LABELS} flat colours or values, one for each "
            f"subtexture, and has {'more' if len(key) else 'hardly any flat area'}"
        )
    in_palette = colour_gap(_paint(key)[:, None], _paint(PALETTE)) < _ROUNDING
    places = np.where(in_palette.any(axis=1), in_palette.argmax(axis=1), len(PALETTE))
    key = key[np.argsort(places, kind="stable")]
    return _labelled(colours, which, key, "labels"), key


def read_layout(picture: ArrayLike, key: Array) -> Array:
    """Give each pixel of a layout the index of its colour in the key, as (H, W) uint8.

    A layout may use numbers for labels that were painted, or the palette for numbered ones.
    """
    colours, which = _distinct(_as_map(picture, "layout"))
    numbers = label_numbers(key, len(key))
    if _are_numbers(colours) and (_places(colours, key) < 0).any():
        colours, key = colours[:, :1], numbers[:, None]
    elif _is_grey(key) and not _is_grey(colours) and np.isin(numbers, range(len(PALETTE))).all():
        key = PALETTE[numbers] if _are_numbers(key) else key
    return _labelled(colours, which, key, "layout")


def label_numbers(key: Array, count: int) -> Array:
    """The user's own numbers if there are any. Labels beyond the key follow the highest."""
    values = key[:, 0].astype(float)
    if not _is_grey(key) or (values % 1).any() or np.abs(values).max() > 2**30:
        return np.arange(count, dtype=np.int32)
    return np.append(values, values.max() + 1 + np.arange(count - len(key))).astype(np.int32)


def _labelled(colours: Array, which: Array, key: Array, name: str) -> Array:
    places = _places(colours, key)
    labels, foreign = places[which], places[which] < 0
    if foreign.any() and not _are_numbers(key):
        labels, foreign = snapping.snapped(_paint(colours)[which], _paint(key))
    if foreign.any():
        raise InputError(
            f"{name} has the label {_text(colours[np.bincount(which[foreign]).argmax()])}, "
            f"which the exemplar lacks: its labels are {', '.join(map(_text, key))}"
        )
    return np.ascontiguousarray(labels, np.uint8)


def _places(colours: Array, key: Array) -> Array:
    """Where each colour stands in the key, or -1."""
    places = np.full(len(colours), -1, np.int8)
    if _are_numbers(key) and _is_grey(colours):
        colours, key = colours[:, :1], key[:, :1]
    else:
        colours, key = _paint(colours), _paint(key)
    for place, colour in enumerate(key):
        places[(colours == colour).all(axis=1)] = place
    return places


def _unmixed(paints: Array, which: Array) -> Array:
    """Mark the colours that are labels, leaving out thin fringes that blend two other colours."""
    broad = np.isin(np.arange(len(paints)), which[snapping.local_range(which[..., None], 3) == 0])
    mixed = np.zeros(len(paints), bool)
    for a, b in combinations(paints[broad], 2):
        along = ((paints - a) @ (b - a) / max((b - a) @ (b - a), 1e-30)).clip(0, 1)
        mixed |= colour_gap(paints, a + along[:, None] * (b - a)) < _ROUNDING
    return broad | ~mixed


def _flat_colours(paints: Array, which: Array) -> list[int]:
    """Pick the labels from many colours: the commonest of each cluster that fills a flat area.

    The search stops as soon as it has more labels than are allowed.
    """
    sizes = np.bincount(which[snapping.flat(paints[which], NOISE)], minlength=len(paints))
    kept: list[int] = []
    if sizes.sum() >= _LEAST_FLAT_SHARE * which.size:
        while sizes.any() and len(kept) <= MOST_LABELS:
            kept.append(int(sizes.argmax()))
            sizes[colour_gap(paints, paints[kept[-1]]) <= NOISE] = 0
    return sorted(kept)


def _as_map(picture: ArrayLike, name: str) -> Array:
    pixels = np.atleast_3d(as_image(picture, name))
    if pixels.shape[2] > 4:
        raise InputError(f"{name} must have 1 to 4 channels, got {pixels.shape[2]}")
    return pixels.astype(pixels.dtype.newbyteorder("="), copy=False)


def _distinct(pixels: Array) -> tuple[Array, Array]:
    """Return the (N, C) distinct colours, and each pixel's index among them.

    For speed, only the first pixel of each run of equal pixels is sorted.
    """
    values = pixels.reshape(-1, pixels.shape[2])
    starts = np.append(True, (values[1:] != values[:-1]).any(axis=1))
    colours, which = np.unique(values[starts], axis=0, return_inverse=True)
    return colours, which.ravel()[np.cumsum(starts) - 1].reshape(pixels.shape[:2])


def _paint(colours: Array) -> Array:
    """Convert to (N, 4) RGBA from 0 to 1, premultiplied so that transparent pixels are equal."""
    values = (colours.astype(float) / white_of(colours)).astype(np.float32)
    alpha = values[:, -1:] if values.shape[1] % 2 == 0 else np.ones_like(values[:, :1])
    return np.hstack([values[:, [0, 1, 2] if values.shape[1] > 2 else [0, 0, 0]] * alpha, alpha])


def _is_grey(colours: Array) -> bool:
    paints = _paint(colours)
    return bool((paints[:, :3] == paints[:, :1]).all() and (paints[:, 3] == 1).all())


def _are_numbers(colours: Array) -> bool:
    values = colours[:, 0].astype(float)
    if not _is_grey(colours) or (values % 1).any():
        return False
    if colours.dtype.char in "BH":
        return bool(values.max() < _DARKEST_PAINT)
    # Booleans and floats that run from 0 to 1 are black and white.
    return colours.dtype.kind in "iu" or bool(values.min() < 0 or values.max() > 1)


def _text(colour: Array) -> str:
    if len(colour) >= 3 and colour.dtype == np.uint8:
        return f"#{bytes(colour[:3] if colour[-1] == 255 else colour).hex()}"
    return str(colour[0].item() if len(colour) == 1 else tuple(colour.tolist()))
