"""The file formats, what each can hold, and how to tell them apart."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from texcore.pixels.arrays import MAX_CHANNELS

FilePath: TypeAlias = str | os.PathLike[str]

SIGNATURE_BYTES = 64
_TGA_HEADER_BYTES = 18
_LONGEST_READABLE_SIDE = 1_000_000  # libpng's limit, a little under OpenImageIO's


@dataclass(frozen=True)
class Format:
    name: str
    extensions: tuple[str, ...]
    dtypes: tuple[str, ...] = ("uint8",)
    max_side: int = _LONGEST_READABLE_SIDE
    max_channels: int = 4
    holds_profile: bool = True


PNG = Format("PNG", (".png",), ("uint8", "uint16"))
JPEG = Format("JPEG", (".jpg", ".jpeg", ".jpe", ".jfif"), max_side=65_500)
TIFF = Format(
    "TIFF",
    (".tif", ".tiff"),
    ("uint8", "uint16", "int8", "int16", "int32", "uint32", "float16", "float32", "float64"),
    max_channels=MAX_CHANNELS,
)
WEBP = Format("WebP", (".webp",), max_side=16_383)
EXR = Format(
    "EXR", (".exr",), ("float16", "float32"), max_channels=MAX_CHANNELS, holds_profile=False
)
TGA = Format("TGA", (".tga",), max_side=65_535, holds_profile=False)
BMP = Format("BMP", (".bmp",), max_side=32_767, holds_profile=False)  # keeps a file under 4 GiB
FORMATS = (PNG, JPEG, TIFF, WEBP, EXR, TGA, BMP)  # those that can be written

GIF = Format("GIF", (".gif",))
AVIF = Format("AVIF", (".avif",))
HEIC = Format("HEIC", (".heic", ".heif", ".hif"))
DDS = Format("DDS", (".dds",))
PSD = Format("PSD", (".psd", ".psb"))
HDR = Format("Radiance HDR", (".hdr", ".rgbe"))
RAW = Format(
    "camera raw",
    (
        ".dng", ".cr2", ".cr3", ".crw", ".nef", ".nrw", ".arw", ".sr2", ".srf", ".raf", ".orf",
        ".rw2", ".rwl", ".pef", ".srw", ".3fr", ".fff", ".iiq", ".mos", ".mef", ".mrw", ".erf",
        ".kdc", ".dcr", ".x3f",
    ),
)  # fmt: skip
READ_ONLY = (GIF, AVIF, HEIC, DDS, PSD, HDR, RAW)
READABLE_EXTENSIONS = (
    *(extension for known in FORMATS + READ_ONLY for extension in known.extensions),
    ".mpo",
    ".apng",
    ".dib",
)

_SIGNATURES = {
    PNG: (b"\x89PNG\r\n\x1a\n",),
    JPEG: (b"\xff\xd8\xff",),
    TIFF: (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
    EXR: (b"v/1\x01",),
    BMP: (b"BM",),
    GIF: (b"GIF87a", b"GIF89a"),
    DDS: (b"DDS ",),
    PSD: (b"8BPS",),
    HDR: (b"#?RADIANCE", b"#?RGBE"),
}
# Other makers' raw files are told from TIFF by their tags.
_RAW_SIGNATURE = re.compile(
    rb"FUJIFILM|IIR[OS]|MMOR|IIU\0|\0MRM|FOVb|.{6}HEAPCCDR|II\*\0.{4}(CR\x02|IIII)|MM\0\*.{4}MMMM",
    re.DOTALL,
)
_BRANDS = {
    RAW: (b"crx ",),
    AVIF: (b"avif", b"avis"),
    HEIC: (b"heic", b"heix", b"hevc", b"mif1", b"msf1"),
}


def extension_of(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def format_from_name(path: str) -> Format:
    extension = extension_of(path)
    for candidate in FORMATS:
        if extension in candidate.extensions:
            return candidate
    cause = f"the extension {extension} is unknown" if extension else "it has no extension"
    if extension in READABLE_EXTENSIONS:
        cause += " for writing"
    known = ", ".join(name for candidate in FORMATS for name in candidate.extensions)
    raise ValueError(f"cannot write {path}: {cause}; use one of {known}")


def writable_extension(path: str) -> str:
    """The file's own extension if that can be written, or else one that holds its pixels."""
    if any(extension_of(path) in known.extensions for known in FORMATS):
        return os.path.splitext(path)[1]
    return ".exr" if extension_of(path) in HDR.extensions else ".png"


def format_from_content(start: bytes) -> Format:
    """The format of a file that begins with these SIGNATURE_BYTES bytes."""
    if _RAW_SIGNATURE.match(start):
        return RAW
    for candidate, signatures in _SIGNATURES.items():
        if start.startswith(signatures):
            return candidate
    if start.startswith(b"RIFF") and start[8:12] == b"WEBP":
        return WEBP
    if start[4:8] == b"ftyp":
        for candidate, brands in _BRANDS.items():
            if any(brand in start[8 : int.from_bytes(start[:4])] for brand in brands):
                return candidate
    if _could_be_tga(start):
        return TGA
    raise OSError(
        f"it is not a {either(FORMATS + READ_ONLY)} image" if start else "the file is empty"
    )


def _could_be_tga(header: bytes) -> bool:
    """TGA has no signature, so look for a valid palette flag, image type and depth."""
    return (
        len(header) >= _TGA_HEADER_BYTES
        and header[1] in (0, 1)
        and header[2] in (1, 2, 3, 9, 10, 11)
        and header[16] in (8, 15, 16, 24, 32)
    )


def either(formats: Iterable[Format]) -> str:
    *others, last = (candidate.name for candidate in formats)
    return f"{', '.join(others)} or {last}" if others else last


def profile_describes(profile: bytes, channels: int) -> bool:
    """Whether the colour space in an ICC header is that of pixels with this many channels."""
    return profile[16:20] == (b"GRAY" if channels < 3 else b"RGB ")
