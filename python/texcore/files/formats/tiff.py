"""TIFF: which library decodes it, its colour models, and which extra sample is alpha."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
from isal import isal_zlib

from texcore.files.bands import StoredImage, row_bands
from texcore.files.colour_tags import ColourTags
from texcore.files.decoders.colour_models import inks_to_rgb, lab_to_rgb, neutral_lab
from texcore.files.decoders.picture import Picture, select, unpremultiply
from texcore.files.decoders.tiff_tags import (
    Tags,
    leading_images,
    require_whole_tiff,
    starting_at,
    tiff_file,
    with_changed_tags,
)
from texcore.files.decoders.with_openimageio import decode_with_openimageio
from texcore.files.decoders.with_pillow import decode_with_pillow
from texcore.files.density import Dpi, dpi_from_tags
from texcore.files.file_format import (
    Encoded,
    Format,
    extension_of,
    starts_with,
)
from texcore.files.formats.raw import RAW, decode_raw
from texcore.pixels.arrays import MAX_CHANNELS, upright
from texcore.runtime.types import Array

_BITS, _COMPRESSION, _PHOTOMETRIC, _ORIENTATION, _SAMPLES = 258, 259, 262, 274, 277
_SUBFILE, _WIDTH, _SOFTWARE, _COLOUR_MAP, _INK_SET, _EXTRA_SAMPLES = 254, 256, 305, 320, 332, 338
_TILE_WIDTH, _PROFILE = 322, 34675
_WHITE_IS_ZERO, _BLACK_IS_ZERO, _RGB, _PALETTE, _INKS, _YCBCR = 0, 1, 2, 3, 5, 6
_CIE_LAB, _ICC_LAB, _FAX_LAB = _LAB = 8, 9, 10
_SENSOR_MODELS = 32803, 34892  # a mosaic, and DNG's linear values
_CAMERA_CODECS = 262, 32767, 32769, 32770, 32772, 34713, 65000, 65535
_PREMULTIPLIED, _STRAIGHT = 1, 2
_ALPHA = (_PREMULTIPLIED, _STRAIGHT)
_JPEG = (6, 7)
_PREDICTOR, _FLOAT_PREDICTOR, _SAMPLE_FORMAT, _FLOATS = 317, 3, 339, 3
_STRIP_VALUES = 1 << 18
_LARGEST_CLASSIC = 3_900_000_000  # bytes of pixels; noise grows a little when it is deflated
_OLDER_CODECS = {5: "LZW", 6: "JPEG", 7: "JPEG"}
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
    if extension_of(encoded.name) in RAW.extensions:
        return decode_raw(replace(encoded, format=RAW))
    images = leading_images(encoded)
    if any(map(_is_raw, images.values())):
        return decode_raw(replace(encoded, format=RAW))
    tags = next(iter(images.values()))
    if _is_thumbnail(tags):
        whole = (at for at, other in images.items() if not _is_thumbnail(other))
        if (at := next(whole, 0)) and _first(images[at], _WIDTH) > _first(tags, _WIDTH):
            encoded, tags = _holding(encoded, starting_at(encoded, at)), images[at]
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
        encoded = _holding(encoded, with_changed_tags(encoded, changes))
    picture = _decode(encoded, tags, changes)
    require_whole_tiff(encoded, tags)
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
    numbers = {  # a fraction has two values
        tag: values.item(0) / (values.item(1) or np.inf) if len(values) == 2 else values.item(0)
        for tag, values in tags.items()
    }
    return dpi_from_tags(numbers, _first(tags, _ORIENTATION))


def _first(tags: Tags, tag: int) -> int:
    return int(tags[tag].item(0)) if tag in tags else 1


def _decode(encoded: Encoded, tags: Tags, changes: dict[int, int]) -> Picture:
    """`tags` are the file's own, and `changes` are those that `encoded` now has in their place."""
    if _first(tags, _BITS) == 64 and _first(tags, _SAMPLE_FORMAT) == _FLOATS:
        # For these, OpenImageIO 3.2 can return uninitialised memory and no error.
        picture = _decode_with_tifffile(encoded, tags)
        return replace(picture, pixels=_as_plain_colours(picture.pixels, tags))
    model, compression = _first(tags, _PHOTOMETRIC), _first(tags, _COMPRESSION)
    # OpenImageIO premultiplies or loses the alpha of these, or lacks their codec.
    converted = compression in _JPEG or (model == _YCBCR and compression in _NEWER_CODECS)
    if (converted and _first(tags, _BITS) == 8) or (
        model == _PALETTE and _first(tags, _SAMPLES) > 1
    ):
        try:
            return _decode_with_pillow(encoded, tags, changes)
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
                    return _decode_with_pillow(encoded, tags, changes)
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


def _decode_with_pillow(encoded: Encoded, tags: Tags, changes: dict[int, int]) -> Picture:
    from PIL.TiffImagePlugin import TiffImageFile

    require_whole_tiff(encoded, tags)
    picture = decode_with_pillow(encoded, TiffImageFile)
    if _PHOTOMETRIC not in changes:
        return picture
    return replace(picture, pixels=_as_plain_colours(picture.pixels, tags))  # inks or Lab


def _decode_with_tifffile(encoded: Encoded, tags: Tags) -> Picture:
    """Decode as OpenImageIO would, if it had the codec."""
    require_whole_tiff(encoded, tags)
    is_predicted = _first(tags, _PREDICTOR) == _FLOAT_PREDICTOR
    if is_predicted:  # tifffile would need imagecodecs to undo that
        changes = {_PREDICTOR: 1}
        if _TILE_WIDTH in tags:  # the last tile of a row must keep the columns that pad it
            changes[_WIDTH] = _first(tags, _WIDTH) + -_first(tags, _WIDTH) % _first(
                tags, _TILE_WIDTH
            )
        encoded = _holding(encoded, with_changed_tags(encoded, changes))
    with tiff_file(encoded) as file:
        page = file.pages.first
        orientation = page.tags.valueof(_ORIENTATION, 1)
        encoded.require_memory(2 * page.nbytes)
        try:
            planes, profile = page.asarray(squeeze=False)[:, 0], page.iccprofile
        except (ValueError, RuntimeError, ImportError) as error:
            if isinstance(error, ImportError) or "imagecodecs" in str(error):
                codec = _NEWER_CODECS.get(page.compression) or _OLDER_CODECS.get(page.compression)
                raise _MissingCodecError(
                    f"its {codec or 'kind of'} compression needs one more package: "
                    "pip install imagecodecs"
                ) from None
            raise encoded.damaged(error) from None
    if is_predicted:
        _undo_prediction(planes, page.tilewidth or page.imagewidth, file.byteorder)
    pixels = np.concatenate(list(planes[:, :, : _first(tags, _WIDTH)]), axis=2)
    if _first(tags, _PHOTOMETRIC) == _PALETTE:
        pixels = (tags[_COLOUR_MAP].reshape(3, -1).T // 257).astype(np.uint8)[pixels[..., 0]]
    elif _first(tags, _PHOTOMETRIC) == _WHITE_IS_ZERO and pixels.dtype.kind in "bu":
        pixels[..., 0] = ~pixels[..., 0]
    if pixels.dtype == bool:
        pixels = pixels * np.uint8(255)
    return Picture(upright(pixels, orientation), ColourTags(profile))


def _undo_prediction(planes: Array, tile_width: int, byte_order: str) -> None:
    """A row holds differences of its values' top bytes, then of their second bytes, and so on."""
    size, samples = planes.itemsize, planes.shape[3]
    for left in range(0, planes.shape[2], tile_width):
        part = planes[:, :, left : left + tile_width]
        stored = np.ascontiguousarray(part, f"{byte_order}f{size}").view(np.uint8)
        sums = np.cumsum(stored.reshape(*part.shape[:2], -1, samples), axis=2, dtype=np.uint8)
        by_value = np.ascontiguousarray(sums.reshape(*part.shape[:2], size, -1).swapaxes(2, 3))
        part[:] = by_value.view(f">f{size}").reshape(part.shape)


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


def encode_tiff(
    file: BinaryIO, image: StoredImage, tags: ColourTags, palette: Array | None = None
) -> None:
    """With a palette, the image holds indices into it."""
    import tifffile

    options = tiff_options(image.shape, image.dtype, tags.profile, image.dpi)
    if palette is not None:
        table = np.pad(palette.T * np.uint16(257), ((0, 0), (0, 256 - len(palette))))
        options |= {"photometric": "palette", "colormap": table}
    # Many readers lack the floating-point predictor, and differences of indices mean nothing.
    predicts = image.dtype.kind != "f" and palette is None
    bands = row_bands(image.shape, values=_STRIP_VALUES)

    def strips() -> Iterator[bytes]:
        for rows in bands:
            band = image[rows]
            if predicts:
                band = np.concatenate([band[:, :1], band[:, 1:] - band[:, :-1]], axis=1)
            yield isal_zlib.compress(band.tobytes(), 2)

    tifffile.imwrite(
        file,
        strips(),
        bigtiff=np.prod(image.shape, dtype=float) * image.dtype.itemsize > _LARGEST_CLASSIC,
        rowsperstrip=bands[0].stop,
        compression="zlib",
        predictor=predicts,
        **options,
    )


def tiff_options(
    shape: tuple[int, ...], dtype: np.dtype[Any], profile: bytes | None, dpi: Dpi | None
) -> dict[str, Any]:
    """The keywords that describe an image to tifffile."""
    channels = shape[2] if len(shape) > 2 else 1
    colours = 1 if channels < 3 else 3
    extra = ["unassalpha" if channels in (2, 4) else "unspecified"] * (channels - colours)
    return {
        "shape": shape if channels > 1 else shape[:2],
        "dtype": dtype,
        "photometric": "minisblack" if colours == 1 else "rgb",
        "planarconfig": "contig" if channels > 1 else None,
        "extrasamples": extra or None,
        "iccprofile": profile,
        "resolution": dpi,
        "metadata": None,
        "software": "texcore",  # by which imread knows to keep every channel
    }


TIFF = Format(
    "TIFF",
    (".tif", ".tiff"),
    recognises=starts_with(b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
    decode=decode_tiff,
    encode=encode_tiff,
    dtypes=("uint8", "uint16", "int8", "int16", "int32", "uint32", "float16", "float32", "float64"),
    max_channels=MAX_CHANNELS,
    palette_channels=(1, 3),
)
