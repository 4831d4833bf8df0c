"""A binary glTF file: the material, repeated on a rectangle that faces +Z."""

from __future__ import annotations

from importlib import import_module
from typing import Any

import numpy as np

from texcore.files import encode_picture
from texcore.materials.channels import packing_of
from texcore.materials.export.pixels import DEFAULTS, Maps, packed, shading_normals, shows_through
from texcore.materials.record import Dimensions
from texcore.pixels.conversion import white_of
from texcore.runtime.threads import in_threads, thread_count
from texcore.runtime.types import Array

REPEATS = 2
_MOST_TRANSLUCENT = 0.1  # the share of a cut-out's pixels that its soft edges may take


def gltf_library() -> Any:
    try:
        return import_module("pygltflib")
    except ImportError:
        raise ImportError('a .glb file needs the gltf extra: pip install "texcore[gltf]"') from None


def glb_bytes(maps: Maps, dimensions: Dimensions, name: str) -> bytes:
    gltf = gltf_library()
    images = {"color": packed(maps, packing_of("color" + ",opacity" * shows_through(maps)), True)}
    if (normals := shading_normals(maps, dimensions)) is not None:
        images["normal"] = normals
    if maps.keys() & DEFAULTS:
        images["orm"] = packed(maps, packing_of("orm"), True)
    if "emission" in maps:
        images["emission"] = packed(maps, packing_of("emission"), True)
    encoded = in_threads(
        lambda key: encode_picture(f"{key}.png", images[key]), list(images), thread_count()
    )

    document = gltf.GLTF2(asset=gltf.Asset(generator="texcore"))
    blob = bytearray()

    def add_view(data: bytes, target: int | None = None) -> int:
        document.bufferViews.append(
            gltf.BufferView(buffer=0, byteOffset=len(blob), byteLength=len(data), target=target)
        )
        blob.extend(data + bytes(-len(data) % 4))
        return len(document.bufferViews) - 1

    attributes = {}
    for key, values in _rectangle(
        dimensions.aspect_of(maps["color"].shape), dimensions.width
    ).items():
        attributes[key] = len(document.accessors)
        document.accessors.append(
            gltf.Accessor(
                bufferView=add_view(values.tobytes(), gltf.ARRAY_BUFFER),
                componentType=gltf.FLOAT,
                count=len(values),
                type=f"VEC{values.shape[1]}",
                min=values.min(axis=0).tolist(),
                max=values.max(axis=0).tolist(),
            )
        )
    for index, (key, data) in enumerate(zip(images, encoded, strict=True)):
        document.images.append(
            gltf.Image(name=f"{name}_{key}", mimeType="image/png", bufferView=add_view(data))
        )
        document.textures.append(gltf.Texture(sampler=0, source=index))
    document.samplers = [
        gltf.Sampler(
            magFilter=gltf.LINEAR,
            minFilter=gltf.LINEAR_MIPMAP_LINEAR,
            wrapS=gltf.REPEAT,
            wrapT=gltf.REPEAT,
        )
    ]
    document.materials = [_material(name, list(images), alpha_mode_of(images["color"]))]
    primitive = gltf.Primitive(attributes=gltf.Attributes(**attributes), material=0)
    document.meshes = [gltf.Mesh(name=name, primitives=[primitive])]
    document.nodes = [gltf.Node(name=name, mesh=0)]
    document.scenes, document.scene = [gltf.Scene(nodes=[0])], 0
    document.buffers = [gltf.Buffer(byteLength=len(blob))]
    document.set_binary_blob(blob)
    return b"".join(document.save_to_bytes())


def _material(name: str, images: list[str], alpha_mode: str) -> Any:
    gltf = gltf_library()
    surface = gltf.PbrMetallicRoughness(
        baseColorTexture=gltf.TextureInfo(index=images.index("color")),
        metallicFactor=DEFAULTS["metallic"],  # glTF's own default is a metal
        roughnessFactor=DEFAULTS["roughness"],
    )
    material = gltf.Material(
        name=name,
        pbrMetallicRoughness=surface,
        alphaMode=alpha_mode,
        alphaCutoff=0.5 if alpha_mode == "MASK" else None,
        doubleSided=True,
    )
    if "normal" in images:
        material.normalTexture = gltf.NormalMaterialTexture(index=images.index("normal"))
    if "orm" in images:
        surface.metallicRoughnessTexture = gltf.TextureInfo(index=images.index("orm"))
        surface.metallicFactor = surface.roughnessFactor = 1.0
        material.occlusionTexture = gltf.OcclusionTextureInfo(index=images.index("orm"))
    if "emission" in images:
        material.emissiveTexture = gltf.TextureInfo(index=images.index("emission"))
        material.emissiveFactor = [1.0, 1.0, 1.0]
    return material


def alpha_mode_of(colour: Array) -> str:
    if colour.shape[2] < 4:
        return "OPAQUE"
    opacity, white = colour[..., 3], white_of(colour)
    translucent = np.mean((opacity > white // 10) & (opacity < white - white // 10))
    is_cut_out = translucent <= _MOST_TRANSLUCENT and opacity.min() <= white // 10
    return "MASK" if is_cut_out else "BLEND"


def _rectangle(aspect: float, width: float | None) -> dict[str, Array]:
    """Two triangles on which a tile has its true proportions. By default its longer side is 1."""
    corners = np.array([(0, 0), (0, 1), (1, 1), (0, 0), (1, 1), (1, 0)])  # v points down in glTF
    size = np.array([1, -1 / aspect]) * REPEATS * (width or min(aspect, 1))
    attributes = {
        "POSITION": np.pad((corners - 0.5) * size, ((0, 0), (0, 1))),
        "NORMAL": np.tile([0, 0, 1], (len(corners), 1)),
        "TANGENT": np.tile([1, 0, 0, 1], (len(corners), 1)),
        "TEXCOORD_0": corners * REPEATS,
    }
    return {key: values.astype("<f4") for key, values in attributes.items()}
