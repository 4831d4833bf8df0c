"""Saving a material as a folder, a zip or a .glb file, whole or not at all."""

from __future__ import annotations

import os
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from texcore.files import write_atomically, write_picture
from texcore.files.atomic import (
    adding_to_folder,
    replacing,
    require_writable,
    require_writable_folder,
)
from texcore.files.colour_tags import ColourTags
from texcore.files.density import dpi_from
from texcore.files.destination import require_not_an_input
from texcore.files.formats import READABLE_EXTENSIONS, FilePath, extension_of
from texcore.materials.channels import COLOURS, ROLES, packing_of
from texcore.materials.export.gltf import glb_bytes, gltf_library
from texcore.materials.export.godot import godot_material
from texcore.materials.export.layouts import ENGINE_LAYOUTS, Texture, textures_of
from texcore.materials.export.materialx import materialx_document
from texcore.materials.export.pixels import Maps, packed
from texcore.materials.export.preview import lit_preview
from texcore.materials.record import Dimensions, Record, digest_of
from texcore.pixels.arrays import cast_like
from texcore.runtime.checks import one_of
from texcore.runtime.threads import in_threads, thread_count
from texcore.runtime.types import Array

MOST_AT_ONCE = 4  # files being encoded, each of which holds a copy of its maps
_SUFFIXES = (
    *ROLES,
    *(suffix for layout in ENGINE_LAYOUTS.values() for suffix in layout.files),
    "preview",
)
_OTHER_FORMATS = (*READABLE_EXTENSIONS, ".gltf", ".mtlx", ".usd", ".usdz", ".fbx", ".obj", ".blend")
# What some file system or XML forbids, and the brackets of MaterialX's file name substitutions.
_UNSAFE = re.compile(r'[\x00-\x1f\x7f<>:"/\\|?*\[\]{}\ud800-\udfff\ufffe\uffff]')
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_LONGEST_NAME_BYTES = 200
_SRGB = ColourTags(srgb_intent=0)


def check_destination(
    path: FilePath,
    layout: str,
    inputs: Iterable[FilePath] = (),
    *,
    name: str | None = None,
    pack: Iterable[str] = (),
) -> None:
    """Raise ValueError, OSError or ImportError if a material cannot be saved to `path`.

    Given the material's `name`, this also checks the files that it could replace in a folder.
    """
    one_of("layout", layout, ENGINE_LAYOUTS)
    target, inputs = os.fsdecode(path), list(inputs)
    if not target:
        raise ValueError("cannot write a material to an empty path")
    require_not_an_input(target, inputs)
    kind = _kind_of(target)
    if kind == ".glb":
        if layout != "separate" or pack:
            raise ValueError(
                f"cannot write {target} in the {'packed' if pack else layout} layout: a .glb file "
                "has its own packing, so leave the layout out, or write a folder or a .zip"
            )
        gltf_library()
    if kind != "folder":
        require_writable(target)
        return
    require_writable_folder(target)
    for file in _files_of(safe_name(name), target, pack) if name is not None else ():
        require_not_an_input(os.path.join(target, file), inputs)
        require_writable(os.path.join(target, file))


class Export(NamedTuple):
    """A material as it is to be written. Its maps have been checked, and include the extra ones."""

    maps: Maps
    dimensions: Dimensions
    name: str
    layout: str
    pack: Mapping[str, str]
    inches: tuple[float, float] | None = None  # the width and height of a scan
    # Writes further files into the folder, such as a floor's, and returns their names.
    companions: Callable[[Export, str], list[str]] | None = None

    @property
    def textures(self) -> list[Texture]:
        return textures_of(self.maps, self.layout, self.pack)

    @property
    def tiling(self) -> tuple[float, float] | None:
        """The repeats in one unit of square UVs, if the tile has a true size or proportions."""
        aspect, width, _ = self.dimensions
        across = 1 / (width or 1)
        return (
            (across, across * self.dimensions.aspect_of(self.maps["color"].shape))
            if aspect or width
            else None
        )

    def write(self, folder: str) -> list[str]:
        """Write every file into an empty folder, and return their names."""
        textures = self.textures
        names = self.write_maps(folder, lit_preview(self.maps, self.dimensions))
        if self.layout == "godot":
            names.append(f"{self.name}.tres")
            Path(folder, names[-1]).write_bytes(
                godot_material(self.name, textures, self.maps, self.dimensions, self.tiling)
            )
        names += self.companions(self, folder) if self.companions else []
        document = materialx_document(self.name, textures, self.record(folder, names), self.tiling)
        Path(folder, f"{self.name}.mtlx").write_bytes(document)
        return [*names, f"{self.name}.mtlx"]

    def write_maps(self, folder: str, preview: Array) -> list[str]:
        def write(texture: Texture) -> str:
            role, file = texture.packing[0].role, texture.file_name(self.name)
            if texture.suffix == "preview":
                pixels = preview
            elif texture.extension == ".exr":
                pixels = (
                    cast_like(self.maps[role], "f4")
                    if self.maps[role].itemsize > 4
                    else self.maps[role]
                )
            else:
                pixels = packed(self.maps, texture.packing, texture.in_8_bits)
            dpi = None
            if self.inches and texture.suffix != "preview":
                dpi = dpi_from(pixels.shape[1] / self.inches[0], len(pixels) / self.inches[1])
            tags = _SRGB if role in COLOURS else None
            write_picture(os.path.join(folder, file), pixels, tags, dpi=dpi)
            return file

        return in_threads(
            write,
            [*self.textures, Texture("preview", packing_of("color"))],
            min(thread_count(), MOST_AT_ONCE),
        )

    def record(self, folder: str, names: Iterable[str]) -> Record:
        channels = {each.file_name(self.name): each.holds(self.maps) for each in self.textures}
        return Record(
            channels, {n: digest_of(os.path.join(folder, n)) for n in names}, self.dimensions
        )


def save(export: Export, path: FilePath, inputs: Iterable[FilePath]) -> list[str]:
    """Returns the names of the files in the folder or the zip. For a .glb file, its own name."""
    suffixes = [texture.suffix for texture in export.textures]
    check_destination(
        path,
        export.layout,
        inputs,
        name=export.name,
        pack=export.pack if _kind_of(os.fsdecode(path)) == ".glb" else suffixes,
    )
    target = os.fsdecode(path)
    if _kind_of(target) == ".glb":
        if lost := [role for role in export.maps if role not in ROLES]:
            warnings.warn(
                f"{target} cannot hold the {', '.join(lost)} map: a folder would", stacklevel=3
            )
        write_atomically(target, glb_bytes(export.maps, export.dimensions, export.name))
        return [os.path.basename(target)]
    if _kind_of(target) == ".zip":
        return _write_zip(export, target)
    document = os.path.join(target, f"{export.name}.mtlx")
    with adding_to_folder(target, partial(_is_ours, document)) as staged:
        names = export.write(staged)
    if older := [file for file in _files_of(export.name, target, ()) if file not in names]:
        warnings.warn(
            f"{target} still holds {', '.join(older)} from before, which may no longer match",
            stacklevel=3,
        )
    return names


def _is_ours(document: str, path: str) -> bool:
    """Whether a file is just as an earlier save left it."""
    with suppress(OSError):
        if record := Record.parsed(Path(document).read_bytes()):
            return path == document or record.digests.get(os.path.basename(path)) == digest_of(path)
    return False


def _kind_of(path: str) -> str:
    extension = extension_of(path)
    if extension in (".zip", ".glb"):
        return extension
    if extension in _OTHER_FORMATS and not os.path.isdir(path):
        raise ValueError(f"cannot write {path}: a material goes to a folder, a .zip or a .glb file")
    return "folder"


def safe_name(name: str) -> str:
    short = _UNSAFE.sub("_", name).encode()[:_LONGEST_NAME_BYTES].decode(errors="ignore")
    safe = short.strip(". ") or "material"
    return f"_{safe}" if _WINDOWS_DEVICE.match(safe) else safe


def _files_of(name: str, folder: str, suffixes: Iterable[str]) -> list[str]:
    """The files in a folder that a material of this name has in one layout or another."""
    files = [
        f"{name}_{suffix}{end}" for suffix in (*_SUFFIXES, *suffixes) for end in (".png", ".exr")
    ]
    files += [f"{name}.mtlx", f"{name}.tres"]
    return [file for file in dict.fromkeys(files) if os.path.lexists(os.path.join(folder, file))]


def _write_zip(export: Export, path: str) -> list[str]:
    beside = os.path.dirname(os.path.realpath(path))
    with replacing(path) as staged, TemporaryDirectory(prefix=".texcore-", dir=beside) as folder:
        names = export.write(folder)
        with zipfile.ZipFile(staged, "w") as archive:
            for name in names:
                member = zipfile.ZipInfo(name)  # dated 1980, and stored: the images are compressed
                member.create_system, member.external_attr = 3, 0o100644 << 16  # a Unix file
                archive.writestr(member, Path(folder, name).read_bytes())
    return names
