"""BMP, DDS and TGA in each of their layouts, against the specifications and a second reader."""

import io
import struct

import numpy as np
import OpenImageIO
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import profiles
from texcore.files import decode_picture

HEIGHT, WIDTH = 6, 7
BYTES = np.random.default_rng(0).integers(0, 256, (HEIGHT, WIDTH, 16), dtype=np.uint8)
BGR = (0xFF0000, 0xFF00, 0xFF)


def read(content):
    return np.atleast_3d(decode_picture(content, "a").pixels)


def by_pillow(content, mode=None):
    return np.atleast_3d(Image.open(io.BytesIO(content)).convert(mode))


def by_openimageio(content, path):
    path.write_bytes(content)
    config = OpenImageIO.ImageSpec()
    config.attribute("oiio:UnassociatedAlpha", 1)
    return OpenImageIO.ImageBuf(str(path), 0, 0, config).get_pixels("float")


def fraction(pixel, mask):
    lowest = mask & -mask
    return (int.from_bytes(pixel, "little") & mask) // lowest / (mask // lowest) if mask else 0


def check_masks(pixels, size, masks):
    expected = [[[fraction(p[:size], m) for m in masks] for p in row] for row in BYTES]
    white = 65535 if max(mask.bit_count() for mask in masks) > 8 else 255
    assert_array_equal(pixels, np.rint(np.multiply(expected, white)))


def bmp(bits, coding=0, masks=(), header_size=40, height=-HEIGHT, table=b"", tail=b""):
    rows = (
        BYTES[..., : bits // 8].reshape(HEIGHT, -1)
        if bits > 8
        else BYTES[:, 0, : -(-7 * bits // 8)]
    )
    rows = np.pad(rows[:: -1 if height > 0 else 1], ((0, 0), (0, -rows.shape[1] % 4)))
    header = struct.pack("<IiiHHI20x", header_size, WIDTH, height, 1, bits, coding)
    header = (header + struct.pack(f"<{len(masks)}I", *masks) + tail).ljust(header_size, b"\0")
    start = struct.pack("<2s8xI", b"BM", 14 + len(header + table))
    return start + header + table + rows.tobytes()


@pytest.mark.parametrize("height", [HEIGHT, -HEIGHT])
@pytest.mark.parametrize(
    ("bits", "coding", "header_size", "masks"),
    [
        (16, 3, 40, (0xF800, 0x7E0, 0x1F)),
        (16, 3, 56, (0x7C00, 0x3E0, 0x1F, 0x8000)),
        (16, 3, 124, (0xF00, 0xF0, 0xF, 0xF000)),
        (32, 3, 40, (0xFF, 0xFF00, 0xFF0000)),
        (32, 3, 52, (0xFF << 24, 0xFF0000, 0xFF00)),
        (32, 3, 108, (0xFF << 24, 0xFF0000, 0xFF00, 0xFF)),
        (32, 3, 124, (0xFF, 0xFF00, 0xFF0000, 0xFF << 24)),
        (32, 3, 124, (0x3FF << 20, 0x3FF << 10, 0x3FF, 3 << 30)),
        (32, 3, 40, (0xFFFF, 0xFFFF << 16, 0)),
        (32, 6, 40, (*BGR, 0xFF << 24)),
    ],
)
def test_bmp_masks(bits, coding, header_size, masks, height):
    check_masks(read(bmp(bits, coding, masks, header_size, height)), bits // 8, masks)


@pytest.mark.parametrize("header_size", [40, 108, 124])
@pytest.mark.parametrize("bits", [1, 4, 8, 16, 24])
def test_plain_bmp_against_pillow(bits, header_size):
    table = np.random.default_rng(1).bytes(4 << bits) if bits <= 8 else b""
    content = bmp(bits, header_size=header_size, height=HEIGHT, table=table)
    assert_allclose(read(content), by_pillow(content, "RGB").astype(int), atol=bits == 16)


def test_bmp_profile():
    profile = profiles.rgb_profile()
    at = len(bmp(24, header_size=124)) - 14
    content = bmp(24, 0, (0,) * 4, 124, tail=struct.pack("<4s52xII", b"DEBM", at, len(profile)))
    assert decode_picture(content + profile, "a").tags.profile == profile


@pytest.mark.parametrize(
    ("content", "cause"),
    [(bmp(16, 3, (0xF100, 0xE0, 0x1F)), "masks"), (bmp(24, 4), "compression type 4")],
    ids=["masks", "jpeg"],
)
def test_refused_bmp(content, cause):
    with pytest.raises(OSError, match=cause):
        read(content)


def dds(data, code=b"", flags=4, bits=0, masks=(), size=(HEIGHT, WIDTH)):
    """A number as `code` is one of DXGI's."""
    extension = b""
    if isinstance(code, int):
        code, extension = b"DX10", struct.pack("<5I", code, 3, 0, 1, 0)
    layout = struct.pack("<II4s5I", 32, flags, code, bits, *(*masks, 0, 0, 0, 0)[:4])
    start = struct.pack("<4s4I56x", b"DDS ", 124, 0x1007, *size)
    return start + layout + struct.pack("<I16x", 0x1000) + extension + bytes(data)


@pytest.mark.parametrize(
    ("flags", "size", "masks", "shown"),
    [
        (0x40, 3, BGR, BGR),
        (0x40, 4, (*BGR, 0xFF << 24), BGR),
        (0x41, 2, (0xF00, 0xF0, 0xF, 0xF000), None),
        (0x41, 4, (0x3FF, 0x3FF << 10, 0x3FF << 20, 3 << 30), None),
        (0x40, 4, (0xFFFF, 0xFFFF << 16, 0), None),
        (0x20000, 2, (0xFFFF,), None),
        (0x20001, 2, (0xFF, 0, 0, 0xFF00), (0xFF, 0xFF00)),
        (0x2, 1, (0, 0, 0, 0xFF), (0xFF,)),
    ],
)
def test_dds_masks(flags, size, masks, shown):
    content = dds(BYTES[..., :size].tobytes(), b"", flags, 8 * size, masks)
    check_masks(read(content), size, shown or masks)


@pytest.mark.parametrize(
    ("code", "dtype", "order"),
    [
        (28, "u1", [0, 1, 2, 3]),
        (91, "u1", [2, 1, 0, 3]),
        (61, "u1", [0]),
        (49, "u1", [0, 1]),
        (35, "u2", [0, 1]),
        (56, "u2", [0]),
        (b"$", "u2", [0, 1, 2, 3]),
        (b"q", "f2", [0, 1, 2, 3]),
        (16, "f4", [0, 1]),
        (41, "f4", [0]),
    ],
)
def test_dds_keeps_its_depth_and_green_is_never_alpha(code, dtype, order):
    values = BYTES[..., : len(order)].astype(dtype) * np.array(1 if dtype == "u1" else 199, dtype)
    expected = np.dstack([values[..., order], *[0 * values[..., 0]] * (len(order) == 2)])
    assert_array_equal(read(dds(values.tobytes(), code)), expected, strict=True)


@pytest.mark.parametrize(
    "layout", [{"code": 51}, {"flags": 0x80000, "bits": 16, "masks": (0xFF, 0xFF00)}], ids=str
)
def test_signed_dds_runs_from_black_to_white(layout):
    content = dds(np.int8([-128, -127, 0, 127]).tobytes(), size=(1, 2), **layout)
    assert_array_equal(read(content), [[[0, 0, 0], [128, 255, 0]]])


@pytest.mark.parametrize(("code", "channels"), [(81, 1), (b"BC4S", 1), (84, 2), (b"BC5S", 2)])
@pytest.mark.parametrize(
    ("ends", "values"),
    [
        ((100, -40), (100, -40, 80, 60, 40, 20, 0, -20)),
        ((-50, 50), (-50, 50, -30, -10, 10, 30, -127, 127)),
    ],
)
def test_signed_blocks(code, channels, ends, values):
    block = np.int8(ends).tobytes() + 2 * sum(i << 3 * i for i in range(8)).to_bytes(3, "little")
    pixels = read(dds(block * channels, code, size=(4, 4)))
    assert_allclose(pixels[:2, :, channels - 1].ravel(), np.add(values, 127) * 255 / 254, atol=0.5)


@pytest.mark.parametrize(
    "code",
    [b"DXT1", b"DXT3", b"DXT5", b"ATI1", b"ATI2", b"BC4U", b"BC5U", 72, 75, 78, 80, 83, 98, 99],
)
def test_blocks_against_openimageio(tmp_path, code):
    content = dds((BYTES | 64).tobytes(), code)  # no reserved mode of BC7
    pixels, other = read(content), by_openimageio(content, tmp_path / "a.dds") * 255
    assert_allclose(pixels[..., : other.shape[2]], other, atol=2.01)
    assert not pixels[..., other.shape[2] :].any()


@pytest.mark.parametrize("code", [95, 96])
def test_bc6h_is_float(code):
    pixels = read(dds(BYTES.tobytes(), code))
    assert (pixels.dtype.kind, pixels.shape) == ("f", (HEIGHT, WIDTH, 3))
    assert pixels.max() > 1
    assert (pixels.min() < 0) == (code == 96)


def test_an_unknown_dds_format_is_named():
    with pytest.raises(OSError, match="pixel format is 'YUY2'"):
        read(dds(BYTES.tobytes(), b"YUY2"))


def tga(stored, kind, descriptor, table=b"", entry_bits=0):
    palette = struct.pack("<HHB", 0, len(table) * 8 // (entry_bits or 1), entry_bits)
    sides = struct.pack("<4xHHBB", WIDTH, HEIGHT, 8 * stored.shape[2], descriptor)
    return bytes([0, bool(table), kind]) + palette + sides + table + stored.tobytes()


@pytest.mark.parametrize(
    ("fourth", "channels"), [(0, 3), (255, 3), (BYTES[..., 3], 4)], ids=list("abc")
)
def test_an_undeclared_byte_of_tga_is_alpha_unless_it_is_padding(fourth, channels):
    stored = BYTES[..., :4].copy()
    stored[..., 3] = fourth
    assert_array_equal(read(tga(stored, 2, 0x20)), stored[..., [2, 1, 0, 3][:channels]])


@pytest.mark.parametrize("origin", [0, 0x10, 0x20, 0x30])
@pytest.mark.parametrize(
    ("size", "alpha_bits", "masks"),
    [
        (2, 0, (0x7C00, 0x3E0, 0x1F)),
        (2, 1, (0x7C00, 0x3E0, 0x1F, 0x8000)),
        (3, 0, BGR),
        (4, 8, (*BGR, 0xFF << 24)),
    ],
)
def test_tga_depths_and_origins(size, alpha_bits, masks, origin):
    stored = BYTES[:: 1 if origin & 0x20 else -1, :: -1 if origin & 0x10 else 1, :size]
    expected = [[[fraction(p[:size], m) * 255 for m in masks] for p in row] for row in BYTES]
    assert_allclose(read(tga(stored, 2, origin | alpha_bits)), expected, atol=1)


@pytest.mark.parametrize("pixel", [b"\0\xfc", b"\0\0\xff\xff"], ids=["16", "32"])
def test_a_tga_run_may_cross_rows(pixel):
    header = tga(BYTES[..., : len(pixel)], 10, 1 if len(pixel) == 2 else 8)[:18]
    pixels = read(header + bytes([0x80 + HEIGHT * WIDTH - 1]) + pixel)
    assert_array_equal(pixels, np.broadcast_to((255, 0, 0, 255), (HEIGHT, WIDTH, 4)))


@pytest.mark.parametrize("size", [2, 3, 4])
def test_tga_palettes(size):
    table = BYTES[0, :, :size]
    masks = {2: (0x7C00, 0x3E0, 0x1F), 3: BGR, 4: (*BGR, 0xFF << 24)}[size]
    colours = np.array([[fraction(entry, mask) * 255 for mask in masks] for entry in table])
    content = tga(BYTES[..., :1] % WIDTH, 1, 0x20, table.tobytes(), 8 * size)
    assert_allclose(read(content), colours[BYTES[..., 0] % WIDTH], atol=1)
