"""GIF: its first frame."""

from __future__ import annotations

from dataclasses import replace

from texcore.files.decoders.picture import Picture
from texcore.files.decoders.with_pillow import decode_with_pillow
from texcore.files.file_format import Encoded, Format, starts_with
from texcore.pixels.palette import colours_in


def decode_gif(encoded: Encoded) -> Picture:
    from PIL.GifImagePlugin import GifImageFile

    picture = decode_with_pillow(encoded, GifImageFile)
    if picture.palette is None:  # Pillow reads a palette that counts up in greys as plain grey
        return replace(picture, palette=colours_in(picture.pixels))
    return picture


GIF = Format("GIF", (".gif",), recognises=starts_with(b"GIF87a", b"GIF89a"), decode=decode_gif)
