"""WebP, written with Pillow, since OpenImageIO's writer never returns on a full disk."""

from __future__ import annotations

import io
import threading
from typing import Any, BinaryIO

from texcore.files.bands import StoredImage
from texcore.files.colour_tags import ColourTags
from texcore.files.decoders.with_openimageio import decode_with_openimageio
from texcore.files.file_format import Format
from texcore.files.pillow_images import exif_of, to_pillow


def encode_webp(file: BinaryIO, image: StoredImage, tags: ColourTags) -> None:
    import PIL.WebPImagePlugin  # noqa: F401  # or Pillow imports every plugin to find this one

    # When lossless, quality and method are effort; `exact` keeps colours under zero alpha.
    options: dict[str, Any] = {"lossless": True, "exact": True, "quality": 25, "method": 1}
    if image.dpi:
        options["exif"] = exif_of(image.dpi)
    picture, encoded = to_pillow(image), io.BytesIO()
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


WEBP = Format(
    "WebP",
    (".webp",),
    recognises=lambda start: start.startswith(b"RIFF") and start[8:12] == b"WEBP",
    decode=decode_with_openimageio,
    encode=encode_webp,
    max_side=16_383,
    lacking_channels=(1, 2),
)
