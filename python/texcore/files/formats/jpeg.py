"""JPEG, and the damage that libjpeg paints over."""

from __future__ import annotations

import io
import re
from typing import Any, BinaryIO

from texcore.files.bands import StoredImage
from texcore.files.colour_tags import ColourTags
from texcore.files.decoders.picture import BLANK_PART, Picture
from texcore.files.decoders.with_openimageio import decode_with_openimageio
from texcore.files.decoders.with_pillow import decode_with_pillow
from texcore.files.file_format import Encoded, Format, starts_with
from texcore.files.pillow_images import exif_of, repacked_rgb, shared_rgbx, to_pillow

_MARKER = re.compile(rb"\xff[^\x00\x01\xd0-\xd8\xff]")  # any that ends a scan's data
_SEQUENTIAL, _HUFFMAN, _END, _SCAN = (0xC0, 0xC1), 0xC4, 0xD9, 0xDA
_AC_TABLE, _END_OF_BLOCK = 0x10, b"\0"
_SECTOR = bytes(512)


def decode_jpeg(encoded: Encoded) -> Picture:
    """The main picture, without any gain map, depth map or second view that follows it."""
    from PIL import ImageFile
    from PIL.JpegImagePlugin import JpegImageFile

    picture, content = decode_with_pillow(encoded, JpegImageFile), encoded.read()
    if _has_blank_data(content):
        raise OSError(BLANK_PART)
    # Where the data ends early libjpeg paints mid-grey, and Pillow does not pass its warning on.
    corners = picture.pixels[[0, 0, -1, -1], [0, -1, 0, -1]]
    is_suspect = (corners == 128).all(axis=1).any() or ImageFile.LOAD_TRUNCATED_IMAGES
    if is_suspect and b"hdrgm" not in content:  # OpenImageIO takes Ultra HDR to another decoder
        decode_with_openimageio(encoded)
    return picture


def _has_blank_data(content: bytes) -> bool:
    """Whether zeros stand in for some of the picture. They decode to noise without an error."""
    if not content.endswith(bytes(8)) and _SECTOR not in content:
        return False
    zero_codes: dict[int, bytes] = {}  # what a code of zero bits means in each table
    is_sequential, found = False, _MARKER.search(content)
    while found and (kind := found[0][1]) != _END:
        end = found.end() + int.from_bytes(content[found.end() : found.end() + 2])
        segment, found = content[found.end() + 2 : end], _MARKER.search(content, end)
        is_sequential |= kind in _SEQUENTIAL
        while kind == _HUFFMAN and segment:
            zero_codes[segment[0]] = segment[17:18]
            segment = segment[17 + sum(segment[1:17]) :]
        if kind == _SCAN and is_sequential and found and len(segment) > 2:
            # A flat area is rightly all zeros if that is the code for an empty block.
            may_be_flat = zero_codes.get(_AC_TABLE | segment[2] & 15) == _END_OF_BLOCK
            if not may_be_flat and content.find(_SECTOR, end, found.start()) >= 0:
                return True
    return not found and content.endswith(bytes(8))


def encode_jpeg(file: BinaryIO, image: StoredImage, tags: ColourTags) -> None:
    """With Pillow, since OpenImageIO's writer ends the process on a full disk."""
    header: dict[str, Any] = {"icc_profile": tags.profile}
    if image.dpi and all(value % 1 == 0 and value < 65536 for value in image.dpi):
        header["dpi"] = image.dpi
    elif image.dpi:  # JPEG's own header holds only whole numbers
        header["exif"] = exif_of(image.dpi)
    encoded = io.BytesIO()  # given a real file, Pillow overlooks a write that fell short
    picture = shared_rgbx(repacked_rgb(image, 4)) if image.shape[2] == 3 else to_pillow(image)
    picture.save(encoded, "JPEG", quality=95, subsampling=0, **header)
    file.write(encoded.getbuffer())


JPEG = Format(
    "JPEG",
    (".jpg", ".jpeg", ".jpe", ".jfif"),
    recognises=starts_with(b"\xff\xd8\xff"),
    decode=decode_jpeg,
    other_extensions=(".mpo",),
    encode=encode_jpeg,
    max_side=65_500,
    lacking_channels=(2, 4),
)
