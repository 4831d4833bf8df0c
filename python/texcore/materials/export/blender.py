"""The script that builds a material or a floor in Blender."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from string import Template
from typing import Any

import numpy as np

from texcore.materials.channels import COLOURS, roles_in
from texcore.materials.export.export import Export
from texcore.materials.export.layouts import Texture
from texcore.materials.export.pixels import DEFAULTS
from texcore.materials.export.shaded import roles_of
from texcore.materials.maps import height_levels


def engine_files(export: Export) -> dict[str, bytes]:
    layer = layer_settings(export, export.dimensions.width or 1)
    return {f"{export.name}_blender.py": blender_script(export.name, export, [layer])}


def blender_script(
    name: str, first: Export, layers: list[dict[str, Any]], repeats: int = 0, **blending: Any
) -> bytes:
    """A plain material has no `repeats`. Two layers need the script's settings for `blending`."""
    settings = {
        "name": name,
        "tiling": first.tiling or (1, 1),
        "repeats": repeats,
        "layers": layers,
        "defaults": DEFAULTS | {"opacity": 1},
    }
    template = (Path(__file__).parent / "shaders" / "blender.txt").read_text(encoding="utf-8")
    return Template(template).substitute(settings=ascii(json.dumps(settings | blending))).encode()


def layer_settings(export: Export, width: float, offsets: str | None = None) -> dict[str, Any]:
    """How the script reads one material, whose tile is `width` metres wide."""
    textures: list[dict[str, Any]] = []
    layer: dict[str, Any] = {"offsets": offsets, "textures": textures}
    for texture in export.textures:
        roles = list(_readings(export, texture))
        if any(role == "height" for role, *_ in roles):
            layer["height_texture"] = len(textures)
        if roles:
            is_colour = texture.packing[0].role in COLOURS
            file = texture.file_name(export.name)
            held = [export.maps[role] for role in roles_in(texture.packing) if role in export.maps]
            texel = [1 / max(image.shape[axis] for image in held) for axis in (1, 0)]
            textures.append({"file": file, "is_colour": is_colour, "texel": texel, "roles": roles})
    if "height" in export.maps:
        relief = export.dimensions.relief
        aspect = export.dimensions.aspect_of(export.maps["color"].shape)
        layer["depth"] = relief * width
        layer["relief"] = relief, relief * aspect  # the depth over the tile's width and height
    return layer


def _readings(export: Export, texture: Texture) -> Iterator[tuple[str, str, Any, Any]]:
    """Each role in a file, with its channels, and the gain and the offset that give its value."""
    for role, channels, is_inverted in roles_of(export, texture):
        if role == "normal":
            green = -1 if is_inverted else 1
            yield role, channels, (2, 2 * green, 0), (-1, -green, 0)
        elif role not in ("occlusion", "height"):  # Blender works out occlusion for itself
            yield role, channels, *((-1, 1) if is_inverted else (1, 0))
    if "height" not in roles_in(texture.packing) or "height" not in export.maps:
        return
    index = [channel.role for channel in texture.packing].index("height")
    gain, offset = (-1.0, 1.0) if texture.packing[index].inverted else (1.0, 0.0)
    if texture.extension == ".exr":  # it holds the floats as they are, which may be lengths
        ends = np.array([export.maps["height"].min(), export.maps["height"].max()], float)
        low, high = (height_levels(ends) / 65535).tolist()
        gain = (high - low) / (float(np.ptp(ends)) or 1)
        offset = low - gain * float(ends[0])
    yield "height", "rgba"[index], gain, offset
