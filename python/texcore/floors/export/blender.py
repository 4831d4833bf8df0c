"""A floor's script for Blender."""

from __future__ import annotations

import json

from texcore.floors.export.layers import FloorExport, shader_text
from texcore.materials.channels import COLOURS
from texcore.materials.export.export import Export
from texcore.materials.export.pixels import DEFAULTS
from texcore.materials.export.shaded import roles_of, shaded


def blender_files(floor: FloorExport) -> dict[str, bytes]:
    script = _blender_script(floor.first, floor.layers[0].offsets_file, floor.repeats)
    return {f"{floor.name}_blender.py": script.encode()}


def _blender_script(export: Export, map_file: str, repeats: int) -> str:
    textures = [
        {
            "file": texture.file_name(export.name),
            "is_colour": texture.packing[0].role in COLOURS,
            "roles": list(roles_of(export, texture)),
        }
        for texture in shaded(export).values()
    ]
    settings = {"name": export.name, "offsets": map_file, "repeats": repeats, "textures": textures}
    settings |= {"tiling": export.tiling or (1, 1), "roughness": DEFAULTS["roughness"]}
    return shader_text("blender.txt", settings=ascii(json.dumps(settings)))
