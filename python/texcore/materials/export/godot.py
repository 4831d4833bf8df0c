"""A Godot 4 material that names a layout's files."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence

from texcore.materials.channels import packing_of
from texcore.materials.export.export import Export
from texcore.materials.export.layouts import Texture
from texcore.materials.export.pixels import DEFAULTS, shows_through

# What each of the material's textures must hold, and the settings that turn it on.
_SLOTS = {
    "albedo": (("color", "color,opacity"), {}),
    "orm": (("orm",), {"ao_enabled": "true", "metallic": "1.0"}),
    "normal": (("normal",), {"normal_enabled": "true"}),
    "heightmap": (("height",), {"heightmap_enabled": "true"}),
    "emission": (("emission",), {"emission_enabled": "true"}),
}
_ALPHA_SCISSOR = 2


def engine_files(export: Export) -> dict[str, bytes]:
    return {f"{export.name}.tres": _material(export)}


def _material(export: Export) -> bytes:
    name, textures, maps, dimensions, tiling = (
        export.name,
        export.textures,
        export.maps,
        export.dimensions,
        export.tiling,
    )
    files = slots_of(name, textures)
    settings: dict[str, str] = {}
    for slot in files:
        settings |= {f"{slot}_texture": f'ExtResource("{slot}")', **_SLOTS[slot][1]}
    if "orm" not in files:
        settings["roughness"] = str(DEFAULTS["roughness"])
    if "heightmap" in files:  # in hundredths of the tile's width
        settings["heightmap_scale"] = f"{100 * dimensions.relief:.4f}"
    if shows_through(maps):
        settings |= {"transparency": str(_ALPHA_SCISSOR), "alpha_scissor_threshold": "0.5"}
    if tiling:
        settings["uv1_scale"] = "Vector3({:.6f}, {:.6f}, 1)".format(*tiling)
    kind = "ORMMaterial3D" if "orm" in files else "StandardMaterial3D"
    return resource(
        kind, name, {slot: ("Texture2D", file) for slot, file in files.items()}, settings
    )


def slots_of(name: str, textures: Sequence[Texture]) -> dict[str, str]:
    return {
        slot: texture.file_name(name)
        for slot, (kinds, _) in _SLOTS.items()
        for texture in textures
        if texture.packing in map(packing_of, kinds)
    }


def resource(
    kind: str, name: str, files: Mapping[str, tuple[str, str]], settings: Mapping[str, str]
) -> bytes:
    """A .tres file. Its paths are relative, so the folder may lie anywhere in a project."""
    lines = [f'[gd_resource type="{kind}" load_steps={len(files) + 1} format=3]', ""]
    for key, (held, file) in files.items():
        lines.append(f'[ext_resource type="{held}" path={_quoted(file)} id="{key}"]')
    lines += ["", "[resource]", f"resource_name = {_quoted(name)}"]
    return "\n".join(
        [*lines, *(f"{key} = {value}" for key, value in settings.items()), ""]
    ).encode()


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
