"""Where an engine's material finds each map among the files."""

from __future__ import annotations

import warnings
from collections.abc import Collection
from typing import NamedTuple

from texcore.materials.channels import ROLES, packing_of
from texcore.materials.export.export import Export
from texcore.materials.export.gltf import alpha_mode_of
from texcore.materials.export.layouts import Texture
from texcore.materials.export.pixels import packed, shows_through


class Source(NamedTuple):
    texture: Texture
    channel: int  # the first, for a colour or a normal
    inverted: bool  # for a normal, its green


def sources_of(export: Export) -> dict[str, Source]:
    """For each role that changes the look, the first file that holds it."""
    sources: dict[str, Source] = {}
    for texture in export.textures:
        for index, (role, _) in enumerate(texture.packing):
            if role in ROLES and role in export.maps:
                inverted = any(each.inverted for each in texture.packing if each.role == role)
                sources.setdefault(role, Source(texture, index, inverted))
    if not shows_through(export.maps):
        sources.pop("opacity", None)
    return sources


def file_holding(export: Export, words: str) -> Texture | None:
    """The file that has exactly these channels."""
    return next((each for each in export.textures if each.packing == packing_of(words)), None)


def alpha_mode(export: Export) -> str:
    """OPAQUE, MASK or BLEND, as in its .glb file."""
    if not shows_through(export.maps):
        return "OPAQUE"
    return alpha_mode_of(packed(export.maps, packing_of("0,0,0,opacity"), in_8_bits=True))


def warn_of_unused(export: Export, used: Collection[str], material: str) -> None:
    if unused := [role for role in sources_of(export) if role not in used]:
        warnings.warn(
            f"{material} leaves out the {', '.join(unused)}, which it cannot read from the files "
            "of this pack: leave the pack out to have every map connected",
            stacklevel=6,
        )
