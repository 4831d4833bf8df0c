"""Refusing an output before any work is spent on it."""

from __future__ import annotations

import os
from collections.abc import Iterable

from texcore.files.atomic import require_writable
from texcore.files.file_format import FilePath, Format
from texcore.files.formats import WRITABLE, either, format_from_name
from texcore.pixels.arrays import size_text
from texcore.runtime.errors import InputError


def check_output(
    path: FilePath, *, inputs: Iterable[FilePath] = (), shape: tuple[int, ...] | None = None
) -> None:
    """Raise ValueError or OSError if an image of `shape` cannot go to `path`, or it is an input."""
    name = os.fsdecode(path)
    require_writable(name)
    file_format = format_from_name(name)
    require_not_an_input(name, inputs)
    if shape is not None:
        require_fit(name, file_format, shape)


def require_not_an_input(name: str, inputs: Iterable[FilePath]) -> None:
    for source in inputs:
        if _same_file(name, source):
            raise InputError(
                f"cannot write {name}: it is the same file as the input {os.fsdecode(source)}"
            )


def _same_file(first: FilePath, second: FilePath) -> bool:
    try:
        return os.path.samefile(first, second)
    except OSError:  # one of them does not exist yet
        return os.path.realpath(first) == os.path.realpath(second)


def require_fit(name: str, file_format: Format, shape: tuple[int, ...]) -> None:
    side, channels = max(shape[:2]), shape[2] if len(shape) > 2 else 1
    if channels > file_format.max_channels:
        cause = f"{file_format.max_channels} channels and the image has {channels}"
    elif side > file_format.max_side:
        cause = f"{file_format.max_side:,} pixels a side and the image is {size_text(shape)}"
    else:
        return
    able = [
        other for other in WRITABLE if side <= other.max_side and channels <= other.max_channels
    ]
    advice = f"use {either(able)}" if able else "no format can hold it: use numpy.save"
    raise InputError(f"cannot write {name}: {file_format.name} holds at most {cause}; {advice}")
