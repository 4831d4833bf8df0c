"""The form in which a material holds each of its maps."""

from __future__ import annotations

import re
import warnings
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from texcore.files.bands import row_bands
from texcore.files.conversion import rescale
from texcore.imageops.fitting import resized_image
from texcore.materials.channels import COLOURS, KINDS, ROLES
from texcore.pixels.arrays import as_image, cast_like, channel_count
from texcore.pixels.conversion import conformed, white_of
from texcore.pixels.normals import zero_of
from texcore.pixels.transparency import alpha_of
from texcore.runtime import checks
from texcore.runtime.errors import InputError, InputTypeError
from texcore.runtime.types import Array

_PLAIN = 0.01  # of white, which allows for dithering
_BRIGHTEST_MEDIAN = 2


def checked_maps(given: Mapping[str, ArrayLike]) -> dict[str, Array]:
    """Colour without alpha, normals of three channels and the rest (H, W), in ROLES' order."""
    if not isinstance(given, Mapping):
        raise InputTypeError("maps must be a dict from roles to images; Material.read takes a path")
    maps = {}
    for role, value in given.items():
        checks.one_of("a role", role, ROLES)
        image = as_image(value, f"the {role} map")
        if channel_count(image) > 4:
            raise InputError(
                f"the {role} map has {channel_count(image)} channels, and the limit is 4"
            )
        maps[role] = with_known_white(
            image, None if role in ("height", "normal") else f"the {role} map"
        )
    if "color" not in maps:
        if not {"normal", "height"} & maps.keys():
            raise InputError("a material needs a color map, a normal map or a height map")
        warnings.warn("the material has no color map, so it is plain grey", stacklevel=3)
        maps["color"] = plain_colour(maps)
    if (alpha := alpha_of(maps["color"])) is not None and alpha.min() < white_of(alpha):
        maps.setdefault("opacity", alpha)
    for role, image in maps.items():
        convert = without_alpha if role in COLOURS else as_normals if role == "normal" else as_grey
        maps[role] = convert(image)
    return {role: maps[role] for role in ROLES if role in maps}


def plain_colour(maps: Mapping[str, Array]) -> Array:
    """A mid-grey colour map, for a set that has only its relief."""
    relief = maps["normal"] if "normal" in maps else maps["height"]
    return np.full((*relief.shape[:2], 3), 128, np.uint8)


def height_levels(height: Array) -> Array:
    """In 16 bits. Floats may be lengths, so they are scaled to fit if they go beyond 0 to 1."""
    if height.dtype.kind != "f":
        return height if height.dtype == np.uint16 else height.astype(np.uint16) * 257
    low, high = min(float(height.min()), 0), max(float(height.max()), 1)
    return cast_like((height.astype(np.float64) - low) * (65535 / (high - low)), np.uint16)


def checked_extras(given: Mapping[str, ArrayLike]) -> dict[str, Array]:
    extras = {}
    for name, value in given.items():
        if not (isinstance(name, str) and re.fullmatch(r"\w{1,40}", name)) or name in (
            *KINDS,
            "preview",
        ):
            raise InputError(
                "an extra map needs a plain name that differs from those of the standard maps, "
                f"got {name!r}"
            )
        extras[name] = with_known_white(as_image(value, f"the {name} map"))
        if channel_count(extras[name]) > 4:
            raise InputError(f"the {name} map has more than 4 channels")
    return extras


def without_alpha(image: Array) -> Array:
    if alpha_of(image) is None:
        return image
    return np.ascontiguousarray(image[..., :3] if image.shape[2] > 2 else image[..., 0])


def with_known_white(image: Array, name: str | None = None) -> Array:
    """As 8 bits, 16 bits or floats, since other types do not say which value is white.

    Given its `name`, floats must end at 1, and any that plainly do not are taken as levels.
    """
    if name and image.dtype.kind == "f" and np.median(_sample(image)) > _BRIGHTEST_MEDIAN:
        white = 255 if image.max() < 256 else 65535
        warnings.warn(
            f"{name} has floats far above 1, so white is taken to be {white}", stacklevel=3
        )
        return cast_like(image, np.uint8 if white == 255 else np.uint16)
    if image.dtype.kind == "f" or image.dtype.char in "BH":
        return image
    if image.dtype.kind == "b":
        return image.astype(np.uint8) * 255
    low, high = int(image.min()), int(image.max())
    if low >= 0 and high <= 65535:
        return image.astype(np.uint8 if high <= 255 else np.uint16)
    return rescale(image, min(low, 0), high, "uint16")


def is_plain(image: Array) -> bool:
    """Whether it is one colour all over, as the colour map of painted metal may be."""
    return bool(np.ptp(_sample(image), axis=(0, 1)).max() <= _PLAIN * white_of(image))


def _sample(image: Array) -> Array:
    return np.atleast_3d(image)[:: len(image) // 256 + 1, :: image.shape[1] // 256 + 1]


def is_grey(image: Array) -> bool:
    return channel_count(image) < 3 or all(
        (image[rows, :, 1:3] == image[rows, :, :1]).all()
        for rows in row_bands(image.shape, values=2**16)  # colour shows in the first, as a rule
    )


def channel_of_grey(image: Array) -> int | None:
    """Where a grey map lies: in its only channel that is in use, or None if it is in colour."""
    planes, alpha = np.atleast_3d(image), alpha_of(image)
    if (
        alpha is not None
        and np.ptp(alpha)
        and (is_plain(without_alpha(image)) or _is_paint(planes, alpha))
    ):
        return planes.shape[2] - 1
    if is_grey(image):
        return 0
    used = [index for index in range(3) if planes[..., index].any()]
    return used[0] if len(used) == 1 else None


def _is_paint(planes: Array, alpha: Array) -> bool:
    """Whether it is one colour wherever it can be seen, as paint on a clear layer is."""
    return not alpha.all() and not np.ptp(planes[..., :-1][alpha > 0], axis=0).any()


def as_grey(image: Array) -> Array:
    if (index := channel_of_grey(image)) is None:
        return conformed(image, image[..., 0], "the map")
    return np.ascontiguousarray(np.atleast_3d(image)[..., index])


def as_normals(image: Array, name: str = "the normal map") -> Array:
    """Three channels in which mid-grey is 0. A map that holds only x and y gains its z."""
    if channel_count(image) == 1 or (
        channel_count(image) == 3 and is_grey(image) and np.ptp(image)
    ):
        raise InputError(f"{name} is grey, so it holds no normals: give it the role height")
    if image.dtype.kind == "f" and image.min() < -0.1:  # lossy EXR strays a little below 0
        image = image / 2 + 0.5
    white = white_of(image)
    if is_swizzled(image):
        image = image[..., [3, 1]]
    elif image.shape[2] > 2 and (has_z(image) or np.ptp(_sample(image)[..., 2])):
        return np.ascontiguousarray(image[..., :3])
    flat = image[..., :2].astype(np.float32) * (2 / white) - 1
    up = np.sqrt(np.maximum(1 - (flat**2).sum(axis=2), 0))
    return np.dstack([image[..., :2], cast_like((up + 1) * (white / 2), image.dtype)])


def is_swizzled(image: Array) -> bool:
    """Whether normals have their x in alpha, as DXT5nm has, where red is plain or copies green."""
    if channel_count(image) != 4:
        return False
    red, green, _, alpha = np.moveaxis(_sample(image) / white_of(image), 2, 0)
    is_spare = abs(red.mean() - 0.5) > 0.45 or (np.array_equal(red, green) and np.ptp(red) > 0)
    return bool(is_spare and abs(alpha.mean() - 0.5) < 0.2)


def has_z(image: Array) -> bool:
    """Whether blue points out of the surface. Else it is empty, or holds some other map."""
    x, y, z = np.moveaxis(_sample(image)[..., :3] * (2 / white_of(image)) - 1, 2, 0)
    is_filler = z.min() == 1 and np.quantile(x * x + y * y, 0.9) > 0.1
    return bool(np.quantile(z, 0.25) > 0.05 and not is_filler)


def inverted(values: Array) -> Array:
    return values.dtype.type(white_of(values)) - values


def at_size(role: str, image: Array, shape: tuple[int, ...]) -> Array:
    """A map stretched over this height and width, as an engine would stretch it."""
    if image.shape[:2] == shape[:2]:
        return image
    zero = (zero_of(image) or 0.5) if role == "normal" else None
    return resized_image(image, (shape[0], shape[1]), wraps=True, zero=zero)
