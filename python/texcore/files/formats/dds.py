"""DDS: the largest level of its first surface, with the values that Direct3D would sample."""

from __future__ import annotations

import struct

import numpy as np

from texcore.files.decoders.bit_fields import unpacked
from texcore.files.decoders.picture import Picture, unpremultiply, without_alpha
from texcore.files.decoders.with_openimageio import decode_with_openimageio
from texcore.files.decoders.with_pillow import decode_with_pillow
from texcore.files.file_format import Encoded, Format, starts_with
from texcore.runtime.types import Array

_HAS_ALPHA, _ONLY_ALPHA, _HAS_CODE, _INDEXED, _GREY, _SIGNED = 1, 2, 4, 0x20, 0x20000, 0x80000
_PREMULTIPLIED, _OPAQUE, _NOT_ALPHA = 2, 3, 4

# The tables below are by DXGI's numbers, to which the older codes are brought first.
_OLD_CODES = {
    b"DXT1": 71, b"DXT2": 74, b"DXT3": 74, b"DXT4": 77, b"DXT5": 77, b"ATI1": 80, b"BC4U": 80,
    b"BC4S": 81, b"ATI2": 83, b"BC5U": 83, b"BC5S": 84, b"$": 11, b"n": 13, b"o": 54, b"p": 34,
    b"q": 10, b"r": 41, b"s": 16, b"t": 2,
}  # fmt: skip
_BLOCKS = {  # which of BC1 to BC7
    70: 1, 71: 1, 72: 1, 73: 2, 74: 2, 75: 2, 76: 3, 77: 3, 78: 3, 79: 4, 80: 4, 81: 4,
    82: 5, 83: 5, 84: 5, 97: 7, 98: 7, 99: 7,
}  # fmt: skip
_FLOATS = {2: (4, 4), 6: (4, 3), 16: (4, 2), 41: (4, 1), 10: (2, 4), 34: (2, 2), 54: (2, 1)}
_BGRA = (0xFF0000, 0xFF00, 0xFF, 0xFF << 24)
_MASKS = {  # the bytes in a pixel, and each channel's bits
    **dict.fromkeys((11, 13), (8, (0xFFFF, 0xFFFF << 16, 0xFFFF << 32, 0xFFFF << 48))),
    24: (4, (0x3FF, 0x3FF << 10, 0x3FF << 20, 3 << 30)),
    **dict.fromkeys((27, 28, 29, 31), (4, (0xFF, 0xFF00, 0xFF0000, 0xFF << 24))),
    **dict.fromkeys((35, 37), (4, (0xFFFF, 0xFFFF << 16, 0))),
    **dict.fromkeys((48, 49, 51), (2, (0xFF, 0xFF00, 0))),
    **dict.fromkeys((56, 58), (2, (0xFFFF,))),
    **dict.fromkeys((60, 61, 63, 65), (1, (0xFF,))),
    85: (2, (0xF800, 0x7E0, 0x1F)),
    86: (2, (0x7C00, 0x3E0, 0x1F, 0x8000)),
    **dict.fromkeys((87, 90, 91), (4, _BGRA)),
    **dict.fromkeys((88, 92, 93), (4, _BGRA[:3])),
    115: (2, (0xF00, 0xF0, 0xF, 0xF000)),
}
_SNORM = (13, 31, 37, 51, 58, 63, 81, 84)
_BC6H = (94, 95, 96)  # Pillow would clip these to 8 bits


def decode_dds(encoded: Encoded) -> Picture:
    height, width, flags, code, bits, *masks = struct.unpack(
        "<12xII60xI4s5I20x", encoded.exactly(0, 128)
    )
    if not height * width:
        raise encoded.damaged("its header is wrong")
    encoded.require_memory(height * width * 8)
    code = code.rstrip(b"\0") if flags & _HAS_CODE else b""
    start, kind = 128, _OLD_CODES.get(code)
    alpha_mode = _PREMULTIPLIED if code in (b"DXT2", b"DXT4") else 0
    if code == b"DX10":
        start, (kind, alpha_mode) = 148, struct.unpack("<I12xB3x", encoded.exactly(128, 20))

    def stored(size: int, side: int = 1) -> Array:
        shape = -(-height // side), -(-width // side), size
        data = encoded.exactly(start, shape[0] * shape[1] * size)
        return np.frombuffer(data, np.uint8).reshape(shape)

    if kind in _BLOCKS:
        blocks = stored(8 if _BLOCKS[kind] in (1, 4) else 16, 4)
        pixels = _from_blocks(blocks, _BLOCKS[kind], (width, height), kind in _SNORM)
    elif kind in _FLOATS:
        size, count = _FLOATS[kind]
        pixels = stored(size * count).view(f"<f{size}")
        pixels = np.pad(pixels, ((0, 0), (0, 0), (0, int(count == 2))))  # or green would be alpha
    elif kind in _MASKS:
        pixels = unpacked(stored(_MASKS[kind][0]), _MASKS[kind][1], kind in _SNORM)
    elif kind in _BC6H or code == b"RXGB":
        pixels = decode_with_openimageio(encoded).pixels
    elif flags & _INDEXED:
        from PIL.DdsImagePlugin import DdsImageFile

        return decode_with_pillow(encoded, DdsImageFile)
    elif not code and bits in (8, 16, 24, 32) and any(masks):
        pixels = unpacked(stored(bits // 8), _channels(flags, masks, bits), bool(flags & _SIGNED))
    else:
        raise encoded.damaged(f"its pixel format is {kind or code.decode('latin-1')!r}")
    if alpha_mode & 7 in (_OPAQUE, _NOT_ALPHA):
        return Picture(without_alpha(pixels))
    if alpha_mode & 7 == _PREMULTIPLIED and pixels.shape[2] == 4:
        unpremultiply(pixels)
    return Picture(pixels)


def _channels(flags: int, masks: list[int], bits: int) -> list[int]:
    """The masks of grey or RGB, and of alpha if it is in use."""
    if flags & _GREY and max(masks) >> bits:  # as Pillow writes them; other readers ignore them
        return [0xFF, 0xFF00] if bits == 16 and flags & _HAS_ALPHA else [2**bits - 1]
    colours = masks[:1] if flags & _GREY or not any(masks[1:3]) else masks[:3]
    if not any(colours):
        return masks[3:]
    has_alpha = masks[3] and flags & (_HAS_ALPHA | _ONLY_ALPHA | _SIGNED)
    return colours + masks[3:] if has_alpha else colours


def _from_blocks(blocks: Array, number: int, size: tuple[int, int], signed: bool) -> Array:
    import PIL.Image

    if signed:  # with 128 added to its two ends, a block decodes as an unsigned one
        blocks = blocks.reshape(-1, 8) ^ np.array([128, 128, 0, 0, 0, 0, 0, 0], np.uint8)
    mode = {4: "L", 5: "RGB"}.get(number, "RGBA")
    image = PIL.Image.frombytes(mode, size, blocks.tobytes(), "bcn", number, f"BC{number}")
    pixels = np.atleast_3d(np.array(image))
    if signed:
        return np.rint(np.arange(-1, 255).clip(0) * 255 / 254).astype(np.uint8)[pixels]
    return pixels


DDS = Format("DDS", (".dds",), recognises=starts_with(b"DDS "), decode=decode_dds)
