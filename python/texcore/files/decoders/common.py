"""PNG and GIF."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from texcore.files.decoders.picture import Encoded, Picture
from texcore.files.decoders.with_openimageio import decode_with_openimageio
from texcore.files.decoders.with_pillow import decode_with_pillow
from texcore.files.png import png_data_size, read_png_tags, require_whole_png
from texcore.pixels.palette import colours_in

_PNG_PALETTE = 3


def decode_png(encoded: Encoded) -> Picture:
    from PIL.PngImagePlugin import PngImageFile

    encoded.require_memory(png_data_size(encoded.file))
    require_whole_png(encoded.file)
    depth, colour_type = encoded.read(24, 2)
    picture = None
    if depth == 8 or colour_type == _PNG_PALETTE:
        # Pillow refuses long or damaged optional chunks, which viewers skip.
        with suppress(OSError):
            picture = decode_with_pillow(encoded, PngImageFile)
    picture = picture or decode_with_openimageio(encoded)
    return replace(picture, tags=replace(read_png_tags(encoded.file), profile=picture.tags.profile))


def decode_gif(encoded: Encoded) -> Picture:
    from PIL.GifImagePlugin import GifImageFile

    picture = decode_with_pillow(encoded, GifImageFile)
    if picture.palette is None:  # Pillow reads a palette that counts up in greys as plain grey
        return replace(picture, palette=colours_in(picture.pixels))
    return picture
