"""The inputs of `texcore batch material`, and the name of each one's output."""

from __future__ import annotations

import os
from collections.abc import Sequence

from texcore.cli.terminal import say
from texcore.files.atomic import naming_errors
from texcore.files.file_format import extension_of
from texcore.materials.file_names import KIND_OF_WORD
from texcore.materials.roles import holds_a_set, is_picture, map_files, other_maps
from texcore.materials.sources import name_of
from texcore.runtime.errors import InputError

_EXTENSIONS = {"folder": "", "zip": ".zip", "glb": ".glb"}


def planned(inputs: Sequence[str], output: str, form: str | None) -> list[tuple[str, str]]:
    """Each photo, zip and folder of maps, with the name of its output."""
    extension = _EXTENSIONS.get((form or "folder").lower().removeprefix("."))
    if extension is None:
        raise InputError(f"--format must be one of {', '.join(_EXTENSIONS)}, got {form!r}")
    found: dict[str, str] = {}
    for given in inputs:
        for path in _sources(given, output) if os.path.isdir(given) else [given]:
            found.setdefault(os.path.abspath(path), path)
    if not found:
        raise InputError(f"no photos, zips or folders of maps are in {', '.join(inputs)}")
    return [(path, name_of(path) + extension) for path in found.values()]


def _sources(folder: str, output: str) -> list[str]:
    with naming_errors("read", folder):
        names = sorted(name for name in os.listdir(folder) if not name.startswith("."))
    if holds_a_set(names) or holds_a_set(_in_role_folders(folder, names)):
        _name_other_pictures(folder, names)
        return [folder]
    sources = []
    for path in (os.path.join(folder, name) for name in names if name != "__MACOSX"):
        if os.path.realpath(path) == os.path.realpath(output):
            continue
        if os.path.isdir(path) or is_picture(path) or extension_of(path) == ".zip":
            sources.append(path)
        else:
            say(f"skipped {path}: it is not a picture, a zip or a folder")
    return sources


def _in_role_folders(folder: str, names: Sequence[str]) -> list[str]:
    """The files in subfolders such as Albedo and Normal, which are one set and not several."""
    inner = [
        n for n in names if n.lower() in KIND_OF_WORD and os.path.isdir(os.path.join(folder, n))
    ]
    return [f"{name}/{file}" for name in inner for file in os.listdir(os.path.join(folder, name))]


def _name_other_pictures(folder: str, names: Sequence[str]) -> None:
    try:
        files = map_files(names, None, folder)
    except ValueError:  # the folder's own task reports this
        return
    maps = {file.path for file in files}
    for color in (file for file in files if "color" in file.roles):
        maps |= set(other_maps(names, color, ()).values())
    for name in names:
        if is_picture(name) and name not in maps:
            say(f"skipped {os.path.join(folder, name)}: it is not a map of the set beside it")
