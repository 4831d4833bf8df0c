"""Image files: reading, writing, and the checks that come before a write."""

from texcore.files.atomic import write_atomically
from texcore.files.destination import check_output
from texcore.files.preview import png_bytes
from texcore.files.read import decode_picture, imread, read_picture
from texcore.files.write import encode_picture, imwrite, write_picture

__all__ = [
    "check_output",
    "decode_picture",
    "encode_picture",
    "imread",
    "imwrite",
    "png_bytes",
    "read_picture",
    "write_atomically",
    "write_picture",
]
