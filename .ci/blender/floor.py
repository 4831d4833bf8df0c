"""Builds a floor in Blender with its saved script, renders it, and compares that with `render`.

    python .ci/blender/floor.py OUT [BLENDER]

BLENDER is the program, or a Python that has the bpy package. The pictures stay in the folder OUT.
"""

import subprocess
import sys
from pathlib import Path

import numpy as np
import skimage.data

import texcore

SIDE, REPEATS = 512, 4
MOST_ERROR = 3  # grey levels, on average
SCENE = """
import bpy, runpy
bpy.ops.wm.read_factory_settings(use_empty=True)
surface = runpy.run_path({script!r})["surface"]
# Shining with its own colour, the floor needs no light and has no noise.
glow = surface.inputs.get("Emission Color") or surface.inputs["Emission"]
surface.id_data.links.new(surface.inputs["Base Color"].links[0].from_socket, glow)
surface.inputs["Emission Strength"].default_value = 1
bpy.ops.object.camera_add(location=(0, 0, 3))
scene = bpy.context.scene
scene.camera = bpy.context.object
scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", {repeats}
scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 1, False
scene.cycles.filter_width, scene.render.dither_intensity = 0.01, 0
scene.render.resolution_x = scene.render.resolution_y = {side}
scene.view_settings.view_transform, scene.render.filepath = "Standard", {picture!r}
bpy.ops.render.render(write_still=True)
"""


def main() -> int:
    folder, blender = Path(sys.argv[1]).resolve(), [*sys.argv, "blender"][2]
    material = texcore.Material.from_photo(skimage.data.gravel()[:128, :128], (128, 128), rng=1)
    material.name = "gravel"
    floor = texcore.detile(material, REPEATS, rng=1)
    floor.save(folder, layout="unreal")
    script, picture = str(folder / "gravel_floor_blender.py"), str(folder / "render.png")
    scene = SCENE.format(script=script, picture=picture, repeats=REPEATS, side=SIDE)
    flags = ["-c"] if "python" in Path(blender).name else ["--background", "--python-expr"]
    subprocess.run([blender, *flags, scene], check=True, stdout=subprocess.DEVNULL)
    seen = texcore.imread(picture)[..., 0].astype(int)
    detiled = np.abs(seen - floor.render((SIDE, SIDE), soft=False)).mean()
    repeated = np.abs(seen - np.tile(material.maps["color"], (REPEATS, REPEATS))).mean()
    print(f"mean error: {detiled:.2f} against the floor, {repeated:.2f} against plain repeats")
    return int(not detiled < MOST_ERROR < repeated)


if __name__ == "__main__":
    sys.exit(main())
