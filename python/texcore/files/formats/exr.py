"""EXR, whose picture must be chosen among a file's named channels."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from texcore.files.bands import StoredImage, row_bands
from texcore.files.colour_tags import ColourTags
from texcore.files.decoders.picture import Picture, select
from texcore.files.decoders.with_openimageio import decode_with_header
from texcore.files.file_format import Encoded, Format, starts_with
from texcore.files.openimageio import CHUNK_ROWS, TYPE_NAMES, LibraryError, opened, plain_name
from texcore.pixels.arrays import MAX_CHANNELS
from texcore.runtime.types import Array

if TYPE_CHECKING:
    from OpenImageIO import ImageSpec

STRAIGHT_ALPHA = "straightAlpha"  # our own attribute, since EXR has no way to say so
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


def write_exr(path: str, image: StoredImage, tags: ColourTags) -> None:
    try:
        with plain_name(path, EXR) as name:
            _write_bands(name, image, tags)
        _verify(path)
    except OSError as error:
        raise OSError("the file came out incomplete; the disk may be full") from error


def _write_bands(path: str, image: StoredImage, tags: ColourTags) -> None:
    import OpenImageIO

    writer = OpenImageIO.ImageOutput.create("exr")
    if writer is None:
        raise LibraryError(OpenImageIO.geterror())
    try:
        written = writer.open(path, _describe(image, tags)) and all(
            writer.write_scanlines(rows.start, rows.stop, 0, image[rows])
            for rows in row_bands(image.shape, CHUNK_ROWS)
        )
    finally:
        closed, report = writer.close(), writer.geterror()
    if report or not (written and closed):
        raise LibraryError(report)


def _describe(image: StoredImage, tags: ColourTags) -> ImageSpec:
    import OpenImageIO

    height, width, channels = image.shape
    spec = OpenImageIO.ImageSpec(width, height, channels, TYPE_NAMES[image.dtype.name])
    # EXR sorts channels by name, so the numbers need leading zeros.
    names = [*("YA" if channels < 3 else "RGBA"), *(f"channel{n:02}" for n in range(4, channels))]
    spec.channelnames = tuple(names[:channels])
    spec.alpha_channel = names.index("A") if channels in (2, 4) else -1
    spec.attribute("compression", "zip:1")
    spec.attribute("DateTime", "1980:01:01 00:00:00")  # or one seed would not give one file
    if channels in (2, 4) and not tags.premultiplied:
        spec.attribute(STRAIGHT_ALPHA, 1)
    if image.dpi:
        spec.attribute("xDensity", float(image.dpi[0]))
        spec.attribute("PixelAspectRatio", image.dpi[1] / image.dpi[0])
    if tags.chromaticities:
        spec.attribute("chromaticities", "float[8]", tags.chromaticities)
    return spec


def _verify(path: str) -> None:
    """Check the written file, since the writer can lose its end without an error."""
    with opened(path, EXR) as reader:
        height = reader.spec().height
        last_row = reader.read_scanlines(0, 0, height - 1, height, 0, 0, 1)
        if (report := reader.geterror()) or last_row is None:
            raise LibraryError(report)


def _kept_tags(tags: ColourTags) -> ColourTags:
    linear = tags.gamma if tags.gamma == 1 else None  # which EXR is without saying so
    return ColourTags(
        gamma=linear, chromaticities=tags.chromaticities, premultiplied=tags.premultiplied
    )


EXR = Format(
    "EXR",
    (".exr",),
    recognises=starts_with(b"v/1\x01"),
    decode=decode_exr,
    write_named=write_exr,
    dtypes=("float16", "float32"),
    max_channels=MAX_CHANNELS,
    holds_profile=False,
    kept_tags=_kept_tags,
)
