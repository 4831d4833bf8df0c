"""A MaterialX document that wires a layout's files to a Standard Surface."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TypeAlias
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from texcore.materials.channels import COLOURS, ROLES, TRIPLES, roles_in
from texcore.materials.export.layouts import Texture
from texcore.materials.export.pixels import DEFAULTS
from texcore.materials.record import Dimensions, Record, sealed

_VERSION = "1.38"  # later libraries upgrade it as they read

Input: TypeAlias = "Element | tuple[str, object]"


def materialx_document(
    name: str, textures: Sequence[Texture], record: Record, tiling: tuple[float, float] | None
) -> bytes:
    """`tiling` is how many repeats go into one unit of the UVs, if it is not one each way."""
    root = new_document()
    add_material(root, name, textures, record.dimensions, tile_uv(root, tiling) if tiling else None)
    record.add_to(root)
    return sealed(document_bytes(root))


def new_document() -> Element:
    return Element("materialx", version=_VERSION, colorspace="lin_rec709")


def document_bytes(root: Element) -> bytes:
    ElementTree.indent(root)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True) + b"\n"


def tile_uv(root: Element, tiling: tuple[float, float]) -> Element:
    uv, repeats = node(root, "texcoord", "uv", "vector2"), "{:.7g}, {:.7g}".format(*tiling)
    return node(root, "multiply", "tile_uv", "vector2", in1=uv, in2=("vector2", repeats))


def add_material(
    root: Element, name: str, textures: Sequence[Texture], size: Dimensions, uv: Element | None
) -> None:
    place: dict[str, Input] = {} if uv is None else {"texcoord": uv}
    nodes: dict[str, Element] = {}
    for number, texture in enumerate(textures):
        nodes |= _read(root, texture, name, number, place)

    # Standard Surface has no input for occlusion, so that node is left for the user to connect.
    inputs: dict[str, Input] = {
        "base": ("float", 1.0),
        "base_color": nodes["color"],
        "specular_roughness": nodes.get("roughness", ("float", DEFAULTS["roughness"])),
        "metalness": nodes.get("metallic", ("float", DEFAULTS["metallic"])),
    }
    if "normal" in nodes:
        inputs["normal"] = node(root, "normalmap", "world_normal", "vector3", in_=nodes["normal"])
    if "opacity" in nodes:
        inputs["opacity"] = node(root, "convert", "opacity_rgb", "color3", in_=nodes["opacity"])
    if "emission" in nodes:
        inputs |= {"emission": ("float", 1.0), "emission_color": nodes["emission"]}
    shaders = {
        "surfaceshader": node(root, "standard_surface", "surface", "surfaceshader", **inputs)
    }
    if "height" in nodes:
        shaders["displacementshader"] = node(
            root,
            "displacement",
            "displacement",
            "displacementshader",
            displacement=nodes["height"],
            scale=("float", size.relief * (size.width or 1)),
        )
    identifier = "M_" + re.sub(r"\W", "_", name, flags=re.ASCII)
    node(root, "surfacematerial", identifier, "material", **shaders).set("uiname", name)


def _read(
    root: Element, texture: Texture, name: str, number: int, place: dict[str, Input]
) -> dict[str, Element]:
    """Add the nodes that read one file, and return the one for each role in it."""
    packing, first = texture.packing, texture.packing[0].role
    # Vectors, unlike colours, are never colour-managed.
    family = "color" if first in COLOURS else "vector"
    kind = "float" if len(packing) == 1 else f"{family}{len(packing)}"
    label = (
        texture.suffix
        if texture.suffix.isascii() and texture.suffix[0].isalpha()
        else f"file{number}"
    )
    image = node(
        root, "image", f"{label}_map", kind, file=("filename", texture.file_name(name)), **place
    )
    if first in COLOURS:
        image[0].set("colorspace", "srgb_texture")
    nodes = {}
    for role in (role for role in roles_in(packing) if role in ROLES):
        index, value = [channel.role for channel in packing].index(role), image
        if role in TRIPLES and len(packing) == 4:
            value = node(root, "convert", f"{label}_rgb", f"{family}3", in_=image)
        elif role not in TRIPLES and len(packing) > 1:
            value = node(
                root, "extract", f"{label}_{role}", "float", in_=image, index=("integer", index)
            )
        if role == "normal" and packing[1].inverted:
            value = _green_flipped(root, value, label)
        elif packing[index].inverted:
            value = node(root, "invert", f"{label}_{role}_inverted", "float", in_=value)
        nodes[role] = value
    return nodes


def _green_flipped(root: Element, image: Element, label: str) -> Element:
    scale, shift = ("vector3", "1, -1, 1"), ("vector3", "0, 1, 0")
    negated = node(root, "multiply", f"{label}_negated", "vector3", in1=image, in2=scale)
    return node(root, "add", f"{label}_opengl", "vector3", in1=negated, in2=shift)


def node(root: Element, category: str, name: str, kind: str, **inputs: Input) -> Element:
    """Add a node. An input is another node, or a type and a value; `in_` stands for `in`."""
    while any(other.get("name") == name for other in root):  # users choose some of the names
        name += "_"
    node = SubElement(root, category, name=name, type=kind)
    for key, source in inputs.items():
        if isinstance(source, Element):
            attributes = {"type": source.attrib["type"], "nodename": source.attrib["name"]}
        else:
            attributes = {"type": source[0], "value": str(source[1])}
        SubElement(node, "input", {"name": key.rstrip("_"), **attributes})
    return node
