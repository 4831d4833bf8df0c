"""Making images of different depths and channels comparable."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from texcore.pixels.arrays import cast_like, channel_count
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array

_LUMA = np.array([0.299, 0.587, 0.114], np.float32)


def luminance(planes: Array) -> Array:
    """The (H, W) brightness of (C, H, W) planes. Alpha is ignored; over 4 channels are averaged."""
    if len(planes) in (3, 4):
        return np.einsum("c,chw->hw", _LUMA, planes[:3])
    return planes[0] if len(planes) < 3 else planes.mean(axis=0)


def white_of(image: Array) -> float:
    if image.dtype.kind in "bf":
        return 1
    return 65535 if image.dtype.type is np.uint16 else 255


def conformed(image: Array, like: Array, name: str) -> Array:
    """Convert `image` to the type and channels of `like`."""
    have, want = channel_count(image), channel_count(like)
    shape = image.shape[:2] + like.shape[2:]
    if have == want and white_of(image) == white_of(like) and np.can_cast(image.dtype, like.dtype):
        return image.astype(like.dtype, copy=False).reshape(shape)
    with np.errstate(over="ignore"):  # only far outside an integer type, which clips it
        planes = np.moveaxis(np.atleast_3d(image), 2, 0) * (white_of(like) / white_of(image))
    planes = np.nan_to_num(planes, copy=False, nan=np.nan)
    if have != want:
        if max(have, want) > 4:
            raise InputError(f"{name} has {have} channels, where {want} are needed")
        colours = [luminance(planes)] if want < 3 else planes[[0, 1, 2] if have > 2 else [0] * 3]
        alpha = planes[-1] if have % 2 == 0 else np.full(shape[:2], white_of(like))
        planes = np.stack([*colours, alpha][:want])
    return cast_like(np.moveaxis(planes, 0, 2), like.dtype).reshape(shape)


def in_common_form(images: Sequence[Array], name: str) -> list[Array]:
    """Convert images to their most precise type, with colour and alpha if any of them has it."""
    counts = [channel_count(image) for image in images]
    channels = max(counts) + (max(counts) == 3 and 2 in counts)
    flat = all(image.ndim == 2 for image in images)
    like = np.empty((0, 0) if flat else (0, 0, channels), np.result_type(*images))
    if len(images) == 1:
        return list(images)
    return [conformed(image, like, f"{name} {i}") for i, image in enumerate(images)]
