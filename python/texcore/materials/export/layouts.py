"""Which image files each engine gets, and what their channels hold."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from texcore.materials.channels import (
    PACKED,
    ROLES,
    TRIPLES,
    Channel,
    Packing,
    packing_of,
    roles_in,
    words_of,
)
from texcore.pixels.arrays import channel_count
from texcore.runtime.errors import InputError, InputTypeError
from texcore.runtime.types import Array


class EngineLayout(NamedTuple):
    """Any map that none of its `files` holds gets a file of its own."""

    title: str  # as the studio offers it
    files: Mapping[str, str]  # the end of each name, and its channels
    in_8_bits: tuple[str, ...] = ()
    needs_every_file: bool = False  # even one for whose channels the material has no map
    writer: str | None = None  # a module here whose `engine_files` gives the engine's own files
    needs_unit_height: bool = False  # from 0 to 1


ENGINE_LAYOUTS = {
    "separate": EngineLayout("Blender", {}, writer="blender"),
    # Unreal takes every deeper PNG as linear, whatever its tags say.
    "unreal": EngineLayout(
        "Unreal", {"normal_dx": "normal-dx", "orm": PACKED["orm"]}, ("color", "emission")
    ),
    # Unity and Godot read opacity only from the colour's alpha.
    "unity": EngineLayout(
        "Unity",
        {"color": "color,opacity", "mask": PACKED["mask"], "opacity": "opacity"},
        writer="unity",
        needs_unit_height=True,
    ),
    "godot": EngineLayout(
        "Godot",
        {"color": "color,opacity", "orm": PACKED["orm"]},
        writer="godot",
        needs_unit_height=True,
    ),
    "terrain3d": EngineLayout(
        "Terrain3D",
        {"alb_ht": "color,height", "nrm_rgh": "normal,roughness"},
        ("alb_ht", "nrm_rgh"),
        needs_every_file=True,
        writer="godot",
    ),
}


class Texture(NamedTuple):
    """One image file."""

    suffix: str
    packing: Packing
    in_8_bits: bool = False
    extension: str = ".png"

    def file_name(self, name: str) -> str:
        return f"{name}_{self.suffix}{self.extension}"

    def holds(self, maps: Mapping[str, Array]) -> str:
        """Its channels in words, less those that only hold a default."""
        return words_of(tuple(c if c.role in maps else Channel("0") for c in self.packing))


def checked_pack(pack: Mapping[str, str] | None, extras: Mapping[str, Array]) -> dict[str, str]:
    if not isinstance(pack or {}, Mapping):
        raise InputTypeError(f"pack must be a dict from names to channels, got {pack!r}")
    for suffix, words in (pack or {}).items():
        if (
            not re.fullmatch(r"[A-Za-z]\w{0,39}", str(suffix), re.ASCII)
            or suffix.lower() == "preview"
        ):
            raise InputError(f"pack needs a plain name for each file, such as ORH, got {suffix!r}")
        packing = packing_of(str(words))
        roles, greys = (
            roles_in(packing),
            [name for name, each in extras.items() if channel_count(each) == 1],
        )
        if unknown := [role for role in roles if role not in (*ROLES, *greys)]:
            raise InputError(
                f"pack cannot hold {unknown[0]!r}: a channel is one of "
                f"{', '.join([*ROLES, *greys])}, smoothness, depth, normal-dx, 0 and 1"
            )
        if (
            not roles
            or len(packing) > 4
            or set(roles[1:]) & set(TRIPLES)
            or (roles[0] in TRIPLES and packing[0].role != roles[0])
        ):
            raise InputError(
                f"pack cannot fit {words!r} into one file: it has four channels, and a colour or "
                "a normal takes the first three"
            )
    if len({suffix.lower() for suffix in pack or ()}) < len(pack or ()):
        raise InputError("pack has two names that differ only in case")
    return dict(pack or {})


def textures_of(
    maps: Mapping[str, Array], layout: str, pack: Mapping[str, str], taken: Collection[str]
) -> list[Texture]:
    """`maps` has the extra maps too. The user's `pack` replaces the files whose maps it holds.

    A map whose name would end in a `taken` suffix gets "_map" after it.
    """
    files: dict[str, Packing] = {}

    def add(suffix: str, packing: Packing) -> None:
        while suffix.lower() in (*map(str.lower, files), *taken):
            suffix += "_map"
        files[suffix] = packing

    for suffix, words in pack.items():
        packing = packing_of(words)
        add(suffix, (*packing, Channel("0")) if len(packing) == 2 else packing)
    held = {role for packing in files.values() for role in roles_in(packing)}
    for suffix, words in ENGINE_LAYOUTS[layout].files.items():
        packing = packing_of(words if "opacity" in maps else words.removesuffix(",opacity"))
        if set(roles_in(packing)) & maps.keys() - held or (
            ENGINE_LAYOUTS[layout].needs_every_file and not pack
        ):
            add(suffix, packing)
    held = {role for packing in files.values() for role in roles_in(packing)}
    for role in (role for role in maps if role not in held):
        add(role, (Channel(role),) * (3 if role in TRIPLES else channel_count(maps[role])))

    order, textures = [*ROLES, *maps], []
    for suffix, packing in files.items():
        roles = roles_in(packing)
        in_8_bits = bool({suffix, packing[0].role} & set(ENGINE_LAYOUTS[layout].in_8_bits))
        # Floats may be lengths, or anything else beyond 0 to 1.
        is_free = (
            len(roles) == 1 and roles[0] in maps and (roles == ["height"] or roles[0] not in ROLES)
        )
        is_float = is_free and maps[roles[0]].dtype.kind == "f" and not packing[0].inverted
        if is_float and roles == ["height"] and ENGINE_LAYOUTS[layout].needs_unit_height:
            is_float = bool(maps["height"].min() >= 0 and maps["height"].max() <= 1)
        textures.append(Texture(suffix, packing, in_8_bits, ".exr" if is_float else ".png"))
    return sorted(textures, key=lambda texture: min(map(order.index, roles_in(texture.packing))))
