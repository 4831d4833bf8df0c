"""A floor's script for Blender."""

from __future__ import annotations

from typing import Any

from texcore.floors.export.layers import FloorExport
from texcore.floors.overlay import FADE
from texcore.materials.export.blender import blender_script, layer_settings


def blender_files(floor: FloorExport) -> dict[str, bytes]:
    widths = [floor.first.dimensions.width or 1]
    blending: dict[str, Any] = {}
    if overlay := floor.overlay:
        widths.append(widths[0] / overlay.scale[0])
        blending = {
            "scale": overlay.scale,
            "levels": overlay.levels,
            "fade": FADE,
            "weights": floor.weights_file,
        }
    layers = [
        layer_settings(layer.material, width, layer.offsets_file)
        for layer, width in zip(floor.layers, widths, strict=True)
    ]
    script = blender_script(floor.name, floor.first, layers, floor.repeats, **blending)
    return {f"{floor.name}_blender.py": script}
