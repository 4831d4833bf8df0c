"""JPEG, WebP, TGA and BMP, written through a Python file so that a full disk raises.

On a full disk OpenImageIO's JPEG writer ends the process and its WebP writer never returns.
Pillow's TGA and BMP writers do not declare alpha, so other programs may ignore it.
"""

from __future__ import annotations

import io
import struct
import threading
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np

from texcore.files.bands import StoredImage, row_bands
from texcore.files.colour_tags import ColourTags
from texcore.files.density import Dpi, as_tags, per_metre
from texcore.runtime.types import Array

if TYPE_CHECKING:
    from PIL.Image import Image
_MODES = {1: "L", 3: "RGB", 4: "RGBA"}
_FRAME, _RESTART, _SCAN, _RESTART_INTERVAL = 0xC0, 0xD0, 0xDA, 0xDD  # JPEG's markers
_JPEG_BAND_BLOCKS = 2**13


def encode_jpeg(file: BinaryIO, image: StoredImage, tags: ColourTags) -> None:
    """In bands, joined by JPEG's restart markers, which spares a second copy of the whole image."""
    height, width, _ = image.shape
    blocks = -(-width // 8)  # in each row of 8 pixels
    rows = 8 * max(_JPEG_BAND_BLOCKS // blocks, 1)
    header: dict[str, Any] = {"icc_profile": tags.profile}
    if image.dpi and all(value % 1 == 0 and value < 65536 for value in image.dpi):
        header["dpi"] = image.dpi
    elif image.dpi:  # JPEG's own header holds only whole numbers
        header["exif"] = _exif(image.dpi)
    for number, top in enumerate(range(0, height, rows)):
        encoded, picture = io.BytesIO(), _band_to_pillow(image[top : top + rows])
        picture.save(encoded, "JPEG", quality=95, subsampling=0, **({} if top else header))
        segments, data = _jpeg_parts(encoded.getvalue())
        if top:
            file.write(bytes([0xFF, _RESTART + (number - 1) % 8]))
        else:
            segments = [
                s[:5] + struct.pack(">H", height) + s[7:] if s[1] == _FRAME else s for s in segments
            ]
            interval = struct.pack(">BBHH", 0xFF, _RESTART_INTERVAL, 4, blocks * rows // 8)
            file.writelines([b"\xff\xd8", *segments[:-1], interval, segments[-1]])
        file.write(data)
    file.write(b"\xff\xd9")


def _jpeg_parts(jpeg: bytes) -> tuple[list[bytes], bytes]:
    """The header's segments, of which the last starts the scan, and the scan's data."""
    segments: list[bytes] = []
    at = 2
    while not segments or segments[-1][1] != _SCAN:
        segments.append(jpeg[at : at + 2 + int.from_bytes(jpeg[at + 2 : at + 4])])
        at += len(segments[-1])
    return segments, jpeg[at:-2]


def encode_webp(file: BinaryIO, image: StoredImage, tags: ColourTags) -> None:
    import PIL.WebPImagePlugin  # noqa: F401  # or Pillow imports every plugin to find this one

    # When lossless, quality and method are effort; `exact` keeps colours under zero alpha.
    options: dict[str, Any] = {"lossless": True, "exact": True, "quality": 25, "method": 1}
    if image.dpi:
        options["exif"] = _exif(image.dpi)
    picture, encoded = _to_pillow(image), io.BytesIO()
    failures: list[Exception] = []

    def encode() -> None:
        try:
            picture.save(encoded, "WEBP", icc_profile=tags.profile, **options)
        except Exception as error:
            failures.append(error)

    # libwebp takes the whole image in one call, so use a thread and keep Ctrl-C working.
    worker = threading.Thread(target=encode, daemon=True)
    worker.start()
    while worker.is_alive():
        worker.join(0.1)
    if failures:
        raise OSError(f"the WebP encoder failed: {failures[0]!r}")
    file.write(encoded.getbuffer())


def _exif(dpi: Dpi) -> bytes:
    import PIL.Image

    (exif := PIL.Image.Exif()).update(as_tags(dpi))
    return exif.tobytes()


def _to_pillow(image: StoredImage) -> Image:
    import PIL.Image

    height, width, channels = image.shape
    picture = PIL.Image.new(_MODES[channels], (width, height), None)
    for rows in row_bands(image.shape):
        picture.paste(_band_to_pillow(image[rows]), (0, rows.start))
    return picture


def _band_to_pillow(band: Array) -> Image:
    import PIL.Image

    return PIL.Image.frombytes(_MODES[band.shape[2]], (band.shape[1], len(band)), band.data)


def encode_tga(
    file: BinaryIO, image: StoredImage, tags: ColourTags, palette: Array | None = None
) -> None:
    height, width, channels = image.shape
    image_type = 3 if channels < 3 else 2  # uncompressed grey or colour
    top_first, alpha_bits = 0x20, 8 if channels in (2, 4) else 0
    if palette is None:
        file.write(struct.pack("<2xB9x", image_type))
    else:
        alpha_bits = 8 if palette.shape[1] == 4 else 0
        file.write(struct.pack("<xBB2xHB4x", 1, 1, len(palette), 8 * palette.shape[1]))
    file.write(struct.pack("<HHBB", width, height, 8 * channels, top_first | alpha_bits))
    if palette is not None:
        file.write(_blue_first(palette[None]).tobytes())
    for rows in row_bands(image.shape):
        file.write(_blue_first(image[rows]).tobytes())
    # Without the extension area's last byte, readers guess whether alpha means anything.
    extension_offset = file.tell() if file.tell() < 1 << 32 else 0
    file.write(struct.pack("<H492xB", 495, 3 if alpha_bits else 0))
    file.write(struct.pack("<I4x", extension_offset) + b"TRUEVISION-XFILE.\0")


def encode_bmp(
    file: BinaryIO, image: StoredImage, tags: ColourTags, palette: Array | None = None
) -> None:
    height, width, channels = image.shape
    padding = -width * channels % 4
    data_size = height * (width * channels + padding)
    # Readers ignore alpha unless a version 4 header gives its bit mask.
    masks = struct.pack("<4I4s48x", 0xFF0000, 0xFF00, 0xFF, 0xFF000000, b"BGRs") * (channels == 4)
    if palette is None:
        palette = np.arange(256 * (channels == 1), dtype=np.uint8)[:, None].repeat(3, axis=1)
    table = np.pad(palette[:, ::-1], ((0, 0), (0, 1))).tobytes()
    compression = 3 if masks else 0  # bit fields, or none
    header = struct.pack(
        "<IiiHHIIiiI4x",
        40 + len(masks),
        width,
        height,
        1,
        8 * channels,
        compression,
        data_size,
        *per_metre(image.dpi or (0, 0)),
        len(palette),
    )
    offset = 14 + len(header + masks + table)
    file.write(struct.pack("<2sI4xI", b"BM", offset + data_size, offset) + header + masks + table)
    for rows in reversed(row_bands(image.shape)):
        lines = _blue_first(image[rows][::-1]).reshape(-1, width * channels)
        file.write(np.pad(lines, ((0, 0), (0, padding))).tobytes())


def _blue_first(band: Array) -> Array:
    channels = band.shape[2]
    return band if channels < 3 else band[..., [2, 1, 0, 3][:channels]]
