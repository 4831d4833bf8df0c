"""Reading the user's own picture of the joints, or of numbered elements."""

from __future__ import annotations

from typing import Any

import numpy as np

from texcore.elements.joints import SIDES, Joints
from texcore.elements.labels import depths_in, numbered, parted
from texcore.imageops.fitting import nearest_pixels
from texcore.imageops.regions import widened
from texcore.options.elements import ELEMENTS
from texcore.pixels.arrays import as_image, require_size
from texcore.pixels.axes import NO_AXES
from texcore.pixels.masks import as_mask
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array


def given_joints(elements: Any, shape: tuple[int, ...], owner: str) -> Joints | None:
    """What the option `elements` says, or None if they are to be found."""
    if isinstance(elements, Joints):
        return elements
    if isinstance(elements, str):
        return Joints.none() if ELEMENTS.checked(elements) == "none" else None
    picture = as_image(elements, "elements")
    require_size(picture, shape, "elements", owner)
    scale = min(SIDES[-1] / np.sqrt(shape[0] * shape[1]), 1)
    small = max(round(shape[0] * scale), 1), max(round(shape[1] * scale), 1)
    codes = _flat_values(nearest_pixels(picture, small))
    is_joint = _lines_in(picture, small) if codes is None else parted(codes, NO_AXES) == 0
    if not is_joint.any() or not numbered(~is_joint, NO_AXES).any():
        raise InputError(
            "the picture given as elements shows no joints with stones between them: draw the "
            "joints as lines, or give each element a flat value of its own and the joints 0"
        )
    # A joint of one pixel would be lost when the picture is straightened.
    is_thin = is_joint & ~widened(depths_in(is_joint, NO_AXES) > 1, 1)
    is_joint[:-1] |= is_thin[1:]
    is_joint[:, :-1] |= is_thin[:, 1:]
    return Joints.drawn(is_joint)


def _flat_values(picture: Array) -> Array | None:
    """A number for each value, and 0 for black. None unless there are several flat ones."""
    channels = np.atleast_3d(picture)[..., : 3 if picture.ndim > 2 and picture.shape[2] > 2 else 1]
    keys = channels.astype(float) @ np.array([1, np.pi * 1e3, np.e * 1e6])[: channels.shape[2]]
    codes = np.unique(keys, return_inverse=True)[1].reshape(keys.shape) + 1
    codes[keys == 0] = 0
    is_flat = (codes[1:, 1:] == codes[:-1, 1:]) & (codes[1:, 1:] == codes[1:, :-1])
    counts = np.sort(np.bincount(codes[1:, 1:][is_flat], minlength=3))
    # The soft edges of drawn lines, and the noise of a JPEG, have many values but no flat areas.
    has_several = counts[:-2].sum() > 0.1 * counts.sum() and np.ptp(keys[1:, 1:][is_flat]) > 0
    return codes if has_several and is_flat.mean() > 0.4 and not _is_two_toned(keys) else None


def _is_two_toned(keys: Array) -> bool:
    """Whether nearly all of it is close to its lightest or its darkest, in many slight shades."""
    shares = (keys - keys.min()) / np.ptp(keys)
    return bool(np.mean(np.abs(shares - 0.5) > 0.45) > 0.85)


def _lines_in(picture: Array, shape: tuple[int, int]) -> Array:
    """The joints are the thinner of a mask's two tones. Any that touches a small pixel fills it."""
    mask = as_mask(picture, picture.shape, "elements", "itself")
    reduced = nearest_pixels(mask, shape)
    if not reduced.all() and reduced.any():
        is_thicker = (
            depths_in(reduced, NO_AXES)[reduced].mean()
            > depths_in(~reduced, NO_AXES)[~reduced].mean()
        )
    else:
        is_thicker = mask.mean() > 0.5
    lines = ~mask if is_thicker else mask
    for axis, side in enumerate(shape):
        lines = np.logical_or.reduceat(lines, np.arange(side) * lines.shape[axis] // side, axis)
    return lines
