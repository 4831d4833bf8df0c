"""Writing a material's files into an empty folder."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import partial
from importlib import import_module
from operator import call
from pathlib import Path
from tempfile import TemporaryDirectory

from texcore.files import write_picture
from texcore.files.colour_tags import ColourTags
from texcore.files.density import dpi_from
from texcore.materials.channels import COLOURS
from texcore.materials.export.export import Export
from texcore.materials.export.layouts import ENGINE_LAYOUTS, Texture
from texcore.materials.export.materialx import materialx_document
from texcore.materials.export.pixels import packed
from texcore.materials.export.preview import lit_preview
from texcore.materials.export.unity import with_known_guids
from texcore.materials.record import Record, digest_of
from texcore.pixels.arrays import cast_like
from texcore.runtime.threads import in_threads, thread_count

MOST_AT_ONCE = 4  # files being encoded, each of which holds a copy of its maps
_SRGB = ColourTags(srgb_intent=0)


def write_folder(
    export: Export, folder: str, earlier: Mapping[str, str], destination: str | None = None
) -> list[str]:
    """Returns the files' names. `earlier` has the digests of the files that are at the destination.

    The record lists those that this save does not replace, so that none is read as one of its maps.
    """
    textures, threads = export.textures, min(thread_count(), MOST_AT_ONCE)
    writers = [partial(_write_texture, export, folder, texture) for texture in textures]
    names = in_threads(call, [*writers, partial(_write_preview, export, folder)], threads)
    others: dict[str, bytes] = {}
    if writer := ENGINE_LAYOUTS[export.layout].writer:
        others |= import_module(f"{__package__}.{writer}").engine_files(export)
    if export.companions:
        others |= export.companions(export)
    if destination:
        others = with_known_guids(others, destination)
    for name, content in others.items():
        Path(folder, name).write_bytes(content)
    names += others

    left_over = {name: digest for name, digest in earlier.items() if name not in names}
    digests = in_threads(digest_of, [os.path.join(folder, name) for name in names], threads)
    record = Record(
        channels={each.file_name(export.name): each.holds(export.maps) for each in textures},
        digests=dict(zip(names, digests, strict=True)) | left_over,
        dimensions=export.dimensions,
        left_over=tuple(left_over),
    )
    names.append(f"{export.name}.mtlx")
    Path(folder, names[-1]).write_bytes(
        materialx_document(export.name, textures, record, export.tiling)
    )
    return names


def texture_files(export: Export) -> dict[str, bytes]:
    """Only its maps, for a material that lies in another's folder."""
    with TemporaryDirectory() as folder:
        names = [_write_texture(export, folder, texture) for texture in export.textures]
        return {name: Path(folder, name).read_bytes() for name in names}


def _write_preview(export: Export, folder: str) -> str:
    file = f"{export.name}_preview.png"
    write_picture(os.path.join(folder, file), lit_preview(export.maps, export.dimensions), _SRGB)
    return file


def _write_texture(export: Export, folder: str, texture: Texture) -> str:
    role, file, dpi = texture.packing[0].role, texture.file_name(export.name), None
    if texture.extension != ".exr":
        pixels = packed(export.maps, texture.packing, texture.in_8_bits)
    elif (pixels := export.maps[role]).itemsize > 4:
        pixels = cast_like(pixels, "f4")
    if export.inches:
        dpi = dpi_from(pixels.shape[1] / export.inches[0], len(pixels) / export.inches[1])
    write_picture(os.path.join(folder, file), pixels, _SRGB if role in COLOURS else None, dpi=dpi)
    return file
