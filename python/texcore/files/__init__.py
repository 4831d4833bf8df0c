"""Image files: reading, writing, and the checks that come before a write."""

from texcore.files.atomic import write_atomically
from texcore.files.destination import check_output
from texcore.files.preview import png_bytes
from texcore.files.read import imread, read_with_profile
from texcore.files.write import imwrite, write_with_profile

__all__ = [
    "check_output",
    "imread",
    "imwrite",
    "png_bytes",
    "read_with_profile",
    "write_atomically",
    "write_with_profile",
]
