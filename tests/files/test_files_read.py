import os
import struct
import time
import zlib

import numpy as np
import OpenImageIO
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageCms, ImageOps

from texcore.files import imread, imwrite, read_picture

EXTENSIONS = ["png", "jpg", "tif", "webp", "exr", "tga", "bmp"]
SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


@pytest.fixture(autouse=True)
def _nothing_is_printed(capfd):
    yield
    assert capfd.readouterr() == ("", "")


def noise(*shape):
    return np.random.default_rng(0).integers(0, 256, shape, dtype=np.uint8)


def save_sample(path):
    """Write a file without texcore and return the pixels it holds."""
    pixels = noise(40, 56, 3)
    if path.suffix == ".exr":
        pixels = pixels.astype(np.float32)
        assert OpenImageIO.ImageBuf(pixels).write(str(path))
        return pixels
    Image.fromarray(pixels).save(path)
    return pillow_pixels(path)


def pillow_pixels(path, mode=None):
    with Image.open(path) as picture:
        return np.asarray(ImageOps.exif_transpose(picture).convert(mode))


@pytest.mark.parametrize("extension", EXTENSIONS)
@pytest.mark.parametrize("name", ["é 木 %04d.{}", "a?b=1.{}", "wrong.png", "wrong.tga", "bare"])
def test_the_content_decides_the_format(tmp_path, extension, name):
    if "?" in name and os.name == "nt":
        pytest.skip("not a valid name on Windows")
    expected = save_sample(tmp_path / f"a.{extension}")
    path = (tmp_path / f"a.{extension}").rename(tmp_path / name.format(extension.upper()))
    assert_allclose(imread(path), expected, atol=1 if extension == "jpg" else 0)


@pytest.mark.parametrize(
    ("extension", "mode", "shown"),
    [(e, m, m) for e in ("png", "tif", "tga") for m in ("L", "LA", "RGBA")]
    + [(e, "1", "L") for e in ("png", "tif", "bmp")]
    + [(e, "P", "RGB") for e in ("png", "tif", "tga", "bmp")]
    + [("bmp", "L", "L"), ("bmp", "RGBA", "RGBA"), ("webp", "RGBA", "RGBA")],
)
def test_pixel_layouts(tmp_path, extension, mode, shown):
    pixels = noise(9, 13, 4)
    pixels[:4, :, 3] = 0
    picture = Image.fromarray(pixels[..., :3] if mode == "P" else pixels).convert(mode)
    picture.save(tmp_path / f"a.{extension}", lossless=True, exact=True)
    expected = np.asarray(picture.convert(shown))
    assert_array_equal(imread(tmp_path / f"a.{extension}"), expected, strict=True)


def test_bmp_padding_is_not_alpha(tmp_path):
    pixels = noise(5, 7, 4)
    pixels[..., 3] = 0
    Image.fromarray(pixels).save(tmp_path / "a.bmp")
    assert_array_equal(imread(tmp_path / "a.bmp"), pixels[..., :3], strict=True)


@pytest.mark.parametrize("extension", ["png", "jpg", "webp", "tif"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_exif_orientation(tmp_path, extension, orientation):
    picture, path = Image.fromarray(noise(6, 10, 3)), tmp_path / f"a.{extension}"
    picture.getexif()[274] = orientation
    picture.save(path, exif=picture.getexif(), lossless=True)
    upright = pillow_pixels(path) if extension == "jpg" else ImageOps.exif_transpose(picture)
    assert_allclose(imread(path), np.asarray(upright), atol=1 if extension == "jpg" else 0)


@pytest.mark.parametrize("extension", ["jpg", "tif"])
def test_cmyk_without_a_profile_is_pure_inks(tmp_path, extension):
    path = tmp_path / f"a.{extension}"
    inks = Image.frombytes("CMYK", (8, 8), noise(8, 8, 4).tobytes())
    inks.save(path)
    pixels, profile = imread(path), read_picture(path).tags.profile
    assert_allclose(pixels, pillow_pixels(path, "RGB").astype(int), atol=2)
    assert profile is None


@pytest.mark.parametrize("extension", ["png", "jpg", "webp", "tif"])
@pytest.mark.parametrize("profile", [SRGB, None], ids=["srgb", "none"])
def test_profile(tmp_path, extension, profile):
    Image.fromarray(noise(8, 8, 3)).save(tmp_path / f"a.{extension}", icc_profile=profile)
    assert read_picture(tmp_path / f"a.{extension}").tags.profile == profile


@pytest.mark.parametrize("dtype", ["uint16", "int32", "float16", "float32", "float64"])
@pytest.mark.parametrize("layout", [{}, {"tile": (48, 16)}, {"bigtiff": True, "byteorder": ">"}])
def test_tiff_depths_and_layouts(tmp_path, dtype, layout):
    pixels = noise(70, 50, 3).astype(dtype) * 7
    tifffile.imwrite(tmp_path / "a.tif", pixels, photometric="rgb", **layout)
    assert_array_equal(imread(tmp_path / "a.tif"), pixels, strict=True)


@pytest.mark.parametrize(
    ("stored", "options", "expected"),
    [
        (
            np.uint8([100, 50, 0, 102]),
            {"photometric": "rgb", "extrasamples": [1]},
            [250, 125, 0, 102],
        ),
        (
            np.uint8([0, 255, 0, 51, 9]),
            {"photometric": "separated", "extrasamples": [2]},
            [204, 0, 204, 9],
        ),
        (np.uint16(35), {"photometric": "miniswhite"}, 65500),
        (np.uint8(35), {"photometric": "miniswhite"}, 220),
    ],
    ids=["premultiplied", "cmyk-alpha", "white-is-zero-16", "white-is-zero-8"],
)
def test_tiff_colour_models(tmp_path, stored, options, expected):
    tifffile.imwrite(tmp_path / "a.tif", np.broadcast_to(stored, (6, 7, *stored.shape)), **options)
    assert_array_equal(imread(tmp_path / "a.tif")[2, 3], expected)


@pytest.mark.parametrize("planes", ["contig", "separate"])
@pytest.mark.parametrize("tile", [None, (16, 16)])
@pytest.mark.parametrize(("predictor", "byteorder"), [(None, "<"), (3, "<"), (3, ">")])
def test_float64_tiff(tmp_path, planes, tile, predictor, byteorder):
    pixels = noise(33, 41, 3) / 7
    stored = pixels if planes == "contig" else np.moveaxis(pixels, 2, 0)
    options = {"tile": tile, "predictor": predictor, "byteorder": byteorder, "compression": "zlib"}
    tifffile.imwrite(tmp_path / "a.tif", stored, photometric="rgb", planarconfig=planes, **options)
    assert_array_equal(imread(tmp_path / "a.tif"), pixels, strict=True)


def test_a_png_whose_data_ends_early_is_not_filled_out(tmp_path):
    Image.fromarray(noise(4, 4)).save(path := tmp_path / "a.png")
    content = bytearray(path.read_bytes())
    content[23] = 8  # its height
    content[29:33] = zlib.crc32(content[12:29]).to_bytes(4)
    path.write_bytes(content)
    with pytest.raises(OSError, match="fewer pixels than its header claims"):
        imread(path)


@pytest.mark.parametrize(
    ("shape", "masks"), [((8, 8), [0xFF << 24] * 3 + [0]), ((8, 8, 2), [0xFF] * 3 + [0xFF << 24])]
)
def test_a_grey_dds_whose_masks_reach_past_its_pixels(tmp_path, shape, masks):
    Image.fromarray(pixels := noise(*shape)).save(path := tmp_path / "a.dds")
    content = path.read_bytes()
    path.write_bytes(content[:92] + np.array(masks, "<u4").tobytes() + content[108:])
    assert_array_equal(imread(path), pixels)


@pytest.mark.parametrize("tile", [0, 16])
def test_exr_with_a_shifted_window(tmp_path, tile):
    pixels = noise(40, 24, 4).astype(np.float32) - 9
    buffer = OpenImageIO.ImageBuf(pixels)
    buffer.set_origin(-3, 5)
    buffer.set_write_tiles(tile, tile)
    assert buffer.write(str(tmp_path / "a.exr"))
    assert_array_equal(imread(tmp_path / "a.exr"), pixels, strict=True)


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_a_cut_file_is_an_error(tmp_path, extension):
    path = tmp_path / f"cut.{extension}"
    save_sample(path)
    content = path.read_bytes()
    footer = 26 if extension == "tga" else 0
    for length in [*range(0, 60, 3), *range(60, len(content) - 30, 97), len(content) - footer - 3]:
        path.write_bytes(content[:length])
        with pytest.raises(OSError, match=f"^cannot read .*cut.{extension}: [^\n]+$"):
            imread(path)


def test_a_flipped_bit_in_a_png_is_an_error(tmp_path):
    path = tmp_path / "a.png"
    Image.fromarray(noise(4, 4)).save(path)
    content = path.read_bytes()
    for at in range(len(content)):
        path.write_bytes(content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :])
        with pytest.raises(OSError, match=r"a\.png"):
            imread(path)


def test_an_exr_with_garbage_in_its_header(tmp_path):
    path = tmp_path / "a.exr"
    save_sample(path)
    path.write_bytes(path.read_bytes().replace(b"chlist", b"chl\xffst"))
    with pytest.raises(OSError, match=r"a\.exr: it is a damaged"):
        imread(path)


def test_stray_bytes_in_a_jpeg_are_allowed_but_do_not_hide_a_cut(tmp_path):
    path = tmp_path / "a.jpg"
    expected = save_sample(path)
    content = path.read_bytes().replace(b"\xff\xdb", b"abc\xff\xdb", 1)
    path.write_bytes(content)
    assert_allclose(imread(path), expected, atol=1)
    path.write_bytes(content[:-300])
    with pytest.raises(OSError, match=r"a\.jpg"):
        imread(path)


def test_things_that_are_not_images(tmp_path):
    (tmp_path / "text.tga").write_text("This is a note and not a picture.")
    with pytest.raises(OSError, match=r"text\.tga: it is not a PNG"):
        imread(tmp_path / "text.tga")
    with pytest.raises(FileNotFoundError, match=r"gone\.png"):
        imread(tmp_path / "gone.png")
    with pytest.raises(IsADirectoryError, match=tmp_path.name):
        imread(tmp_path)


def claim_side(path, side):
    if path.suffix == ".tif":
        tifffile.imwrite(path, noise(8, 8, 3))
        with tifffile.TiffFile(path, mode="r+") as file:
            for tag in ("ImageWidth", "ImageLength", "RowsPerStrip"):
                file.pages[0].tags[tag].overwrite(side)
        return
    save_sample(path)
    content = bytearray(path.read_bytes())
    at, size = {
        ".png": (16, struct.pack(">II", side, side)),
        ".jpg": (content.find(b"\xff\xc0") + 5, struct.pack(">HH", *[side % 65536] * 2)),
        ".webp": (26, struct.pack("<HH", *[side % 16384] * 2)),
        ".exr": (content.find(b"dataWindow") + 21, struct.pack("<4i", 0, 0, side - 1, side - 1)),
        ".tga": (12, struct.pack("<HH", *[side % 65536] * 2)),
        ".bmp": (18, struct.pack("<II", side, side)),
    }[path.suffix]
    content[at : at + len(size)] = size
    if path.suffix == ".png":
        content[29:33] = struct.pack(">I", zlib.crc32(content[12:29]))
    path.write_bytes(content)


@pytest.mark.parametrize("extension", EXTENSIONS)
@pytest.mark.parametrize("side", [16_000, 65_000, 2_096_000])
def test_a_header_claiming_more_than_memory(tmp_path, monkeypatch, extension, side):
    monkeypatch.setenv("TEXCORE_MEMORY_GB", "0.5")
    claim_side(tmp_path / f"huge.{extension}", side)
    start = time.process_time()
    with pytest.raises(ValueError, match=f"huge.{extension} needs about .* limit is 0.50 GB"):
        imread(tmp_path / f"huge.{extension}")
    assert time.process_time() - start < 1


@pytest.mark.parametrize("extension", ["png", "jpg", "tif", "exr", "tga", "bmp"])
def test_a_header_claiming_more_than_the_file(tmp_path, extension):
    claim_side(tmp_path / f"short.{extension}", 500)
    with pytest.raises(OSError, match=f"short.{extension}"):
        imread(tmp_path / f"short.{extension}")


def test_more_pixels_than_pillow_allows(tmp_path, monkeypatch):
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 10)
    for extension in ("png", "jpg", "webp", "bmp"):
        imwrite(tmp_path / f"a.{extension}", np.full((20, 20, 3), 128, np.uint8))
        assert_array_equal(imread(tmp_path / f"a.{extension}"), np.full((20, 20, 3), 128))


def test_png_suite(data):
    paths = sorted((data / "formats/pngsuite").glob("*.png"))
    assert paths
    for path in paths:
        pixels = np.atleast_3d(imread(path))
        assert pixels.dtype == (np.uint16 if path.stem.endswith("16") else np.uint8)
        colours = pixels[..., : 1 if pixels.shape[2] < 3 else 3]
        with Image.open(path) as picture:
            if picture.mode == "I;16":
                assert_array_equal(colours[..., 0], np.asarray(picture))
                continue
            expected = np.asarray(picture.convert("RGBA"))
        top_byte = colours >> 8 * (pixels.itemsize - 1)
        assert_array_equal(top_byte, expected[..., : colours.shape[2]], path.name)
        if path.stem[4:6] == "3p" and pixels.shape[2] == 4:
            assert_array_equal(pixels, expected)


def test_real_files(data):
    folder = data / "formats"
    for path in [*folder.glob("exif/*.jpg"), folder / "cmyk.jpg", folder / "lossy.webp"]:
        assert_allclose(imread(path), pillow_pixels(path, "RGB").astype(int), atol=2)
    assert_array_equal(imread(folder / "alpha.webp"), pillow_pixels(folder / "alpha.webp"))
    assert read_picture(folder / "cmyk.jpg").tags.profile is None
    for path in folder.glob("*.tiff"):
        assert_array_equal(imread(path), tifffile.imread(path), strict=True)
    assert imread(folder / "luminance-half.exr").shape == (493, 874)
    bright = imread(folder / "rgb-half-hdr.exr")
    assert bright.dtype == np.float16
    assert np.nanmax(bright) > 1
