"""The files that a floor adds to its material's: the offset map, a preview and the shaders."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from string import Template

from texcore.files import encode_picture
from texcore.floors.offset_map import STEPS, OffsetMap
from texcore.materials.channels import COLOURS, TRIPLES, roles_in
from texcore.materials.export import materialx
from texcore.materials.export.export import Export
from texcore.materials.export.godot import resource
from texcore.materials.export.layouts import Texture
from texcore.materials.export.materialx import node
from texcore.materials.export.pixels import DEFAULTS, shows_through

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


def floor_files(offsets: OffsetMap, export: Export) -> dict[str, bytes]:
    name, repeats, map_file = f"{export.name}_floor", offsets.repeats, f"{export.name}_offsets.png"
    shader = f"{name}.gdshader"
    return {
        map_file: smallest_png(offsets),
        f"{name}_preview.png": encode_picture("a.png", offsets.preview(export.maps["color"])),
        f"{name}.mtlx": _materialx(export, map_file, repeats),
        f"{name}.glsl": shader_text("lookup.glsl", repeats=repeats).encode(),
        f"{name}.hlsl": shader_text("lookup.hlsl", repeats=repeats).encode(),
        f"{name}_blender.py": _blender_script(export, map_file, repeats).encode(),
        shader: _godot_shader(export, repeats).encode(),
        f"{name}.tres": _godot_material(export, shader, map_file),
        f"{map_file}.import": _GODOT_IMPORT.encode(),
    }


def smallest_png(offsets: OffsetMap) -> bytes:
    """Our own writer is made for speed. Flat areas repay a thorough one many times over."""
    from io import BytesIO

    from PIL import Image

    content = BytesIO()
    Image.fromarray(offsets.encoded()).save(content, "PNG", compress_level=6)
    return content.getvalue()


def shader_text(file: str, **values: object) -> str:
    template = (Path(__file__).parent / "shaders" / file).read_text(encoding="utf-8")
    return Template(template).substitute(values)


def _roles(export: Export, texture: Texture) -> Iterator[tuple[str, str, bool]]:
    """Each role that a shader reads from a file, with its channels and whether it is inverted."""
    packing = texture.packing
    for role in roles_in(packing):
        index = [channel.role for channel in packing].index(role)
        is_shown = role != "opacity" or shows_through(export.maps)
        if role in _GODOT_OUTPUTS and role in export.maps and is_shown:
            channels = "rgb" if role in TRIPLES else "rgba"[index]
            yield role, channels, packing[index + (role == "normal")].inverted


def _shaded(export: Export) -> dict[str, Texture]:
    """The files that a shader reads, by the name of each one's uniform."""
    first_roles = ((next(_roles(export, each), None), each) for each in export.textures)
    return {f"{found[0]}_map": texture for found, texture in first_roles if found}


def _godot_shader(export: Export, repeats: int) -> str:
    uniforms, statements = [], []
    for name, texture in _shaded(export).items():
        first = texture.packing[0].role
        # A normal map's hint would drop its alpha, and source_color makes sRGB linear.
        hint = "source_color, " * (first in COLOURS)
        hint += "hint_normal, " * (first == "normal" and len(texture.packing) == 3)
        uniforms.append(
            f"uniform sampler2D {name} : {hint}filter_linear_mipmap_anisotropic, repeat_enable;"
        )
        value = name.replace("_map", "_value")
        statements.append(f"vec4 {value} = read({name}, upper, lower, place - cell, steps);")
        for role, channels, is_inverted in _roles(export, texture):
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
    images = {name: texture.file_name(export.name) for name, texture in _shaded(export).items()}
    images["offsets"] = map_file
    settings = {"shader": 'ExtResource("shader")'}
    settings |= {f"shader_parameter/{name}": f'ExtResource("{name}")' for name in images}
    settings["shader_parameter/uv_scale"] = "Vector2({:.6f}, {:.6f})".format(
        *export.tiling or (1, 1)
    )
    files = {"shader": ("Shader", shader)} | {key: ("Texture2D", f) for key, f in images.items()}
    return resource("ShaderMaterial", f"{export.name}_floor", files, settings)


def _blender_script(export: Export, map_file: str, repeats: int) -> str:
    textures = [
        {
            "file": texture.file_name(export.name),
            "is_colour": texture.packing[0].role in COLOURS,
            "roles": list(_roles(export, texture)),
        }
        for texture in _shaded(export).values()
    ]
    settings = {"name": export.name, "offsets": map_file, "repeats": repeats, "textures": textures}
    settings |= {"tiling": export.tiling or (1, 1), "roughness": DEFAULTS["roughness"]}
    return shader_text("blender.txt", settings=ascii(json.dumps(settings)))


def _materialx(export: Export, map_file: str, repeats: int) -> bytes:
    root = materialx.new_document()
    uv = materialx.tile_uv(root, export.tiling or (1, 1))
    place = node(root, "divide", "floor_uv", "vector2", in1=uv, in2=("float", float(repeats)))
    source = {"file": ("filename", map_file), "filtertype": ("string", "closest")}
    encoded = node(root, "image", "offset_map", "vector3", **source, texcoord=place)
    scaled = node(root, "multiply", "offset_255", "vector3", in1=encoded, in2=("float", 255.0))
    nearest = node(root, "add", "offset_half", "vector3", in1=scaled, in2=("float", 0.5))
    whole = node(root, "floor", "offset_bytes", "vector3", in_=nearest)
    red, green, blue = (
        node(root, "extract", f"offset_{name}", "float", in_=whole, index=("integer", index))
        for index, name in enumerate("rgb")
    )
    sixteenths = node(root, "divide", "offset_16ths", "float", in1=blue, in2=("float", 16.0))
    across = node(root, "floor", "offset_fine_across", "float", in_=sixteenths)
    down = node(root, "modulo", "offset_fine_down", "float", in1=blue, in2=("float", 16.0))
    fine = node(root, "combine2", "offset_fine", "vector2", in1=across, in2=down)
    coarse = node(root, "combine2", "offset_coarse", "vector2", in1=red, in2=green)
    coarse = node(
        root, "multiply", "offset_coarse_steps", "vector2", in1=coarse, in2=("float", 16.0)
    )
    steps = node(root, "add", "offset_steps", "vector2", in1=coarse, in2=fine)
    # In MaterialX, v points up.
    shift = node(
        root, "divide", "offset", "vector2", in1=steps, in2=("vector2", f"{STEPS}, -{STEPS}")
    )
    shifted = node(root, "add", "shifted_uv", "vector2", in1=uv, in2=shift)
    materialx.add_material(root, export.name, export.textures, export.dimensions, shifted)
    return materialx.document_bytes(root)
