"""Unity's materials for URP and HDRP, and the .meta files that say how to import each file."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from texcore.materials.channels import COLOURS, packing_of, roles_in
from texcore.materials.export.export import Export
from texcore.materials.export.layouts import Texture
from texcore.materials.export.pixels import DEFAULTS
from texcore.materials.export.wiring import alpha_mode, file_holding, sources_of, warn_of_unused

_URP_LIT, _HDRP_LIT = "933532a4fcc9baf4fa0491de14d08ed7", "6e4ae4064600d784cac1e41a9e6f2e59"
_GUID = re.compile(rb"(?<=guid: )[0-9a-f]{32}")
_QUEUES = {"OPAQUE": -1, "MASK": 2450, "BLEND": 3000}
_RENDER_TYPES = {"OPAQUE": "Opaque", "MASK": "TransparentCutout", "BLEND": "Transparent"}
_ONE, _SOURCE_ALPHA, _ONE_MINUS_SOURCE_ALPHA = 1, 5, 10
_BAKED_EMISSION, _NO_EMISSION = 2, 4

# By default Unity would reduce a texture to 2048 a side, and to a power of two.
_TEXTURE_META = """fileFormatVersion: 2
guid: {guid}
TextureImporter:
  serializedVersion: 10
  mipmaps:
    enableMipMap: {filtered:d}
    sRGBTexture: {is_colour:d}
  maxTextureSize: 16384
  textureSettings:
    serializedVersion: 2
    filterMode: {filtered:d}
    aniso: {anisotropy}
    mipBias: 0
    wrapU: 0
    wrapV: 0
    wrapW: 0
  nPOTScale: 0
  alphaUsage: 1
  alphaIsTransparency: 0
  textureType: {is_normal:d}
  textureShape: 1
  platformSettings:
  - serializedVersion: 3
    buildTarget: DefaultTexturePlatform
    maxTextureSize: 16384
    textureFormat: -1
    textureCompression: {compressed:d}
    compressionQuality: 50
    overridden: 0
"""
_MATERIAL_META = """fileFormatVersion: 2
guid: {guid}
NativeFormatImporter:
  mainObjectFileID: 2100000
"""
_MATERIAL = """%YAML 1.1
%TAG !u! tag:unity3d.com,2011:
--- !u!21 &2100000
Material:
  serializedVersion: 6
  m_ObjectHideFlags: 0
  m_Name: "{name}"
  m_Shader: {{fileID: 4800000, guid: {shader}, type: 3}}
  m_ShaderKeywords: {keywords}
  m_LightmapFlags: {lightmap}
  m_CustomRenderQueue: {queue}
  stringTagMap:
    RenderType: {render_type}
  m_SavedProperties:
    serializedVersion: 3
    m_TexEnvs:
{textures}
    m_Floats:
{floats}
    m_Colors:
{colours}
"""
_TEXTURE = """    - {}:
        m_Texture: {{fileID: 2800000, guid: {}, type: 3}}
        m_Scale: {{x: {:.6f}, y: {:.6f}}}
        m_Offset: {{x: 0, y: 0}}"""


@dataclass
class _Lit:
    """The settings of one pipeline's Lit shader."""

    shader: str
    textures: dict[str, str]  # the GUID of each
    floats: dict[str, float]
    keywords: list[str] = field(default_factory=list)
    white: list[str] = field(default_factory=lambda: ["_BaseColor", "_Color"])

    def connect(self, name: str, guid: str, *keywords: str) -> None:
        self.textures[name] = guid
        self.keywords += keywords


def engine_files(export: Export) -> dict[str, bytes]:
    textures = _usable_textures(export)
    used = {role for kind in textures for role in roles_in(packing_of(kind))}
    if textures["color"].packing == packing_of("color,opacity"):
        used.add("opacity")
    warn_of_unused(export, used, "Unity's material")
    guids = {kind: _texture_guid(export, texture) for kind, texture in textures.items()}
    mode = alpha_mode(export) if "opacity" in used else "OPAQUE"
    files = meta_files(export)
    for pipeline, settings in ("urp", _urp), ("hdrp", _hdrp):
        name = f"{export.name}_{pipeline}"
        material = _material(name, settings(export, guids, mode), export, mode)
        files[f"{name}.mat"] = material
        files[f"{name}.mat.meta"] = _MATERIAL_META.format(guid=guid_of(name, material)).encode()
    return files


def meta_files(export: Export) -> dict[str, bytes]:
    return {
        f"{texture.file_name(export.name)}.meta": texture_meta(
            _texture_guid(export, texture),
            compressed=roles_in(texture.packing) != ["height"],  # blocks would show as steps
            is_colour=texture.packing[0].role in COLOURS,
            is_normal=texture.packing == packing_of("normal"),
        )
        for texture in export.textures
    }


def texture_meta(
    guid: str,
    *,
    compressed: bool,
    filtered: bool = True,
    is_colour: bool = False,
    is_normal: bool = False,
) -> bytes:
    return _TEXTURE_META.format(
        guid=guid,
        compressed=compressed,
        filtered=filtered,
        anisotropy=8 if filtered else 0,
        is_colour=is_colour,
        is_normal=is_normal,
    ).encode()


def guid_of(name: str, *contents: bytes | memoryview) -> str:
    """From the content too, since one project may hold two materials of the same name."""
    digest = hashlib.sha256(name.encode())
    for content in contents:
        digest.update(content)
    return digest.hexdigest()[:32]


def with_known_guids(files: Mapping[str, bytes], destination: str) -> dict[str, bytes]:
    """A file that is replaced keeps its GUID, by which the project's scenes refer to it."""
    known: dict[bytes, bytes] = {}
    for name in (name for name in files if name.endswith(".meta")):
        with suppress(OSError):
            if earlier := _GUID.search(Path(destination, name).read_bytes()):
                known[_GUID.findall(files[name])[0]] = earlier[0]
    return dict(files) | {
        name: _GUID.sub(lambda guid: known.get(guid[0], guid[0]), content)
        for name, content in files.items()
        if name.endswith((".meta", ".mat"))
    }


def _texture_guid(export: Export, texture: Texture) -> str:
    maps = (export.maps[role] for role in roles_in(texture.packing) if role in export.maps)
    return guid_of(texture.file_name(export.name), *(np.ascontiguousarray(m).data for m in maps))


def _usable_textures(export: Export) -> dict[str, Texture]:
    """The files whose channels lie where the Lit shaders look for them."""
    found = {kind: file_holding(export, kind) for kind in ("normal", "mask", "height", "emission")}
    found["color"] = file_holding(export, "color,opacity") or sources_of(export)["color"].texture
    return {kind: texture for kind, texture in found.items() if texture}


def _urp(export: Export, guids: Mapping[str, str], mode: str) -> _Lit:
    smoothness = 1 if "mask" in guids else 1 - DEFAULTS["roughness"]  # it multiplies the map
    # URP may take a material without a version for an old one, and read the older names.
    lit = _Lit(
        _URP_LIT,
        dict.fromkeys(["_BaseMap", "_MainTex"], guids["color"]),
        dict.fromkeys(["_Smoothness", "_Glossiness", "_GlossMapScale"], smoothness),
    )
    if "normal" in guids:
        lit.connect("_BumpMap", guids["normal"], "_NORMALMAP")
    if "mask" in guids:
        lit.connect("_MetallicGlossMap", guids["mask"], "_METALLICSPECGLOSSMAP")
        lit.connect("_OcclusionMap", guids["mask"], "_OCCLUSIONMAP")
    if "height" in guids:
        lit.connect("_ParallaxMap", guids["height"], "_PARALLAXMAP")
        lit.floats["_Parallax"] = export.dimensions.relief
    if "emission" in guids:
        lit.connect("_EmissionMap", guids["emission"], "_EMISSION")
        lit.white.append("_EmissionColor")
    if mode == "MASK":
        lit.keywords.append("_ALPHATEST_ON")
        lit.floats |= {"_AlphaClip": 1, "_Cutoff": 0.5}
    elif mode == "BLEND":
        lit.keywords.append("_SURFACE_TYPE_TRANSPARENT")
        lit.floats |= {"_Surface": 1, "_ZWrite": 0, "_BlendModePreserveSpecular": 0}
        lit.floats |= {"_SrcBlend": _SOURCE_ALPHA, "_DstBlend": _ONE_MINUS_SOURCE_ALPHA}
    return lit


def _hdrp(export: Export, guids: Mapping[str, str], mode: str) -> _Lit:
    """HDRP works out the remaining keywords and states when it imports a material."""
    lit = _Lit(
        _HDRP_LIT,
        dict.fromkeys(["_BaseColorMap", "_MainTex"], guids["color"]),
        {"_Smoothness": 1 - DEFAULTS["roughness"]},
        ["_NORMALMAP_TANGENT_SPACE"],
    )
    if "normal" in guids:
        lit.connect("_NormalMap", guids["normal"], "_NORMALMAP")
    if "mask" in guids:
        lit.connect("_MaskMap", guids["mask"], "_MASKMAP")
        lit.floats["_Metallic"] = 1  # it multiplies the map
    if "height" in guids:
        lit.connect("_HeightMap", guids["height"], "_HEIGHTMAP", "_PIXEL_DISPLACEMENT")
        relief = export.dimensions.relief  # of one tile, since HDRP divides it by the tiling
        lit.floats |= {"_DisplacementMode": 2, "_DisplacementLockTilingScale": 1}
        lit.floats |= {"_HeightAmplitude": relief, "_HeightPoMAmplitude": 100 * relief}
        lit.floats["_HeightCenter"] = 1
    if "emission" in guids:
        lit.connect("_EmissiveColorMap", guids["emission"], "_EMISSIVE_COLOR_MAP")
        lit.white.append("_EmissiveColor")
        lit.floats["_EmissiveExposureWeight"] = 0  # or else daylight would hide it
    if mode == "MASK":
        lit.keywords.append("_ALPHATEST_ON")
        lit.floats |= {"_AlphaCutoffEnable": 1, "_AlphaCutoff": 0.5}
    elif mode == "BLEND":
        lit.keywords.append("_SURFACE_TYPE_TRANSPARENT")
        lit.floats |= {"_SurfaceType": 1, "_ZWrite": 0}
        lit.floats |= {"_SrcBlend": _ONE, "_DstBlend": _ONE_MINUS_SOURCE_ALPHA}
    return lit


def _material(name: str, lit: _Lit, export: Export, mode: str) -> bytes:
    tiling = export.tiling or (1, 1)
    return _MATERIAL.format(
        name=name.encode("unicode_escape").decode().replace('"', '\\"'),  # YAML has these escapes
        shader=lit.shader,
        keywords=" ".join(sorted(lit.keywords)),
        lightmap=_BAKED_EMISSION if "emission" in export.maps else _NO_EMISSION,
        queue=_QUEUES[mode],
        render_type=_RENDER_TYPES[mode],
        textures="\n".join(_TEXTURE.format(*each, *tiling) for each in lit.textures.items()),
        floats="\n".join(f"    - {key}: {value:.6f}" for key, value in lit.floats.items()),
        colours="\n".join(f"    - {key}: {{r: 1, g: 1, b: 1, a: 1}}" for key in lit.white),
    ).encode()
