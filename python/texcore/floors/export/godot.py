"""A floor's shader and material for Godot 4."""

from __future__ import annotations

from texcore.floors.export.layers import FloorExport, shader_text
from texcore.materials.channels import COLOURS
from texcore.materials.export.export import Export
from texcore.materials.export.godot import resource
from texcore.materials.export.pixels import DEFAULTS
from texcore.materials.export.shaded import roles_of, shaded

_GODOT_OUTPUTS = {
    "color": "ALBEDO",
    "normal": "NORMAL_MAP",
    "roughness": "ROUGHNESS",
    "metallic": "METALLIC",
    "occlusion": "AO",
    "opacity": "ALPHA",
    "emission": "EMISSION",
}
# Godot would compress the offsets as soon as it saw them on a mesh. It fills in the rest itself.
_GODOT_IMPORT = """[remap]

importer="texture"
type="CompressedTexture2D"

[params]

compress/mode=0
mipmaps/generate=false
detect_3d/compress_to=0
"""


def godot_files(floor: FloorExport) -> dict[str, bytes]:
    shader, map_file = f"{floor.name}.gdshader", floor.layers[0].offsets_file
    return {
        shader: _godot_shader(floor.first, floor.repeats).encode(),
        f"{floor.name}.tres": _godot_material(floor.first, shader, map_file),
        f"{map_file}.import": _GODOT_IMPORT.encode(),
    }


def _godot_shader(export: Export, repeats: int) -> str:
    uniforms, statements = [], []
    for name, texture in shaded(export).items():
        first = texture.packing[0].role
        # A normal map's hint would drop its alpha, and source_color makes sRGB linear.
        hint = "source_color, " * (first in COLOURS)
        hint += "hint_normal, " * (first == "normal" and len(texture.packing) == 3)
        uniforms.append(
            f"uniform sampler2D {name} : {hint}filter_linear_mipmap_anisotropic, repeat_enable;"
        )
        value = name.replace("_map", "_value")
        statements.append(f"vec4 {value} = read({name}, upper, lower, place - cell, steps);")
        for role, channels, is_inverted in roles_of(export, texture):
            term = f"{value}.{channels}"
            if is_inverted and role == "normal":
                term = f"vec3({value}.r, 1.0 - {value}.g, {value}.b)"
            elif is_inverted:
                term = f"1.0 - {term}"
            statements.append(f"{_GODOT_OUTPUTS[role]} = {term};")
            statements += ["ALPHA_SCISSOR_THRESHOLD = 0.5;"] * (role == "opacity")
    return shader_text(
        "floor.gdshader",
        repeats=repeats,
        roughness=DEFAULTS["roughness"],
        uniforms="\n".join(uniforms),
        statements="\n".join(f"\t{line}" for line in statements),
    )


def _godot_material(export: Export, shader: str, map_file: str) -> bytes:
    images = {name: texture.file_name(export.name) for name, texture in shaded(export).items()}
    images["offsets"] = map_file
    settings = {"shader": 'ExtResource("shader")'}
    settings |= {f"shader_parameter/{name}": f'ExtResource("{name}")' for name in images}
    settings["shader_parameter/uv_scale"] = "Vector2({:.6f}, {:.6f})".format(
        *export.tiling or (1, 1)
    )
    files = {"shader": ("Shader", shader)} | {key: ("Texture2D", f) for key, f in images.items()}
    return resource("ShaderMaterial", f"{export.name}_floor", files, settings)
