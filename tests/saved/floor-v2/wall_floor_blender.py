"""Builds a material in Blender whose repeat is hidden by an offset map from texcore.

Open this file in Blender's Text Editor and run it, or give it to `blender --python`. It must stay
beside the maps. The material goes on the selected meshes, or on a new plane if there are none.
"""

import json
import os

import bpy

FLOOR = json.loads('{"name": "wall", "offsets": "wall_offsets.png", "repeats": 2, "textures": [{"file": "wall_color.png", "is_colour": true, "roles": [["color", "rgb", false]]}], "tiling": [1, 1], "roughness": 0.8}')
INPUTS = {
    "color": "Base Color",
    "roughness": "Roughness",
    "metallic": "Metallic",
    "opacity": "Alpha",
    "emission": "Emission Color" if bpy.app.version >= (4, 0) else "Emission",
}

script = bpy.data.texts.get(os.path.basename(__file__))
folder = os.path.dirname(os.path.abspath(bpy.path.abspath(script.filepath) if script else __file__))
material = bpy.data.materials.new(FLOOR["name"])
material.use_nodes = True
nodes, links = material.node_tree.nodes, material.node_tree.links
surface = next(each for each in nodes if each.type == "BSDF_PRINCIPLED")


def connect(source, socket):
    if isinstance(source, bpy.types.NodeSocket):
        links.new(source, socket)
    else:
        socket.default_value = source


def node(kind, *sources, **settings):
    made = nodes.new("ShaderNode" + kind)
    made.location = 180 * (len(nodes) % 8) - 1500, -300 * (len(nodes) // 8)
    for name, value in settings.items():
        setattr(made, name, value)
    for source, socket in zip(sources, made.inputs):
        connect(source, socket)
    return made.outputs


def vector(operation, *sources):
    return node("VectorMath", *sources, operation=operation)[0]


def image(file, uv, is_colour=False, interpolation="Linear"):
    picture = bpy.data.images.load(os.path.join(folder, file))
    picture.colorspace_settings.name = "sRGB" if is_colour else "Non-Color"
    picture.alpha_mode = "CHANNEL_PACKED"
    return node("TexImage", uv, image=picture, interpolation=interpolation)


uv = vector("MULTIPLY", node("TexCoord")["UV"], (*FLOOR["tiling"], 1))
encoded = image(FLOOR["offsets"], vector("DIVIDE", uv, [FLOOR["repeats"]] * 3), False, "Closest")[0]
whole = vector("FLOOR", vector("MULTIPLY_ADD", encoded, (255,) * 3, (0.5,) * 3))
blue = node("SeparateXYZ", whole)[2]
high = node("Math", node("Math", blue, 16, operation="DIVIDE")[0], operation="FLOOR")[0]
low = node("Math", high, -16, blue, operation="MULTIPLY_ADD")[0]
steps = vector("MULTIPLY_ADD", whole, (16, 16, 0), node("CombineXYZ", high, low)[0])
shifted = vector("MULTIPLY_ADD", steps, (1 / 4096, -1 / 4096, 0), uv)  # v points up in Blender

surface.inputs["Roughness"].default_value = FLOOR["roughness"]
for texture in FLOOR["textures"]:
    colour, alpha = image(texture["file"], shifted, texture["is_colour"])
    for role, channel, is_inverted in texture["roles"]:
        if role == "normal":
            if is_inverted:
                colour = vector("MULTIPLY_ADD", colour, (1, -1, 1), (0, 1, 0))
            connect(node("NormalMap", 1, colour)[0], surface.inputs["Normal"])
        elif role in ("color", "emission"):
            connect(colour, surface.inputs[INPUTS[role]])
            if role == "emission":
                surface.inputs["Emission Strength"].default_value = 1
        elif role in INPUTS:
            value = alpha if channel == "a" else node("SeparateXYZ", colour)["rgb".index(channel)]
            if is_inverted:
                value = node("Math", 1, value, operation="SUBTRACT")[0]
            connect(value, surface.inputs[INPUTS[role]])

meshes = [each for each in bpy.context.selected_objects if each.type == "MESH"]
if not meshes:
    sides = [FLOOR["repeats"] / scale for scale in FLOOR["tiling"]]
    bpy.ops.mesh.primitive_plane_add(size=1)
    meshes = [bpy.context.object]
    meshes[0].scale = (*sides, 1)
    for corner in meshes[0].data.uv_layers.active.data:
        corner.uv = corner.uv[0] * sides[0], corner.uv[1] * sides[1]
for mesh in meshes:
    mesh.active_material = material
