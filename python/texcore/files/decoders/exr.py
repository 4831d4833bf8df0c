"""EXR: choosing the picture among a file's named channels."""

from __future__ import annotations

import re
from dataclasses import replace

from texcore.files.bands import row_bands
from texcore.files.decoders.picture import Encoded, Picture, select
from texcore.files.decoders.with_openimageio import decode_with_header
from texcore.files.openimageio import STRAIGHT_ALPHA
from texcore.runtime.types import Array

_SPELLINGS = {"RED": "R", "GREEN": "G", "BLUE": "B", "ALPHA": "A"}
_MAIN_LAYERS = ("combined", "composite", "beauty", "rgba", "rgb")
_BLACK = 0.01  # allowing for lossy compression


def decode_exr(encoded: Encoded) -> Picture:
    picture, header = decode_with_header(encoded)
    names = list(header.channelnames)
    if len(names) > 4 and all(re.fullmatch(r"channel\d+", name) for name in names[4:]):
        return picture  # an array of data, as imwrite stores it
    channels = _shown_channels(names)
    pixels = select(picture.pixels, [channel or 0 for channel in channels])
    if None in channels:
        pixels[..., channels.index(None)] = 0
    premultiplied = not header.getattribute(STRAIGHT_ALPHA) and _may_be_premultiplied(pixels)
    return replace(picture, pixels=pixels, tags=replace(picture.tags, premultiplied=premultiplied))


def _may_be_premultiplied(pixels: Array) -> bool:
    """EXR's colours should be, but texture painters leave colour where alpha is zero."""
    if pixels.shape[2] not in (2, 4):
        return False
    bands = [pixels[rows] for rows in row_bands(pixels.shape)]
    return any((band[..., -1] < 1).any() for band in bands) and not any(
        (band[band[..., -1] == 0] > _BLACK).any() for band in bands
    )


def _shown_channels(names: list[str]) -> list[int | None]:
    """Indices of the channels to keep. None stands for a colour that the file lacks."""
    layers: dict[str, dict[str, int]] = {}
    for index, name in enumerate(names):
        layer, _, channel = name.upper().rpartition(".")
        layers.setdefault(layer, {})[_SPELLINGS.get(channel, channel)] = index
    order = sorted(layers, key=lambda n: (n != "", n.lower().split(".")[-1] not in _MAIN_LAYERS))
    for found in (layers[name] for name in order):
        colours: list[int | None]
        if len(found.keys() & set("RGB")) > 1:
            colours = [found.get(name) for name in "RGB"]
        elif found.keys() >= set("XY"):
            colours = [found.get(name) for name in "XYZ"]
        elif grey := [found[name] for name in "YRGB" if name in found]:
            colours = [grey[0]]
        else:
            continue
        return [*colours, found["A"]] if "A" in found else colours
    # Two or four channels would be taken to end in alpha.
    data: list[int | None] = [i for i, name in enumerate(names) if name != "A"] or [0]
    data = {2: [*data, None], 4: data[:3]}.get(len(data), data)
    return [*data, names.index("A")] if "A" in names and len(names) in (2, 4) else data
