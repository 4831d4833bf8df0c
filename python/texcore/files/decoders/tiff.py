"""TIFF: which library decodes it, its colour models, and which extra sample is alpha."""

from __future__ import annotations

import io
from contextlib import suppress
from dataclasses import replace

import numpy as np

from texcore.files.colour_tags import ColourTags
from texcore.files.decoders.colour_models import inks_to_rgb, lab_to_rgb, neutral_lab
from texcore.files.decoders.picture import Encoded, Picture, select, unpremultiply
from texcore.files.decoders.raw import decode_raw
from texcore.files.decoders.with_openimageio import decode_with_openimageio
from texcore.files.decoders.with_pillow import decode_with_pillow
from texcore.files.density import Dpi, dpi_from_tags
from texcore.files.formats import RAW, extension_of
from texcore.files.tiff import (
    Tags,
    leading_images,
    read_tiff_tags,
    require_whole_tiff,
    starting_at,
    with_short_tags,
)
from texcore.pixels.arrays import upright
from texcore.runtime.types import Array

_BITS, _COMPRESSION, _PHOTOMETRIC, _ORIENTATION, _SAMPLES = 258, 259, 262, 274, 277
_SUBFILE, _WIDTH, _SOFTWARE, _COLOUR_MAP, _INK_SET, _EXTRA_SAMPLES = 254, 256, 305, 320, 332, 338
_PROFILE = 34675
_WHITE_IS_ZERO, _BLACK_IS_ZERO, _RGB, _PALETTE, _INKS, _YCBCR = 0, 1, 2, 3, 5, 6
_CIE_LAB, _ICC_LAB, _FAX_LAB = _LAB = 8, 9, 10
_SENSOR_MODELS = 32803, 34892  # a mosaic, and DNG's linear values
_CAMERA_CODECS = 262, 32767, 32769, 32770, 32772, 34713, 65000, 65535
_PREMULTIPLIED, _STRAIGHT = 1, 2
_ALPHA = (_PREMULTIPLIED, _STRAIGHT)
_JPEG = (6, 7)
_NEWER_CODECS = {
    34887: "LERC",
    34925: "LZMA",
    50000: "Zstandard",
    50001: "WebP",
    50002: "JPEG XL",
    52546: "JPEG XL",
}


class _MissingCodecError(OSError):
    """tifffile has most of its codecs only where the large package imagecodecs is installed."""


def decode_tiff(encoded: Encoded) -> Picture:
    tags, images = read_tiff_tags(encoded.file), leading_images(encoded.file)
    if extension_of(encoded.name) in RAW.extensions or any(map(_is_raw, images.values())):
        return decode_raw(replace(encoded, format=RAW))
    if _is_thumbnail(tags):
        whole = (at for at, other in images.items() if not _is_thumbnail(other))
        if (at := next(whole, 0)) and _first(images[at], _WIDTH) > _first(tags, _WIDTH):
            encoded, tags = _holding(encoded, starting_at(encoded.file, at)), images[at]
    model, compression = _first(tags, _PHOTOMETRIC), _first(tags, _COMPRESSION)
    if model == _INKS and (_first(tags, _INK_SET) != 1 or _first(tags, _SAMPLES) < 4):
        raise OSError("its inks are not CMYK: save it as RGB")
    if model == _FAX_LAB or (model in _LAB and _first(tags, _BITS) not in (8, 16)):
        raise OSError("it is a kind of Lab that cannot be read: save it as RGB")
    changes, orientation = {}, _first(tags, _ORIENTATION)
    if orientation != 1 and (compression in _JPEG or model >= _YCBCR):
        # libtiff converts these itself, and applies half of the orientation as it does so.
        changes[_ORIENTATION] = 1
    if model in _LAB or (model == _INKS and compression not in _JPEG):
        # It ignores the profile of inks and the white of Lab, so ask for the values as they are.
        changes[_PHOTOMETRIC] = _RGB if _first(tags, _SAMPLES) > 2 else _BLACK_IS_ZERO
    if changes:
        encoded = _holding(encoded, with_short_tags(encoded.file, changes))
    picture = _decode(encoded, tags)
    require_whole_tiff(encoded.file)
    pixels = upright(picture.pixels, orientation if _ORIENTATION in changes else 1)
    return replace(picture, pixels=np.ascontiguousarray(pixels), dpi=_dpi(tags))


def _holding(encoded: Encoded, content: bytes) -> Encoded:
    return replace(encoded, file=io.BytesIO(content), path=None)


def _is_raw(tags: Tags) -> bool:
    model, compression = _first(tags, _PHOTOMETRIC), _first(tags, _COMPRESSION)
    return model in _SENSOR_MODELS or compression in _CAMERA_CODECS


def _is_thumbnail(tags: Tags) -> bool:
    return _SUBFILE in tags and bool(_first(tags, _SUBFILE) & 1)


def _dpi(tags: Tags) -> Dpi | None:
    numbers = {
        tag: values.item(0) / (values.item(1) or np.inf) if values.ndim == 2 else values.item(0)
        for tag, values in tags.items()
    }
    return dpi_from_tags(numbers, _first(tags, _ORIENTATION))


def _first(tags: Tags, tag: int) -> int:
    return int(tags[tag].item(0)) if tag in tags else 1


def _decode(encoded: Encoded, tags: Tags) -> Picture:
    model, compression = _first(tags, _PHOTOMETRIC), _first(tags, _COMPRESSION)
    # OpenImageIO premultiplies or loses the alpha of these, or lacks their codec.
    converted = compression in _JPEG or (model == _YCBCR and compression in _NEWER_CODECS)
    if (converted and _first(tags, _BITS) == 8) or (
        model == _PALETTE and _first(tags, _SAMPLES) > 1
    ):
        try:
            return _decode_with_pillow(encoded, tags)
        except OSError:
            if _first(tags, _SAMPLES) not in (1, 3):
                picture = _decode_with_tifffile(encoded, tags)
                return replace(picture, pixels=_as_plain_colours(picture.pixels, tags))
    try:
        picture = decode_with_openimageio(encoded)
    except OSError:
        if compression not in _NEWER_CODECS or (model >= _YCBCR and model not in _LAB):
            raise
        try:
            picture = _decode_with_tifffile(encoded, tags)
        except _MissingCodecError:
            if _first(tags, _BITS) <= 8:  # Pillow would drop the low bits of deeper colours
                with suppress(OSError):
                    return _decode_with_pillow(encoded, tags)
            raise
    else:
        if model == _WHITE_IS_ZERO and picture.pixels.dtype == np.uint16:  # 8 bits are inverted
            picture.pixels[..., 0] = ~picture.pixels[..., 0]
    if model != _PALETTE or _COLOUR_MAP not in tags:
        return replace(picture, pixels=_as_plain_colours(picture.pixels, tags))
    table, pixels = tags[_COLOUR_MAP].reshape(3, -1).T, picture.pixels
    if np.any(table % 256):
        palette = (table // 257).astype(np.uint8)
    else:  # the palette was scaled up by 256, and the library scaled it back down by 257
        palette = (table // 256).astype(np.uint8)
        pixels += pixels > 0
    return Picture(pixels, picture.tags, palette if len(palette) <= 256 else None)


def _decode_with_pillow(encoded: Encoded, tags: Tags) -> Picture:
    from PIL.TiffImagePlugin import TiffImageFile

    require_whole_tiff(encoded.file)
    picture = decode_with_pillow(encoded, TiffImageFile)
    if _first(read_tiff_tags(encoded.file), _PHOTOMETRIC) == _first(tags, _PHOTOMETRIC):
        return picture
    return replace(picture, pixels=_as_plain_colours(picture.pixels, tags))  # inks or Lab


def _decode_with_tifffile(encoded: Encoded, tags: Tags) -> Picture:
    """Decode as OpenImageIO would, if it had the codec."""
    import tifffile

    require_whole_tiff(encoded.file)
    encoded.file.seek(0)
    with tifffile.TiffFile(encoded.file) as file:
        page = file.pages.first
        encoded.require_memory(2 * page.nbytes)
        try:
            planes, profile = page.asarray(squeeze=False)[:, 0], page.iccprofile
        except (ValueError, RuntimeError, ImportError) as error:
            if isinstance(error, ImportError) or "imagecodecs" in str(error):
                raise _MissingCodecError(
                    f"its {_NEWER_CODECS.get(page.compression, 'JPEG')} compression needs one more "
                    "package: pip install imagecodecs"
                ) from None
            raise encoded.damaged(error) from None
    pixels = np.concatenate(list(planes), axis=2)
    if _first(tags, _PHOTOMETRIC) == _PALETTE:
        pixels = (tags[_COLOUR_MAP].reshape(3, -1).T // 257).astype(np.uint8)[pixels[..., 0]]
    elif _first(tags, _PHOTOMETRIC) == _WHITE_IS_ZERO and pixels.dtype.kind in "bu":
        pixels[..., 0] = ~pixels[..., 0]
    if pixels.dtype == bool:
        pixels = pixels * np.uint8(255)
    orientation = _first(read_tiff_tags(encoded.file), _ORIENTATION)
    return Picture(upright(pixels, orientation), ColourTags(profile))


def _as_plain_colours(pixels: Array, tags: Tags) -> Array:
    """Grey or RGB, with straight alpha if an extra sample is marked as alpha."""
    model = _first(tags, _PHOTOMETRIC)
    if model in _LAB:
        return _from_lab(pixels, tags)
    if model == _INKS and pixels.shape[2] > 3:
        profile = tags[_PROFILE].tobytes() if _PROFILE in tags else None
        return inks_to_rgb(_with_only_alpha(pixels, tags, 4), profile)
    return _with_only_alpha(pixels, tags, 1 if model in (_WHITE_IS_ZERO, _BLACK_IS_ZERO) else 3)


def _from_lab(pixels: Array, tags: Tags) -> Array:
    pixels, model = pixels.view(f"u{pixels.itemsize}"), _first(tags, _PHOTOMETRIC)
    black, is_grey = neutral_lab(pixels, 0), pixels.shape[2] < 3
    if is_grey:
        pixels = np.insert(pixels, [1, 1], black[1], axis=2)
    elif model == _CIE_LAB:  # whose a and b are signed
        pixels[..., 1:3] ^= int(black[1])
    white = 0xFF00 if model == _ICC_LAB and pixels.itemsize == 2 else None
    pixels = lab_to_rgb(_with_only_alpha(pixels, tags, 3, black), white)
    return select(pixels, [1, 3][: pixels.shape[2] - 2]) if is_grey else pixels


def _with_only_alpha(pixels: Array, tags: Tags, colours: int, black: Array | float = 0) -> Array:
    count, kinds = pixels.shape[2], tags.get(_EXTRA_SAMPLES, np.empty(0)).tolist()
    if not kinds or count <= colours:
        return pixels
    alphas = [(at, kind) for at, kind in enumerate(kinds, count - len(kinds)) if kind in _ALPHA]
    software = tags.get(_SOFTWARE, np.empty(0)).tobytes()
    is_ours = colours == 3 and software.startswith((b"texcore", b"OpenImageIO"))
    if count > 4 and (colours == 1 or is_ours):
        return pixels  # bands of data, or an array as imwrite stores it
    if not alphas:
        return select(pixels, [*range(max(colours, 3))] if count > 2 else [0])
    at, kind = alphas[0]
    pixels = select(pixels, [*range(max(colours, count - len(kinds))), at])
    if kind == _PREMULTIPLIED:
        unpremultiply(pixels, black)
    return pixels
