"""Which channels of which files a shader reads."""

from __future__ import annotations

from collections.abc import Iterator

from texcore.materials.channels import ROLES, TRIPLES, roles_in
from texcore.materials.export.export import Export
from texcore.materials.export.layouts import Texture
from texcore.materials.export.pixels import shows_through


def roles_of(export: Export, texture: Texture) -> Iterator[tuple[str, str, bool]]:
    """Each role that a shader reads from a file, with its channels and whether it is inverted."""
    packing = texture.packing
    for role in roles_in(packing):
        index = [channel.role for channel in packing].index(role)
        is_shown = role != "opacity" or shows_through(export.maps)
        if role in ROLES and role != "height" and role in export.maps and is_shown:
            channels = "rgb" if role in TRIPLES else "rgba"[index]
            yield role, channels, packing[index + (role == "normal")].inverted
