"""A floor's shader, material and import settings for Godot 4."""

from __future__ import annotations

from collections.abc import Iterable

from texcore.floors.export.layers import FloorExport, Layer, shader_text
from texcore.materials.channels import COLOURS, LETTERS, packing_of
from texcore.materials.export.export import Export
from texcore.materials.export.godot import import_files, import_settings, resource
from texcore.materials.export.layouts import ENGINE_LAYOUTS, Texture
from texcore.materials.export.pixels import DEFAULTS
from texcore.materials.export.wiring import Source, alpha_mode, sources_of

_PREFIXES = "", "second_"  # of each layer's names in the shader
_FILTERED = "filter_linear_mipmap_anisotropic, repeat_enable"
# Godot would take the .glsl file for a whole shader, and report an error.
_NOT_IMPORTED = b'[remap]\n\nimporter="keep"\n'


def godot_files(floor: FloorExport) -> dict[str, bytes]:
    files = {
        f"{floor.name}.gdshader": _shader(floor).encode(),
        f"{floor.name}.tres": _material(floor),
        f"{floor.name}.glsl.import": _NOT_IMPORTED,
    }
    for layer in floor.layers:
        files[f"{layer.offsets_file}.import"] = import_settings(compressed=False, mipmaps=False)
    if floor.weights_file:
        files[f"{floor.weights_file}.import"] = import_settings(compressed=False)
    if floor.overlay and ENGINE_LAYOUTS[floor.first.layout].writer == "godot":
        files |= import_files(floor.layers[1].material)
    return files


def _material(floor: FloorExport) -> bytes:
    samplers = _samplers(floor)
    settings = {"shader": 'ExtResource("shader")'}
    settings |= {f"shader_parameter/{name}": f'ExtResource("{name}")' for name in samplers}
    settings["shader_parameter/uv_scale"] = f"Vector2({_listed(floor.first.tiling or (1, 1))})"
    files = {"shader": ("Shader", f"{floor.name}.gdshader")}
    files |= {name: ("Texture2D", file) for name, (file, _) in samplers.items()}
    return resource("ShaderMaterial", floor.name, files, settings)


def _samplers(floor: FloorExport) -> dict[str, tuple[str, str]]:
    """Each one's file and hints."""
    samplers = {}
    for prefix, layer in zip(_PREFIXES, floor.layers, strict=False):
        samplers[f"{prefix}offsets"] = layer.offsets_file, "filter_nearest, repeat_enable"
        for texture, role in _textures(layer.material).items():
            hints = _FILTERED
            if texture.packing[0].role in COLOURS:
                hints = f"source_color, {hints}"
            elif texture.packing in (packing_of("normal"), packing_of("normal-dx")):
                hints = f"hint_normal, {hints}"  # which would drop a fourth channel
            samplers[f"{prefix}{role}_map"] = texture.file_name(layer.material.name), hints
    if floor.weights_file:
        samplers["weights"] = floor.weights_file, _FILTERED
    return samplers


def _textures(export: Export) -> dict[Texture, str]:
    """The files that the shader reads. Each is named after a role, and never by the user."""
    textures: dict[Texture, str] = {}
    for role, source in sources_of(export).items():
        textures.setdefault(source.texture, role)
    return textures


def _shader(floor: FloorExport) -> str:
    first, samplers = floor.first, _samplers(floor)
    uniforms = [f"uniform sampler2D {name} : {hints};" for name, (_, hints) in samplers.items()]
    statements = _reading(floor.layers[0], "", "uv, steps")
    if floor.overlay:
        uniforms.append(f"uniform vec2 second_scale = vec2({_listed(floor.overlay.scale)});")
        uniforms.append(f"uniform vec3 levels = vec3({_listed(floor.overlay.levels)});")
        place = "uv * second_scale, steps * second_scale.xyxy"
        statements += _reading(floor.layers[1], _PREFIXES[1], place)
        weight = "painted"
        if floor.weights_file:
            weight = "textureGrad(weights, uv / repeats, steps.xy / repeats, steps.zw / repeats).r"
        statements += [
            f"float weight = {weight};",
            "layer = mixed(layer, second_layer, "
            "cover(weight, layer.height, second_layer.height, levels));",
        ]
    relief, aspect = first.dimensions.relief, first.dimensions.aspect_of(first.maps["color"].shape)
    return shader_text(
        "floor.gdshader",
        repeats=floor.repeats,
        tiling=_listed(first.tiling or (1, 1)),
        depth=_listed([relief, relief * aspect]),
        roughness=DEFAULTS["roughness"],
        uniforms="\n".join(uniforms),
        statements="\n".join(f"\t{line}" for line in [*statements, "return layer;"]),
        alpha="".join(f"\n\t{line}" for line in _alpha(floor)),
    )


def _reading(layer: Layer, prefix: str, place: str) -> list[str]:
    """The statements that fill one layer's Surface."""
    textures = _textures(layer.material)
    lines = [
        f"Lookup {prefix}at = lookup_at({prefix}offsets, {place});",
        f"Surface {prefix}layer = plain();",
    ]
    for role in textures.values():
        lines.append(f"vec4 {prefix}{role}_texel = read({prefix}{role}_map, {prefix}at);")
    for role, source in sources_of(layer.material).items():
        term = _term(f"{prefix}{textures[source.texture]}_texel", role, source, layer.material)
        lines.append(f"{prefix}layer.{role} = {term};")
    return lines


def _term(texel: str, role: str, source: Source, export: Export) -> str:
    if role in COLOURS:
        return f"{texel}.rgb"
    if role == "normal":
        lean = f"{texel}.rg * 2.0 - 1.0"
        return f"({lean}) * vec2(1.0, -1.0)" if source.inverted else lean
    value = f"{texel}.{LETTERS[source.channel]}"
    if source.texture.extension == ".exr":  # another layout's floats may go beyond 0 to 1
        low, high = min(float(export.maps[role].min()), 0), max(float(export.maps[role].max()), 1)
        return f"({value} + {abs(low):.6f}) / {high - low:.6f}"
    return f"1.0 - {value}" if source.inverted else value


def _alpha(floor: FloorExport) -> list[str]:
    """Godot blends any shader that writes ALPHA, unless it also sets a threshold."""
    modes = {alpha_mode(layer.material) for layer in floor.layers}
    if "BLEND" in modes:
        return ["ALPHA = surface.opacity;"]
    if "MASK" in modes:
        return ["ALPHA = surface.opacity;", "ALPHA_SCISSOR_THRESHOLD = 0.5;"]
    return []


def _listed(values: Iterable[float]) -> str:
    return ", ".join(f"{value:.6f}" for value in values)
