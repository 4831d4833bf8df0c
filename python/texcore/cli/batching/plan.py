"""Which files a batch reads, what each one writes, and with which seed and options."""

from __future__ import annotations

import hashlib
import json
import os
import stat
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from texcore import __version__
from texcore.cli.arguments import Arguments
from texcore.cli.batching import materials
from texcore.cli.terminal import say
from texcore.files.atomic import naming_errors
from texcore.files.file_format import extension_of
from texcore.files.formats import (
    READABLE_EXTENSIONS,
    WRITABLE,
    format_from_name,
    writable_extension,
)
from texcore.jobs.material_files import map_output
from texcore.materials.sources import folder_paths
from texcore.runtime.errors import InputError

_EXTENSIONS = [extension for known in WRITABLE for extension in known.extensions]
_NO_EFFECT_ON_PIXELS = {"inputs", "output", "format", "workers", "scheduler", "threads", "rng"}
_PARSER_STATE = {
    "run",
    "run_one",
    "declared",
    "flags_by_kind",
    "file_flags",
    "side_outputs",
    "batching",
}


@dataclass(frozen=True)
class Item:
    path: str
    outputs: tuple[str, ...]  # names in the output folder, the main one first


def plan(args: Arguments) -> list[Item]:
    """Every input with its outputs. Refuses outputs that would replace an input or each other."""
    if args.batching.makes_materials:
        pairs = materials.planned(args.inputs, args.output, args.format)
        items = [Item(path, (name,)) for path, name in pairs]
    else:
        items = _image_items(args)
    _refuse_clashes(items, args)
    return items


def _image_items(args: Arguments) -> list[Item]:
    extension = args.batching.extension
    if args.format is not None:
        extension = "." + args.format.lower().removeprefix(".")
        if extension not in _EXTENSIONS:
            known = ", ".join(name[1:] for name in _EXTENSIONS)
            raise InputError(f"--format must be one of {known}, got {args.format!r}")
    sides = [name for flag in args.side_outputs for name in _listed(getattr(args, flag, None))]
    for name in sides:
        format_from_name(name)
        if os.path.dirname(name):
            raise InputError(f"{name} is written beside each output, so give it no folder")
    items = []
    for path in _files(
        args.inputs, (".npz",) if args.batching.reads_models else READABLE_EXTENSIONS
    ):
        stem = os.path.splitext(os.path.basename(path))[0]
        main = stem + (extension or writable_extension(path))
        items.append(Item(path, (main, *(map_output(main, side) for side in sides))))
    return items


def file_seed(batch_seed: int, path: str) -> int:
    # macOS may store the name decomposed.
    name = unicodedata.normalize("NFC", os.path.basename(os.path.abspath(path)))
    text = f"{batch_seed}/{name}".encode(errors="surrogatepass")
    return int.from_bytes(hashlib.sha256(text).digest()[:8]) >> 1


def options_fingerprint(args: Arguments) -> str:
    """A text that holds everything that decides the pixels, except each input and its seed."""
    options = vars(args) | shared_files(args, digest)
    kept = options.keys() - _NO_EFFECT_ON_PIXELS - _PARSER_STATE
    return json.dumps([__version__, {name: options[name] for name in kept}], sort_keys=True)


def digest(path: str, members: Sequence[str] | None = None) -> str:
    """Of a file's content, or of the names and contents of all or some of a folder's files."""
    if os.path.isdir(path):
        names = folder_paths(path) if members is None else members
        contents = [(name, digest(os.path.join(path, name))) for name in names]
        return hashlib.sha256(json.dumps(contents).encode()).hexdigest()
    with naming_errors("read", path):
        if not stat.S_ISREG(os.stat(path).st_mode):  # opening a pipe would wait for ever
            raise OSError("it is not a regular file")
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()


def shared_files(args: Arguments, change: Callable[[str], str]) -> dict[str, Any]:
    """The flags that name inputs of every run, with `change` applied to each path."""
    return {
        flag: each(value, change, names)
        for flag, names in args.file_flags.items()
        if (value := getattr(args, flag, None)) is not None
    }


def each(value: Any, change: Callable[[str], str], but: Sequence[str] = ()) -> Any:
    """Apply `change` to a flag's file name or list of names, except to the names in `but`."""
    changed = [name if name in but else change(name) for name in _listed(value)]
    return changed if isinstance(value, list) else changed[0]


def folded(name: str) -> str:
    """A key that is equal for names that differ only in case or in Unicode normalization."""
    return unicodedata.normalize("NFD", name).casefold()


def _listed(value: str | list[str] | None) -> list[str]:
    return [value] if isinstance(value, str) else value or []


def _files(inputs: Sequence[str], extensions: Sequence[str]) -> list[str]:
    found: dict[tuple[str, str], str] = {}
    for given in inputs:
        paths = [given]
        if os.path.isdir(given):
            paths, others = _folder_files(given, extensions)
            for path in others:
                say(f"skipped {path}: its extension is not that of a format texcore reads")
        for path in paths:  # a file that is given twice is done once
            found.setdefault((os.path.realpath(path), os.path.basename(path)), path)
    if not found:
        kind = "models" if ".npz" in extensions else "images"
        raise InputError(f"no {kind} are in {', '.join(inputs)} (subfolders are not searched)")
    return list(found.values())


def _folder_files(folder: str, extensions: Sequence[str]) -> tuple[list[str], list[str]]:
    """A folder's images and its other files, leaving out hidden ones."""
    with naming_errors("read", folder):
        names = sorted(name for name in os.listdir(folder) if not name.startswith("."))
    paths = [path for name in names if not os.path.isdir(path := os.path.join(folder, name))]
    images = [path for path in paths if extension_of(path) in extensions]
    return images, [path for path in paths if extension_of(path) not in extensions]


def _refuse_clashes(items: Sequence[Item], args: Arguments) -> None:
    inputs = {_identity(item.path): item.path for item in items}
    shared_files(args, lambda path: inputs.setdefault(_identity(path), path))
    writers: dict[str, Item] = {}
    for item in items:
        for name in item.outputs:
            path = os.path.join(args.output, name)
            if source := inputs.get(_identity(path)):
                raise InputError(f"cannot write {path}: it is the same file as the input {source}")
            if other := writers.get(folded(name)):
                if other is item:
                    raise InputError(f"cannot write {path}: two outputs have that name")
                raise InputError(
                    f"{other.path} and {item.path} would both write {path}: "
                    "rename one, or give it another output folder"
                )
            writers[folded(name)] = item


def _identity(path: str) -> object:
    """A key that is equal for any two paths to the same file, even through links."""
    real = os.path.realpath(path)
    try:
        status = os.stat(real)
    except OSError:
        return real
    return (status.st_dev, status.st_ino) if status.st_ino else real
