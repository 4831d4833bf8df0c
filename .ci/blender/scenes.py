"""Run by a Python that has bpy, for scripts.py: renders the scenes in FOLDER/scenes.json."""

import json
import math
import runpy
import sys
import warnings
from pathlib import Path

import bpy

SIDE = 128


def add_mesh(kind: str, side: float) -> None:
    if kind == "scaled":
        bpy.ops.mesh.primitive_plane_add(size=1)
        bpy.context.object.scale = 2 * side, side, 1
    elif kind == "subdivided":
        bpy.ops.mesh.primitive_plane_add(size=side)
        modifier = bpy.context.object.modifiers.new("fine", "SUBSURF")
        modifier.subdivision_type, modifier.render_levels = "SIMPLE", 6
    elif kind == "painted":
        bpy.ops.mesh.primitive_plane_add(size=side)
        data = bpy.context.object.data
        paint = data.color_attributes.new("paint", "FLOAT_COLOR", "POINT")
        for vertex, each in zip(data.vertices, paint.data, strict=True):
            each.color = float(vertex.co.x > 0), 0, 0, 1
        data.color_attributes.render_color_index = 0
    elif kind == "sphere":
        bpy.ops.mesh.primitive_ico_sphere_add(subdivisions=5, radius=side / 2, calc_uvs=False)
        bpy.ops.object.shade_smooth()


def show(tree: bpy.types.NodeTree, shown: str) -> None:
    """Makes the surface shine with one of its values, which needs no light and has no noise."""
    surface = next(each for each in tree.nodes if each.type == "BSDF_PRINCIPLED")
    if shown == "Position":
        source = tree.nodes.new("ShaderNodeNewGeometry").outputs[shown]
    else:
        source = surface.inputs[shown].links[0].from_socket
    if shown != "Base Color":
        halved = tree.nodes.new("ShaderNodeVectorMath")
        halved.operation = "MULTIPLY_ADD"
        halved.inputs[1].default_value = halved.inputs[2].default_value = 0.5, 0.5, 0.5
        tree.links.new(source, halved.inputs[0])
        source = halved.outputs[0]
    glow = tree.nodes.new("ShaderNodeEmission")
    tree.links.new(source, glow.inputs[0])
    for output in (each for each in tree.nodes if each.type == "OUTPUT_MATERIAL"):
        tree.links.new(glow.outputs[0], output.inputs[0])


def render(folder: Path, name: str, script: str, mesh: str, side: float, shown: str) -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    add_mesh(mesh, side)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        runpy.run_path(script)
    show(bpy.context.object.active_material.node_tree, shown)
    if mesh == "sphere":  # from a corner, where all three projections meet
        turn = math.acos(3**-0.5), 0, math.pi / 4
        bpy.ops.object.camera_add(location=(side, -side, side), rotation=turn)
    else:
        bpy.ops.object.camera_add(location=(0, 0, 3))
    scene = bpy.context.scene
    scene.camera = bpy.context.object
    scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", side
    scene.cycles.samples, scene.cycles.use_denoising, scene.cycles.filter_width = 8, False, 0.01
    scene.eevee.taa_render_samples, scene.render.filter_size = 8, 0.02
    scene.render.resolution_x = scene.render.resolution_y = SIDE
    scene.render.dither_intensity = 0
    scene.view_settings.view_transform = "Standard" if shown == "Base Color" else "Raw"
    for title, engine in (("eevee", scene.render.engine), ("cycles", "CYCLES")):
        scene.render.engine, scene.render.filepath = engine, str(folder / f"{name}_{title}.png")
        bpy.ops.render.render(write_still=True)


out = Path(sys.argv[1])
for each in json.loads((out / "scenes.json").read_text(encoding="utf-8")):
    render(out, **each)
