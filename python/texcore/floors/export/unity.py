"""The .meta files for what a floor adds to its material's folder."""

from __future__ import annotations

from collections.abc import Mapping

from texcore.floors.export.layers import FloorExport
from texcore.materials.export.unity import guid_of, meta_files, texture_meta


def unity_files(floor: FloorExport, pictures: Mapping[str, bytes]) -> dict[str, bytes]:
    """`pictures` holds the offset maps and the weights map."""
    if floor.first.layout != "unity":
        return {}
    files = {}
    for name in (layer.offsets_file for layer in floor.layers):
        guid = guid_of(name, pictures[name])
        files[f"{name}.meta"] = texture_meta(guid, compressed=False, filtered=False)
    if weights := floor.weights_file:
        guid = guid_of(weights, pictures[weights])
        files[f"{weights}.meta"] = texture_meta(guid, compressed=False)
    for layer in floor.layers[1:]:
        files |= meta_files(layer.material)
    return files
