"""Label maps as pictures, with one flat colour for each label, and the way back."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from texcore.pixels.arrays import as_image
from texcore.pixels.normalization import Normalization
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array

MOST_LABELS = 256
_YELLOW = (255, 255, 0)
_MOST_HIDDEN = 0.15  # the share of a picture that wide boundary lines may cover

# Saved label images depend on this order. No colour is grey, so greys are ordered by value alone.
_FIRST = [0x2060C0, 0xF09020, 0x30A050, 0xD02830, 0x9060D0, 0xF0E040]
_FIRST += [0x50D8E8, 0xF8A0C8, 0x704020, 0xB0F090, 0x182050, 0x107878]
_CODES = [*_FIRST, *(n * 0x9E3779 % 2**24 for n in range(len(_FIRST), MOST_LABELS))]
PALETTE = (np.array(_CODES)[:, None] >> [16, 8, 0] & 255).astype(np.uint8)


def label_picture(labels: Array) -> Array:
    """(H, W, 3) uint8, from labels that count from 0."""
    if labels.min() < 0 or labels.max() >= MOST_LABELS:
        raise InputError(
            f"a label image holds labels from 0 to {MOST_LABELS - 1}, "
            f"got {labels.min()} to {labels.max()}"
        )
    return PALETTE[labels]


def as_labels(picture: ArrayLike, name: str) -> Array:
    """(H, W) int32 from 0, with no gaps: a label for each flat colour or grey value.

    The palette's colours come first, in its order. Others follow by value, red counting most.
    """
    pixels = np.atleast_3d(as_image(picture, name))
    labels: Array = np.zeros(pixels.shape[:2], np.int32)
    colours = np.empty((1, 0), pixels.dtype)
    for channel in np.moveaxis(pixels, 2, 0):  # far quicker than sorting whole colours
        values = _few_distinct(channel, name)
        pairs = labels * len(values) + np.searchsorted(values, channel)
        found = _few_distinct(pairs, name)
        labels = np.searchsorted(found, pairs)
        colours = np.column_stack([colours[found // len(values)], values[found % len(values)]])
    order = np.argsort(_palette_numbers(colours), kind="stable")
    return np.argsort(order).astype(np.int32)[labels]


def with_boundaries(image: Array, labels: Array) -> Array:
    """(H, W, 3) uint8: the image, with a yellow line edged in black between regions.

    Where that would hide much of the image, the line is thin and has no edge.
    """
    from scipy.ndimage import maximum_filter, minimum_filter

    channels = np.atleast_3d(image)
    colours = channels[..., : 3 if channels.shape[2] >= 3 else 1]
    picture = np.empty((*labels.shape, 3), np.uint8)
    if colours.dtype == np.uint8:
        picture[:] = colours
    else:
        picture[:] = np.moveaxis(np.rint(Normalization.of([colours]).planes(colours)), 0, 2)
    reach = max(min(labels.shape) // 512, 1)  # still seen when a photo is shrunk to fit a screen

    def line(side: int) -> Array:
        """The pixels along the borders, in a band that is `side` - 1 wide."""
        return np.asarray(maximum_filter(labels, side) != minimum_filter(labels, side))

    edged = line(4 * reach + 1)
    if edged.mean() > _MOST_HIDDEN:
        picture[line(2)] = _YELLOW
    else:
        picture[edged] = 0
        picture[line(2 * reach + 1)] = _YELLOW
    return picture


def _few_distinct(values: Array, name: str) -> Array:
    found = np.unique(values)
    if len(found) > MOST_LABELS:
        raise InputError(
            f"{name} has more than {MOST_LABELS} colours: a label image needs one flat colour "
            "for each region, with no smoothing and no JPEG compression"
        )
    return found


def _palette_numbers(colours: Array) -> Array:
    """MOST_LABELS for a colour that is not the palette's, in 8 bits, 16 bits or floats."""
    if colours.shape[1] not in (3, 4):
        return np.full(len(colours), MOST_LABELS)
    step = 1 / 255 if colours.dtype.kind == "f" else 257 if colours.dtype.type is np.uint16 else 1
    same = (np.abs(colours[:, None, :3] - PALETTE * np.float64(step)) < step / 2).all(axis=2)
    return np.where(same.any(axis=1), same.argmax(axis=1), MOST_LABELS)
