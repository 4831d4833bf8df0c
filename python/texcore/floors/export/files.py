"""The files that a floor adds to its material's: the offset map, a preview and the shaders."""

from __future__ import annotations

from texcore.files import encode_picture
from texcore.floors.export.blender import blender_files
from texcore.floors.export.godot import godot_files
from texcore.floors.export.includes import include_files
from texcore.floors.export.layers import FloorExport
from texcore.floors.export.materialx import materialx_graph
from texcore.floors.export.unity import unity_files
from texcore.floors.offset_map import OffsetMap
from texcore.materials.export.folder import texture_files


def floor_files(floor: FloorExport) -> dict[str, bytes]:
    files = {layer.offsets_file: smallest_png(layer.offsets) for layer in floor.layers}
    files[f"{floor.name}_preview.png"] = encode_picture("a.png", floor.preview)
    if floor.overlay and floor.overlay.weights is not None and floor.weights_file:
        files[floor.weights_file] = encode_picture("a.png", floor.overlay.weights)
    for layer in floor.layers[1:]:
        files |= texture_files(layer.material)
    files |= unity_files(floor, files)
    graph = materialx_graph(floor.first, floor.layers[0].offsets_file, floor.repeats)
    files[f"{floor.name}.mtlx"] = graph
    return files | include_files(floor) | blender_files(floor) | godot_files(floor)


def smallest_png(offsets: OffsetMap) -> bytes:
    """Our own writer is made for speed. Flat areas repay a thorough one many times over."""
    from io import BytesIO

    from PIL import Image

    content = BytesIO()
    Image.fromarray(offsets.encoded()).save(content, "PNG", compress_level=6)
    return content.getvalue()
