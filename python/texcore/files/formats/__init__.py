"""The file formats. Each module here reads one, writes it if it can, and describes it."""

from __future__ import annotations

import os
from collections.abc import Iterable

from texcore.files.file_format import Format, extension_of
from texcore.files.formats import (
    bmp,
    dds,
    exr,
    gif,
    hdr,
    heif,
    jpeg,
    png,
    psd,
    raw,
    tga,
    tiff,
    webp,
)
from texcore.runtime.errors import InputError

FORMATS = (
    png.PNG, jpeg.JPEG, tiff.TIFF, webp.WEBP, exr.EXR, tga.TGA, bmp.BMP,
    gif.GIF, heif.AVIF, heif.HEIC, dds.DDS, psd.PSD, hdr.HDR, raw.RAW,
)  # fmt: skip
WRITABLE = tuple(known for known in FORMATS if known.encode or known.write_named)
READ_ONLY = tuple(known for known in FORMATS if known not in WRITABLE)
READABLE_EXTENSIONS = tuple(
    extension for known in FORMATS for extension in known.extensions + known.other_extensions
)


def format_from_name(path: str) -> Format:
    extension = extension_of(path)
    for candidate in WRITABLE:
        if extension in candidate.extensions:
            return candidate
    cause = f"the extension {extension} is unknown" if extension else "it has no extension"
    if extension in READABLE_EXTENSIONS:
        cause += " for writing"
    known = ", ".join(name for candidate in WRITABLE for name in candidate.extensions)
    raise InputError(f"cannot write {path}: {cause}; use one of {known}")


def writable_extension(path: str) -> str:
    """The file's own extension if that can be written, or else one that holds its pixels."""
    if any(extension_of(path) in known.extensions for known in WRITABLE):
        return os.path.splitext(path)[1]
    return ".exr" if extension_of(path) in hdr.HDR.extensions else ".png"


def format_from_content(start: bytes) -> Format:
    """The format of a file that begins with these SIGNATURE_BYTES bytes."""
    if able := [known for known in FORMATS if known.recognises(start)]:
        return max(able, key=lambda known: known.priority)
    raise OSError(f"it is not a {either(FORMATS)} image" if start else "the file is empty")


def either(formats: Iterable[Format]) -> str:
    *others, last = (candidate.name for candidate in formats)
    return f"{', '.join(others)} or {last}" if others else last
