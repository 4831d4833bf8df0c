"""A Godot 4 material that names a layout's files, and the settings to import those with."""

from __future__ import annotations

import json
from collections.abc import Mapping

from texcore.materials.channels import packing_of, roles_in
from texcore.materials.export.export import Export
from texcore.materials.export.layouts import Texture
from texcore.materials.export.pixels import DEFAULTS
from texcore.materials.export.wiring import alpha_mode, file_holding, sources_of, warn_of_unused

# Each role's texture in the material, and the settings that turn it on.
_SLOTS: dict[str, tuple[str, dict[str, str]]] = {
    "color": ("albedo", {}),
    "normal": ("normal", {"normal_enabled": "true"}),
    "height": ("heightmap", {"heightmap_enabled": "true"}),
    "emission": ("emission", {"emission_enabled": "true"}),
    "occlusion": ("ao", {"ao_enabled": "true"}),
    "roughness": ("roughness", {}),
    "metallic": ("metallic", {"metallic": "1.0"}),
}
_ORM = "occlusion", "roughness", "metallic"
_TRANSPARENCY = {
    "OPAQUE": {},
    "BLEND": {"transparency": "1"},
    "MASK": {"transparency": "2", "alpha_scissor_threshold": "0.5"},
}
_LOSSLESS, _VRAM_COMPRESSED = 0, 2
_NORMAL_MAP, _NO_NORMAL_MAP = 1, 2


def engine_files(export: Export) -> dict[str, bytes]:
    files = import_files(export)
    if export.layout == "godot":  # Terrain3D has its own material
        files[f"{export.name}.tres"] = _material(export)
    return files


def import_files(export: Export) -> dict[str, bytes]:
    return {f"{each.file_name(export.name)}.import": _import_of(each) for each in export.textures}


def _import_of(texture: Texture) -> bytes:
    return import_settings(
        compressed=roles_in(texture.packing) != ["height"],  # blocks would show as steps
        is_normal=texture.packing in (packing_of("normal"), packing_of("normal-dx")),
        has_opacity=texture.packing == packing_of("color,opacity"),
    )


def import_settings(
    *, compressed: bool, mipmaps: bool = True, is_normal: bool = False, has_opacity: bool = False
) -> bytes:
    """An .import file. Godot fills in the rest."""
    settings = {
        "compress/mode": _VRAM_COMPRESSED if compressed else _LOSSLESS,
        "compress/normal_map": _NORMAL_MAP if is_normal else _NO_NORMAL_MAP,  # keeps red and green
        "mipmaps/generate": mipmaps,
        "process/fix_alpha_border": has_opacity,  # repaints the pixels whose alpha is low
        "detect_3d/compress_to": 0,  # or else Godot changes these once it sees the file on a mesh
    }
    lines = ["[remap]", "", 'importer="texture"', 'type="CompressedTexture2D"', "", "[params]", ""]
    lines += [f"{key}={json.dumps(value)}" for key, value in settings.items()]
    return "\n".join([*lines, ""]).encode()


def _material(export: Export) -> bytes:
    textures: dict[str, Texture] = {}
    settings, used = {"roughness": str(DEFAULTS["roughness"])}, set[str]()
    if orm := file_holding(export, "orm"):
        textures["orm"] = orm
        settings |= {"ao_enabled": "true", "metallic": "1.0"}
        used.update(_ORM)
    for role, (texture, channel, inverted) in sources_of(export).items():
        if role in used or role not in _SLOTS:
            continue
        if role == "height" and channel == 0:  # Godot reads only its red
            settings["heightmap_scale"] = f"{100 * export.dimensions.relief:.4f}"  # % of a tile
            settings["heightmap_flip_texture"] = json.dumps(inverted)
        elif role == "height" or inverted:
            continue
        slot, switches = _SLOTS[role]
        textures[slot] = texture
        settings |= switches
        used.add(role)
        if role in _ORM:
            settings[f"{slot}_texture_channel"] = str(channel)
    if "roughness" in used:  # it multiplies the map
        settings["roughness"] = "1.0"
    if with_opacity := file_holding(export, "color,opacity"):
        textures["albedo"] = with_opacity
        settings |= _TRANSPARENCY[alpha_mode(export)]
        used.add("opacity")
    if export.tiling:
        settings["uv1_scale"] = "Vector3({:.6f}, {:.6f}, 1)".format(*export.tiling)
    warn_of_unused(export, used, f"Godot's {export.name}.tres")
    settings |= {f"{slot}_texture": f'ExtResource("{slot}")' for slot in textures}
    files = {slot: ("Texture2D", each.file_name(export.name)) for slot, each in textures.items()}
    return resource("ORMMaterial3D" if orm else "StandardMaterial3D", export.name, files, settings)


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
