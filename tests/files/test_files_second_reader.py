"""imread against other readers, and against the pixels that were stored, over many layouts."""

import re
import struct
import subprocess
import sys

import numpy as np
import OpenImageIO
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageOps

from texcore.files import decode_picture, encode_picture, imread, imwrite
from texcore.pixels.arrays import as_pixels
from textures import ZSTD

ROWS, COLUMNS = np.mgrid[:32, :48]
RGBA = np.dstack([40 + 4 * COLUMNS, 60 + 5 * ROWS, 220 - ROWS - COLUMNS, 250 - 3 * COLUMNS])
RGBA = RGBA.astype(np.uint8)
RGB = RGBA[..., :3]


def case_name(value):
    """Without an object's address, which would differ between pytest's workers."""
    return re.sub(r"<.*>", "...", str(value))


def picture(mode):
    return Image.fromarray(RGB).quantize(20) if mode == "P" else Image.fromarray(RGBA).convert(mode)


def exif(orientation):
    tags = Image.Exif()
    tags[274] = orientation
    return tags


def turned(pixels, orientation):
    def plane(values):
        image = Image.fromarray(values.astype(np.float32))
        image.getexif()[274] = orientation
        return np.asarray(ImageOps.exif_transpose(image))

    return np.dstack([plane(values) for values in np.moveaxis(np.atleast_3d(pixels), 2, 0)])


def check(path, expected, tolerance=0):
    pixels, expected = np.atleast_3d(imread(path)), np.atleast_3d(expected)
    assert pixels.shape == expected.shape
    assert_allclose(pixels.astype(float), expected, atol=tolerance)
    assert_array_equal(decode_picture(path.read_bytes(), "a").pixels, imread(path), strict=True)


PILLOW_CASES = [
    *(("png", mode, {}) for mode in ("L", "LA", "RGB", "RGBA", "P")),
    *(("jpg", m, {"progressive": p}) for m in ("L", "RGB", "CMYK") for p in (False, True)),
    ("mpo", "RGB", {"save_all": True, "append_images": [Image.new("RGB", (8, 8))]}),
    *(("webp", mode, {"lossless": flag}) for mode in ("RGB", "RGBA") for flag in (False, True)),
    *(("avif", mode, {"quality": 95, "speed": 10}) for mode in ("RGB", "RGBA")),
    *(
        ("tif", mode, {"compression": name})
        for name in ("raw", "tiff_lzw", "tiff_adobe_deflate", "packbits", "jpeg", "lzma", *ZSTD)
        for mode in ("L", "LA", "RGB", "RGBA", "CMYK", "P", "YCbCr")
        if (name, mode) not in (("jpeg", "P"), ("raw", "YCbCr"))
    ),
    *(("tif", "1", {"compression": name}) for name in ("group3", "group4")),
]


@pytest.mark.parametrize(("extension", "mode", "options"), PILLOW_CASES, ids=case_name)
def test_every_orientation(tmp_path, extension, mode, options):
    shown = picture(mode).convert({"P": "RGB", "CMYK": "RGB", "YCbCr": "RGB", "1": "L"}.get(mode))
    lossy = extension not in ("png", "tif") or "jpeg" in options.values() or mode == "YCbCr"
    for orientation in range(1, 9) if mode == "RGB" else (1, 2, 7):
        path = tmp_path / f"{orientation}.{extension}"
        picture(mode).save(path, exif=exif(orientation), **options)
        check(path, turned(np.asarray(shown), orientation), 14 * lossy)


@pytest.mark.parametrize("extension", ["png", "jpg", "webp", "tif"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_pil_image_is_turned_as_its_file_is(tmp_path, extension, orientation):
    path = tmp_path / f"a.{extension}"
    picture("RGB").save(path, exif=exif(orientation), lossless=True)
    with Image.open(path) as image:
        assert_array_equal(as_pixels(image, "image"), imread(path))


@pytest.mark.parametrize("compression", [None, "zlib", "lzma"])
@pytest.mark.parametrize("layout", [{}, {"tile": (16, 16)}, {"planarconfig": "separate"}], ids=str)
@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float32"])
def test_tiff_extra_samples(tmp_path, compression, layout, dtype):
    white = {"uint8": 255, "uint16": 65535, "float32": 1}[dtype]
    rgba = RGBA * (white / 255)
    for colours in (1, 3):
        for kinds in ([0], [1], [2], [0, 2], [1, 0], *[[0, 0]] * (colours == 3)):
            colour, alpha = rgba[..., :colours], rgba[..., 3:]
            extras = [alpha if kind else alpha * 0 for kind in kinds]
            stored = np.dstack([colour * alpha / white if 1 in kinds else colour, *extras])
            tifffile.imwrite(
                tmp_path / "a.tif",
                np.moveaxis(stored.astype(dtype), 2, 0 if "planarconfig" in layout else 2),
                photometric="rgb" if colours == 3 else "minisblack",
                extrasamples=kinds,
                compression=compression,
                extratags=[(274, "H", 1, 6)],
                **{"planarconfig": "contig"} | layout,
            )
            expected = np.dstack([colour, alpha]) if any(kinds) else colour
            check(tmp_path / "a.tif", turned(expected, 6), white / 80)


@pytest.mark.parametrize("extension", ["tif", "exr"])
@pytest.mark.parametrize("channels", range(1, 8))
def test_written_channels_all_come_back(tmp_path, extension, channels):
    pixels = np.random.default_rng(0).random((5, 6, channels), np.float32)
    imwrite(tmp_path / f"a.{extension}", pixels)
    check(tmp_path / f"a.{extension}", pixels)
    content = encode_picture(f"a.{extension}", pixels)
    assert_array_equal(np.atleast_3d(decode_picture(content, "a").pixels), pixels)


@pytest.mark.parametrize(
    ("names", "kept"),
    [
        ("R G B Z", [0, 1, 2]),
        ("R G B A Z", [0, 1, 2, 3]),
        ("Y Z", [0]),
        ("Z", [0]),
        ("X Y Z", [0, 1, 2]),
        ("R G B mask.A", [0, 1, 2]),
        ("v.AO.R v.AO.G v.AO.B v.Combined.R v.Combined.G v.Combined.B v.Depth.Z", [3, 4, 5]),
    ],
)
def test_exr_channels(tmp_path, names, kept):
    pixels = np.random.default_rng(0).random((5, 6, len(names.split())), np.float32)
    buffer = OpenImageIO.ImageBuf(pixels)
    buffer.specmod().channelnames = tuple(names.split())
    assert buffer.write(str(tmp_path / "a.exr"))
    check(tmp_path / "a.exr", pixels[..., kept])


@pytest.mark.parametrize(
    ("bits", "kind", "channels"), [(8, None, 4), (8, 2, 3), (0, 3, 4), (8, 4, 4)]
)
def test_tga_attribute_bits(tmp_path, bits, kind, channels):
    stored = RGBA.copy()
    if kind == 4:
        stored[..., :3] = np.rint(RGB * (RGBA[..., 3:] / 255))
    content = struct.pack("<2xB9xHHBB", 2, 48, 32, 32, 0x20 | bits)
    content += stored[..., [2, 1, 0, 3]].tobytes()
    if kind:
        content += struct.pack("<H492xBI4x", 495, kind, len(content)) + b"TRUEVISION-XFILE.\0"
    (tmp_path / "a.tga").write_bytes(content)
    check(tmp_path / "a.tga", RGBA[..., :channels], 2 * (kind == 4))


@pytest.mark.parametrize(
    ("bits", "codes"),
    [
        (8, "0003 010203 00 0204 0000  0002 0200 0405 0000 0001"),
        (4, "0003 1230 0244 0000  0002 0200 0455 0000 0001"),
    ],
)
def test_run_length_bmp(tmp_path, bits, codes):
    header = struct.pack("<IiiHHI12xI4x", 40, 5, 2, 1, bits, 1 if bits == 8 else 2, 6)
    header += np.pad(RGB[0, :6, ::-1], ((0, 0), (0, 1))).tobytes()
    content = struct.pack("<2s8xI", b"BM", 14 + len(header)) + header + bytes.fromhex(codes)
    (tmp_path / "a.bmp").write_bytes(content)
    check(tmp_path / "a.bmp", RGB[0][np.array([[0, 0, 5, 5, 5], [1, 2, 3, 4, 4]])])
    with pytest.raises(OSError, match=r"cut\.bmp: the file is truncated"):
        decode_picture(content[:-8], "cut.bmp")


@pytest.mark.parametrize(
    ("extension", "mode", "options"),
    [
        *(("dds", "RGBA", {"pixel_format": name}) for name in (None, "DXT1", "DXT3", "DXT5")),
        *(("tga", mode, {"rle": True}) for mode in ("L", "RGB", "RGBA", "P")),
        ("gif", "P", {"save_all": True, "append_images": [Image.new("RGB", (48, 32))]}),
        ("jpg", "RGB", {"progressive": True}),
    ],
    ids=case_name,
)
def test_against_openimageio(tmp_path, extension, mode, options):
    path = tmp_path / f"a.{extension}"
    picture(mode).save(path, **options)
    config = OpenImageIO.ImageSpec()
    config.attribute("oiio:UnassociatedAlpha", 1)
    other = OpenImageIO.ImageBuf(str(path), 0, 0, config).get_pixels("uint8")
    check(path, other[..., : 3 if mode == "P" else 4], 2)


def test_a_transparent_gif(tmp_path):
    picture("P").save(tmp_path / "a.gif", transparency=3, optimize=False)
    assert_array_equal(imread(tmp_path / "a.gif")[..., 3] == 0, np.asarray(picture("P")) == 3)


def test_radiance(tmp_path):
    assert OpenImageIO.ImageBuf(RGB / np.float32(16)).write(str(tmp_path / "a.hdr"))
    check(tmp_path / "a.hdr", RGB / 16, 0.1)


@pytest.mark.parametrize("depth", [8, 16])
@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("layer_count", [1, -1])
def test_psd(tmp_path, depth, packed, layer_count):
    white, transparent = 2**depth - 1, layer_count < 0
    stored = RGBA / 255
    if transparent:
        stored[..., :3] = 1 + (stored[..., :3] - 1) * stored[..., 3:]
    planes = np.rint(np.moveaxis(stored, 2, 0) * white).astype(f">u{depth // 8}")
    rows = [row.tobytes() for plane in planes for row in plane]
    if packed:
        rows = [bytes([len(row) - 1]) + row for row in rows]
        rows.insert(0, struct.pack(">H", len(rows[0])) * len(rows))
    layers = struct.pack(">Ih2x", 4, layer_count)
    layers = layers + bytes(4) if depth == 8 else bytes(8) + b"8BIMLr16" + layers
    header = struct.pack(">4sH6xHIIHH8xI", b"8BPS", 1, 4, 32, 48, depth, 3, len(layers))
    (tmp_path / "a.psd").write_bytes(header + layers + struct.pack(">H", packed) + b"".join(rows))
    check(tmp_path / "a.psd", RGBA[..., : 3 + transparent] * (white / 255), 2)


@pytest.mark.parametrize("orientation", [1, 2, 6, 7])
@pytest.mark.parametrize("deep", [False, True])
def test_heic(tmp_path, orientation, deep):
    heif = pytest.importorskip("pillow_heif")
    pixels = RGB * np.uint16(257) if deep else RGB
    image = heif.from_bytes("RGB;16" if deep else "RGB", (48, 32), pixels.tobytes())
    image.save(tmp_path / "a.heic", quality=95, chroma=444, exif=exif(orientation).tobytes())
    check(tmp_path / "a.heic", turned(pixels, orientation), 8 * 257**deep)


def test_heic_without_its_extra_names_the_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "pillow_heif", None)
    with pytest.raises(OSError, match=r'a\.heic: .*pip install "texcore\[heic\]"'):
        decode_picture(b"\0\0\0\x10ftypheic\0\0\0\0", "a.heic")


def test_a_gain_map_is_ignored(tmp_path):
    xmp = b'<x xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/" hdrgm:Version="1.0" %s/>'
    picture("L").save(tmp_path / "gain.jpg", xmp=xmp % b'hdrgm:GainMapMax="2"')
    picture("RGB").save(tmp_path / "a.jpg", xmp=xmp % b"", exif=exif(6))
    with (tmp_path / "a.jpg").open("ab") as file:
        file.write((tmp_path / "gain.jpg").read_bytes())
    check(tmp_path / "a.jpg", turned(RGB, 6), 14)


@pytest.mark.parametrize("extension", ["gif", "avif", "dds"])
def test_a_cut_file_is_an_error(tmp_path, extension):
    picture("RGB").save(tmp_path / f"a.{extension}")
    content = (tmp_path / f"a.{extension}").read_bytes()
    for length in (10, 40, len(content) // 2, len(content) - 20):
        with pytest.raises(OSError, match=r"^cannot read cut: "):
            decode_picture(content[:length], "cut")


def test_a_codec_that_is_not_installed_is_named(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", RGB.astype(np.uint16))
    with tifffile.TiffFile(tmp_path / "a.tif", mode="r+") as file:
        file.pages.first.tags["Compression"].overwrite(34887)
    script = (
        "import sys; sys.modules['imagecodecs'] = None; import texcore; texcore.imread('a.tif')"
    )
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert re.search(r"LERC compression.*pip install imagecodecs", run.stderr)
