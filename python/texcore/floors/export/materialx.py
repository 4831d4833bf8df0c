"""A floor as a MaterialX graph, which shows only its first material."""

from __future__ import annotations

from texcore.floors.offset_map import STEPS
from texcore.materials.export import materialx
from texcore.materials.export.export import Export
from texcore.materials.export.materialx import node


def materialx_graph(export: Export, map_file: str, repeats: int) -> bytes:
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
