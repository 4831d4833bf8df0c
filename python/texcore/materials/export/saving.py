"""Saving a material as a folder, a zip or a .glb file, whole or not at all."""

from __future__ import annotations

import os
import re
import warnings
import zipfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from texcore.files import write_atomically
from texcore.files.atomic import (
    adding_to_folder,
    replacing,
    require_writable,
    require_writable_folder,
    scratch_folder,
)
from texcore.files.destination import require_not_an_input
from texcore.files.file_format import FilePath, extension_of
from texcore.files.formats import READABLE_EXTENSIONS
from texcore.materials.channels import ROLES
from texcore.materials.export.export import Export
from texcore.materials.export.folder import write_folder
from texcore.materials.export.gltf import glb_bytes, gltf_library
from texcore.materials.export.layouts import ENGINE_LAYOUTS
from texcore.materials.record import Record, digest_of, is_unedited
from texcore.runtime.checks import one_of
from texcore.runtime.errors import InputError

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
# Godot and Unity rewrite these, and add the ids by which a project refers to its files.
_IMPORT_SETTINGS, _ENGINE_MATERIALS = (".import", ".meta"), (".tres", ".gdshader", ".mat")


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
        raise InputError("cannot write a material to an empty path")
    require_not_an_input(target, inputs)
    kind = _kind_of(target)
    if kind == ".glb":
        if layout != "separate" or pack:
            raise InputError(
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
    earlier = {
        name: digest
        for name, digest in _recorded(document).items()
        if os.path.lexists(os.path.join(target, name))
    }
    with adding_to_folder(target, partial(_is_ours, document)) as staged:
        names = write_folder(export, staged, earlier, target)
        _leave_rewritten(staged, target, earlier)
    present = dict.fromkeys([*_files_of(export.name, target, ()), *earlier])
    if older := [file for file in present if file not in names]:
        warnings.warn(
            f"{target} still holds {', '.join(older)} from before, which may no longer match",
            stacklevel=3,
        )
    return names


def _leave_rewritten(staged: str, target: str, earlier: Mapping[str, str]) -> None:
    """Unstage what an engine has rewritten, except for a material that this save changes."""
    doubtful = []
    for name in sorted(os.listdir(staged)):
        ours, theirs = os.path.join(staged, name), os.path.join(target, name)
        if not (name.endswith(_IMPORT_SETTINGS + _ENGINE_MATERIALS) and os.path.isfile(theirs)):
            continue
        if digest_of(theirs) in (earlier.get(name), digest_of(ours)):
            continue
        if digest_of(ours) == earlier.get(name):
            os.remove(ours)
        elif name.endswith(_IMPORT_SETTINGS):
            os.remove(ours)
            doubtful.append(name)
    if doubtful:
        warnings.warn(
            f"{target} keeps its own import settings in {', '.join(doubtful)}, which may not suit "
            "the new files: to have texcore's, delete them and save again",
            stacklevel=4,
        )


def _recorded(document: str) -> dict[str, str]:
    """The digest of each file that an earlier save left beside this document."""
    with suppress(OSError):
        if record := Record.parsed(Path(document).read_bytes()):
            return record.digests
    return {}


def _is_ours(document: str, path: str) -> bool:
    """Whether a file is just as an earlier save left it."""
    with suppress(OSError):
        if os.path.basename(path) == os.path.basename(document):
            return is_unedited(Path(path).read_bytes())
        return _recorded(document).get(os.path.basename(path)) == digest_of(path)
    return False


def _kind_of(path: str) -> str:
    extension = extension_of(path)
    if extension in (".zip", ".glb"):
        return extension
    if extension in _OTHER_FORMATS and not os.path.isdir(path):
        raise InputError(f"cannot write {path}: a material goes to a folder, a .zip or a .glb file")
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
    with replacing(path) as staged, scratch_folder(beside, path) as folder:
        names = write_folder(export, folder, {})
        with zipfile.ZipFile(staged, "w") as archive:
            for name in names:
                member = zipfile.ZipInfo(name)  # dated 1980, and stored: the images are compressed
                member.create_system, member.external_attr = 3, 0o100644 << 16  # a Unix file
                archive.writestr(member, Path(folder, name).read_bytes())
    return names
