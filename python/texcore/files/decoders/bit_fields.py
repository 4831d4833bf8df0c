"""Pixels whose channels are given by bit masks, as in BMP, TGA and DDS."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from texcore.files.bands import row_bands
from texcore.runtime.types import Array


def unpacked(stored: Array, masks: Sequence[int], signed: bool = False) -> Array:
    """A channel for each mask, from (H, W, bytes) little-endian pixels. An empty mask gives 0.

    Each fills the range of uint8, or of uint16 if any has more than 8 bits. Signed values run
    from black at -1 to white at 1.
    """
    height, width, size = stored.shape
    dtype = np.uint16 if max(mask.bit_count() for mask in masks) > 8 else np.uint8
    pixels, white = np.zeros((height, width, len(masks)), dtype), np.iinfo(dtype).max
    for channel, mask in enumerate(masks):
        if not mask:
            continue
        shift = (mask & -mask).bit_length() - 1
        top = mask >> shift
        if top & (top + 1) or mask >> 8 * size:
            raise OSError("its channel masks are damaged")
        for rows in row_bands(pixels.shape):
            if top == white == 255 and not shift % 8 and not signed:
                pixels[rows, :, channel] = stored[rows, :, shift // 8]
                continue
            words = np.pad(stored[rows], ((0, 0), (0, 0), (0, 8 - size))).view("<u8")[..., 0]
            values = words >> shift & top
            if signed:  # the two lowest values both mean -1
                values = np.maximum(values ^ (top + 1) // 2, 1) - 1
            pixels[rows, :, channel] = np.rint(values * white / max(top - signed, 1))
    return pixels


def blue_first(band: Array) -> Array:
    channels = band.shape[2]
    return band if channels < 3 else band[..., [2, 1, 0, 3][:channels]]
