"""Reading a set of maps, and telling what became of each file."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from texcore.files.decoders.picture import Picture
from texcore.files.file_format import FilePath
from texcore.files.srgb import to_srgb
from texcore.materials import sources
from texcore.materials.channels import COLOURS, ROLES, roles_in
from texcore.materials.choosing import Choice, Chooser, main_choice
from texcore.materials.conventions import convention_of, holds_depths, holds_heights
from texcore.materials.initials import is_doubtful, looks_grey
from texcore.materials.maps import (
    as_grey,
    as_normals,
    channel_of_grey,
    has_z,
    inverted,
    is_grey,
    is_swizzled,
    plain_colour,
    with_known_white,
    without_alpha,
)
from texcore.materials.record import Dimensions
from texcore.pixels.arrays import channel_count
from texcore.pixels.conversion import white_of
from texcore.pixels.normals import CONVENTIONS
from texcore.pixels.transparency import alpha_of
from texcore.runtime import checks
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array

_CONVENTION_NAMES = {"opengl": "OpenGL", "directx": "DirectX"}
_CHANNEL_NAMES = "red", "green", "blue", "alpha"


@dataclass(frozen=True)
class Origin:
    """What a material knows of the files that it came from."""

    roles: dict[str, str] = field(default_factory=dict)
    report: str = ""
    inputs: tuple[str, ...] = ()  # what no output may replace
    inches: tuple[float, float] | None = None  # its width and height, by a scan's dots per inch


def inches_of(picture: Picture) -> tuple[float, float] | None:
    height, width = picture.pixels.shape[:2]
    return (width / picture.dpi[0], height / picture.dpi[1]) if picture.dpi else None


class MapSet(NamedTuple):
    maps: dict[str, Array]
    extras: dict[str, Array]
    name: str | None
    dimensions: Dimensions
    origin: Origin


def read_set(
    source: sources.SetSource, given: Mapping[str, FilePath | None], convention: str | None
) -> MapSet:
    """`given` overrides what the names say."""
    if convention is not None:
        checks.one_of("normal_convention", convention, CONVENTIONS)
    with sources.opened(source) as found:
        chooser = Chooser(found)
        chosen, maps, notes = chooser.chosen(given), {}, {}
        for role, choice in chosen.items():
            maps[role], notes[role] = _map_of(role, choice, chooser.picture(choice.file.path))
    color = main_choice(chosen)
    alpha = alpha_of(chooser.picture(color.file.path).pixels)
    is_spare = not any(
        c.file.path == color.file.path and len(c.packing) == 4 for c in chosen.values()
    )
    if (
        alpha is not None
        and "color" in chosen
        and is_spare
        and "opacity" not in {*chosen, *given}
        and alpha.min() < white_of(alpha)
    ):
        chosen["opacity"], maps["opacity"], notes["opacity"] = color, alpha, ", alpha channel"
    if "normal" in maps:
        _turn_upright(maps, notes, chosen, convention)
        is_guess = "color" in maps and is_doubtful(color.file) and not (given or color.is_certain)
        if (
            is_guess
            and "height" not in maps
            and looks_grey(maps["color"])
            and holds_heights(maps["color"], maps["normal"])
        ):
            message = (
                f"{color.file.path} is taken as the colour map, but it looks like a height map"
            )
            warnings.warn(f"{message}: if it is, name it for the role height", stacklevel=3)

    roles = {
        role: chosen[role].file.path for role in dict.fromkeys([*ROLES, *maps]) if role in maps
    }
    lines = [
        f"{role:<10} {path} ({maps[role].shape[1]}x{maps[role].shape[0]}{notes[role]})"
        for role, path in roles.items()
    ]
    lines += [f"{'not used':<10} {path}" for path in found.paths if path not in roles.values()]
    read = [
        os.path.abspath(p) if p in chooser.outside else found.on_disk(p) for p in roles.values()
    ]
    inputs = tuple(filter(None, [found.path, *read]))
    if "color" not in maps:
        maps["color"] = plain_colour(maps)
    return MapSet(
        {role: maps[role] for role in ROLES if role in maps},
        {name: maps[name] for name in roles if name not in ROLES},
        found.name,
        chooser.record.dimensions if chooser.record else Dimensions(),
        Origin(roles, "\n".join(lines), inputs, inches_of(chooser.picture(color.file.path))),
    )


def _map_of(role: str, choice: Choice, picture: Picture) -> tuple[Array, str]:
    """The map, and a few words on where in the file it lay."""
    image, path = picture.pixels, choice.file.path
    at = [index for index, channel in enumerate(choice.packing) if channel.role == role]
    if role in COLOURS:
        if not picture.tags.premultiplied:  # or the colours must first be divided by the alpha
            image = without_alpha(image)
        return without_alpha(to_srgb(replace(picture, pixels=with_known_white(image, path)))), ""
    if role == "normal":
        return _normals_of(choice, image)
    if len(at) > 1 or (role not in ROLES and len(choice.packing) == 1):
        return image if len(at) == len(choice.packing) else without_alpha(image), ""
    planes, index = np.atleast_3d(image), channel_of_grey(image) if choice.is_whole else at[0]
    if index is None:
        values, note = as_grey(image), ", brightness"
        if np.ptp(planes[::8, ::8, :3], axis=2).mean() > 0.1 * white_of(image):
            message = f"{path} is in colour, so its brightness is taken as the {role}"
            warnings.warn(f"{message}: name one channel, as in {role}={path}:r", stacklevel=4)
    elif index == 3 and alpha_of(image) is None:
        raise InputError(f"{path} has no alpha channel, which should hold its {role}")
    else:
        is_alpha = index == 3 or (choice.is_whole and index == 1 == planes.shape[2] - 1)
        values = planes[..., -1 if is_alpha else index * (planes.shape[2] > 2)]
        is_plain = planes.shape[2] == 1 or (choice.is_whole and not index)
        note = "" if is_plain else f", {_CHANNEL_NAMES[3 if is_alpha else index]} channel"
    if choice.packing[at[0]].inverted:
        return inverted(values), note + ", inverted"
    return np.ascontiguousarray(values), note


def _normals_of(choice: Choice, image: Array) -> tuple[Array, str]:
    if len(roles_in(choice.packing)) > 1 and channel_count(image) == 4:
        image = image[..., :3]
    if is_swizzled(image):
        return as_normals(image, choice.file.path), ", x from alpha"
    if not (choice.is_certain or is_grey(image) or has_z(image)):
        image = image[..., :2]
    return as_normals(image, choice.file.path), ", z rebuilt" * (channel_count(image) == 2)


def _turn_upright(
    maps: dict[str, Array], notes: dict[str, str], chosen: dict[str, Choice], convention: str | None
) -> None:
    """Make white high and green point up, and warn where the pixels contradict a name."""
    normal, height = chosen["normal"], chosen.get("height")
    if height and not height.is_certain and holds_depths(maps["height"], maps["normal"]):
        maps["height"] = inverted(maps["height"])
        was_inverted = notes["height"].endswith(", inverted")
        notes["height"] = notes["height"].removesuffix(", inverted") + ", inverted" * (
            not was_inverted
        )
        warnings.warn(
            f"{height.file.path} holds {'heights' if was_inverted else 'depths'}, as the normals "
            f"show, so it was {'not ' * was_inverted}inverted",
            stacklevel=4,
        )
    is_flipped, reason = normal.packing[1].inverted, "as given"
    named = "directx" if is_flipped else normal.file.convention
    if convention is None and normal.is_certain:
        convention, reason = "directx" if is_flipped else "opengl", "as recorded"
    elif convention is None:
        convention, reason = convention_of(maps["normal"], maps.get("height"), named)
        if named not in (None, convention):
            warnings.warn(
                f"{normal.file.path} is {_CONVENTION_NAMES[convention]}, in spite of its name",
                stacklevel=4,
            )
    if convention == "directx":
        maps["normal"] = maps["normal"].copy()
        maps["normal"][..., 1] = inverted(maps["normal"][..., 1])
    notes["normal"] += f", {_CONVENTION_NAMES[convention]} {reason}"
