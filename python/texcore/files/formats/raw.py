"""A camera's raw file, developed plainly by LibRaw."""

from __future__ import annotations

import re
import warnings

from texcore.files.decoders.picture import Picture
from texcore.files.file_format import Encoded, Format, has_brand

# Other makers' files are told from TIFF by their tags.
_SIGNATURE = (
    rb"FUJIFILM|IIR[OS]|MMOR|IIU\0|\0MRM|FOVb|.{6}HEAPCCDR|II\*\0.{4}(CR\x02|IIII)|MM\0\*.{4}MMMM"
)
_EXTENSIONS = (
    ".dng", ".cr2", ".cr3", ".crw", ".nef", ".nrw", ".arw", ".sr2", ".srf", ".raf", ".orf", ".rw2",
    ".rwl", ".pef", ".srw", ".3fr", ".fff", ".iiq", ".mos", ".mef", ".mrw", ".erf", ".kdc", ".dcr",
    ".x3f",
)  # fmt: skip
_SRGB_CURVE = 2.4, 12.92
_PIXEL_BYTES = 24  # the mosaic, LibRaw's four channels, and two copies of the result


def decode_raw(encoded: Encoded) -> Picture:
    """16-bit sRGB, at the camera's white balance and without brightening, which would clip."""
    try:
        import rawpy
    except ImportError:
        raise OSError(
            'it is a camera raw file, which needs the raw extra: pip install "texcore[raw]"'
            " (on an Intel Mac, with Python 3.13 or older)"
        ) from None
    from threadpoolctl import ThreadpoolController

    encoded.file.seek(0)
    try:
        # Once GNU OpenMP has started threads, it hangs in any child that is forked later.
        runtimes = ThreadpoolController().select(internal_api="openmp")
        with runtimes.limit(limits=1), rawpy.imread(encoded.file) as raw:
            encoded.require_memory(raw.sizes.raw_height * raw.sizes.raw_width * _PIXEL_BYTES)
            # Without one, LibRaw would make the average grey, which a texture seldom is.
            has_balance = raw.camera_whitebalance[0] > 0
            if not has_balance and raw.num_colors > 1:
                message = f"{encoded.name} records no white balance, so daylight is assumed"
                warnings.warn(message, stacklevel=2)
            pixels = raw.postprocess(
                output_bps=16,
                gamma=_SRGB_CURVE,
                use_camera_wb=has_balance,
                no_auto_bright=True,
                adjust_maximum_thr=0,  # or the brightest spot would be taken for white
            )
    except rawpy.LibRawError as error:
        cause = error.args[0] if error.args else type(error).__name__
        raise encoded.damaged(cause.decode() if isinstance(cause, bytes) else cause) from None
    return Picture(pixels)


RAW = Format(
    "camera raw",
    _EXTENSIONS,
    recognises=lambda start: re.match(_SIGNATURE, start, re.DOTALL) or has_brand(start, b"crx "),
    decode=decode_raw,
    priority=1,
)
