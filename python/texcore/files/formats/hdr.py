"""Radiance HDR."""

from __future__ import annotations

from texcore.files.decoders.with_openimageio import decode_with_openimageio
from texcore.files.file_format import Format, starts_with

HDR = Format(
    "Radiance HDR",
    (".hdr", ".rgbe"),
    recognises=starts_with(b"#?RADIANCE", b"#?RGBE"),
    decode=decode_with_openimageio,
)
