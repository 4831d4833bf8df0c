"""Run by Blender for photos.py: renders the floor saved in FOLDER to FOLDER/render.png."""

import runpy
import sys
from pathlib import Path

import bpy
from mathutils import Vector

folder = Path(sys.argv[-1])
bpy.ops.wm.read_factory_settings(use_empty=True)
runpy.run_path(str(next(folder.glob("*_floor_blender.py"))))
scene = bpy.context.scene
bpy.context.view_layer.update()
width = scene.objects[0].dimensions.x

bpy.ops.object.camera_add(location=(-0.035 * width, -0.33 * width, 0.1 * width))
scene.camera = bpy.context.object
scene.camera.rotation_euler = 1.0, 0, -0.25
scene.camera.data.lens = 32
bpy.ops.object.light_add(
    type="SUN", rotation=Vector((-0.85, 0.1, 0.5)).to_track_quat("Z", "Y").to_euler()
)
bpy.context.object.data.energy = 5
bpy.context.object.data.color = 1, 0.84, 0.62
scene.world = bpy.data.worlds.new("sky")
scene.world.color = 0.16, 0.19, 0.25

scene.render.engine = "CYCLES"
scene.cycles.samples, scene.cycles.use_denoising = 12, False
scene.cycles.filter_width = 1.1
scene.render.resolution_x, scene.render.resolution_y = 980, 630
scene.view_settings.view_transform = "Standard"
scene.render.filepath = str(folder / "render.png")
bpy.ops.render.render(write_still=True)
