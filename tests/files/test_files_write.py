import io
import subprocess
import sys
import warnings

import numpy as np
import OpenImageIO
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageCms

from texcore.files import imread, imwrite, png_bytes, read_picture, write_picture
from texcore.files.colour_tags import ColourTags

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


def noise(shape, dtype="uint8"):
    generator = np.random.default_rng(0)
    if np.dtype(dtype).kind == "f":
        return generator.normal(0, 9, shape).astype(dtype)
    return generator.integers(np.iinfo(dtype).min, np.iinfo(dtype).max, shape, dtype, endpoint=True)


def load(path):
    """Read a file without texcore."""
    if path.suffix == ".tif":
        return tifffile.imread(path)
    if path.suffix == ".exr":
        reader = OpenImageIO.ImageInput.open(str(path))
        pixels = reader.read_image(reader.spec().format)
        reader.close()
        return pixels[..., 0] if pixels.shape[2] == 1 else pixels
    with Image.open(path) as picture:
        return np.asarray(picture)


@pytest.mark.parametrize(
    ("extension", "dtype", "channels"),
    [(e, "uint8", c) for e in ("png", "tga") for c in (1, 2, 3, 4)]
    + [("bmp", "uint8", c) for c in (1, 3, 4)]
    + [("webp", "uint8", c) for c in (3, 4)]
    + [("png", "uint16", 1)]
    + [
        ("tif", d, c)
        for d in ("uint8", "uint16", "float16", "float32")
        for c in (1, 2, 3, 4, 5, 16)
    ]
    + [("tif", d, 3) for d in ("int8", "int16", "int32", "uint32", "float64")]
    + [("exr", d, c) for d in ("float16", "float32") for c in (1, 2, 3, 4, 5, 16)],
)
@pytest.mark.parametrize("size", [(1, 1), (37, 21)])
def test_what_a_format_holds_is_exact(tmp_path, extension, dtype, channels, size):
    pixels = noise(size if channels == 1 else (*size, channels), dtype)
    if channels in (2, 4):
        pixels[:9, :, -1] = 0
    path = tmp_path / f"a.{extension}"
    imwrite(path, pixels)
    assert_array_equal(load(path), pixels, strict=True)
    assert_array_equal(imread(path), pixels, strict=True)


@pytest.mark.parametrize("extension", ["png", "tif", "exr", "tga", "bmp", "webp"])
def test_a_random_image_comes_back_exactly_or_we_say_so(tmp_path, extension):
    rng, exact = np.random.default_rng(0), 0
    for number in range(150):
        dtype = rng.choice(["u1", "u1", "u2", ">u2", "i2", "i4", "i8", "f2", "f4", "f8"])
        shape = (*rng.integers(1, 40, 2), rng.choice([1, 2, 3, 4, 5, 17]))
        pixels = noise(shape, np.dtype(dtype).newbyteorder("=")).astype(dtype)
        pixels = np.rot90(pixels, rng.integers(4))
        path = tmp_path / f"{number}.{extension}"
        with warnings.catch_warnings(record=True) as warned:
            warnings.simplefilter("always")
            try:
                imwrite(path, pixels)
            except ValueError:
                assert shape[2] > 4
                assert not path.exists()
                continue
        back = np.atleast_3d(imread(path))
        assert back.shape[:2] == pixels.shape[:2]
        if not warned:
            assert_array_equal(back, pixels)
            exact += 1
    assert exact >= 5


@pytest.mark.parametrize("channels", [2, 3, 4])
def test_16_bit_colour_png(tmp_path, channels):
    pixels = noise((9, 7, channels), "uint16")
    imwrite(tmp_path / "a.png", pixels)
    assert_array_equal(load(tmp_path / "a.png")[..., 0], pixels[..., 0] >> 8)
    assert_array_equal(imread(tmp_path / "a.png"), pixels, strict=True)


@pytest.mark.parametrize("extension", ["png", "tif", "webp", "exr", "tga", "bmp"])
def test_an_image_of_several_bands(tmp_path, extension):
    column = noise((1500, 1, 3), "float16" if extension == "exr" else "uint8")
    pixels, path = np.broadcast_to(column, (1500, 501, 3)), tmp_path / f"a.{extension}"
    imwrite(path, pixels)
    assert np.array_equal(load(path), pixels)
    assert np.array_equal(imread(path), pixels)


def test_jpeg_keeps_colour_detail(tmp_path):
    pixels = noise((32, 32, 3))
    imwrite(tmp_path / "a.JPEG", pixels)
    assert np.abs(load(tmp_path / "a.JPEG") - pixels.astype(int)).mean() < 4


@pytest.mark.parametrize(("extension", "dtype"), [("png", "u2"), ("tif", "u2"), ("exr", "f4")])
def test_strides_and_byte_order(tmp_path, extension, dtype):
    pixels = noise((10, 14), dtype).astype(">" + dtype).T[::-2]
    pixels.flags.writeable = False
    imwrite(tmp_path / f"a.{extension}", pixels)
    assert_array_equal(load(tmp_path / f"a.{extension}"), pixels)


@pytest.mark.parametrize(
    ("extension", "values", "expected"),
    [
        ("png", np.array([False, True]), np.uint8([0, 255])),
        ("exr", np.array([False, True]), np.float16([0, 1])),
        ("png", np.int64([0, 3]), np.uint8([0, 3])),
        ("bmp", np.int32([0, 255]), np.uint8([0, 255])),
        ("png", np.int32([1, 256]), np.uint16([1, 256])),
        ("tif", np.int64([-1, 70000]), np.int32([-1, 70000])),
        ("tif", np.uint64([0, 2**40 + 1]), np.float64([0, 2**40 + 1])),
        ("exr", np.int64([-1, 70001]), np.float32([-1, 70001])),
        ("exr", np.float64([0.5, np.nan, -np.inf]), np.float32([0.5, np.nan, -np.inf])),
    ],
)
def test_values_that_fit_are_kept_without_a_warning(tmp_path, extension, values, expected):
    imwrite(tmp_path / f"a.{extension}", values[None])
    assert_array_equal(load(tmp_path / f"a.{extension}")[0], expected, strict=True)


@pytest.mark.parametrize(
    ("extension", "values", "expected", "message"),
    [
        ("png", np.float32([-1, 0.2, 2, np.nan]), [0, 13107, 65535, 0], "clipping 3 .*EXR"),
        ("tga", np.float16([0, 0.2, 1]), [0, 51, 255], "float16.*EXR"),
        ("bmp", np.uint16([0, 2570, 65535]), [0, 10, 255], "uint16.*PNG"),
        ("exr", np.uint8([0, 51, 255]), [0, 0.2, 1], "uint8.*PNG"),
        ("exr", np.float64([0.1, 1e300]), [0.1, np.finfo("f4").max], "float64.*TIFF"),
        ("png", np.int8([-2, -1, 3]), [0, 13107, 65535], "-2 to 3.*TIFF"),
        ("tif", np.int64([0, 2**60 + 1]), [0, 2.0**60], "numpy.save"),
        ("jpg", np.uint8([[90, 90, 90, 0]]), [[90, 90, 90]], "alpha.*PNG"),
        ("jpg", np.uint8([[90, 0]]), [90], "alpha.*PNG"),
        ("webp", np.uint8([7]), [[7, 7, 7]], "grey.*PNG"),
        ("bmp", np.uint8([[7, 9]]), [[7, 7, 7, 9]], "grey with alpha.*PNG"),
    ],
)
def test_a_conversion_warns(tmp_path, extension, values, expected, message):
    with pytest.warns(UserWarning, match=f"a.{extension}: .*{message}") as caught:
        imwrite(tmp_path / f"a.{extension}", values[None])
    assert [warning.filename for warning in caught] == [__file__]
    assert_allclose(load(tmp_path / f"a.{extension}")[0], expected, rtol=1e-6)


@pytest.mark.parametrize("extension", ["png", "jpg", "tif", "webp"])
def test_a_profile_is_embedded(tmp_path, extension):
    path = tmp_path / f"a.{extension}"
    write_picture(path, noise((8, 8, 3)), ColourTags(SRGB))
    with Image.open(path) as picture:
        assert picture.info["icc_profile"] == SRGB
    assert read_picture(path).tags.profile == SRGB


@pytest.mark.parametrize(("name", "shape"), [("a.bmp", (8, 8, 3)), ("a.png", (8, 8))])
def test_a_dropped_profile_warns(tmp_path, name, shape):
    with pytest.warns(UserWarning, match="ICC profile"):
        write_picture(tmp_path / name, noise(shape), ColourTags(SRGB))
    with Image.open(tmp_path / name) as picture:
        assert "icc_profile" not in picture.info


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (np.uint8([10, 200]), [10, 200]),
        (np.uint8([0, 1, 3]), [0, 85, 255]),
        (np.int64([-1, 0, 4]), [0, 51, 255]),
        (np.uint16([2570, 65535]), [10, 255]),
        (np.array([False, True]), [0, 255]),
        (np.float32([0.2, 0.4, np.nan]), [51, 102, 0]),
        (np.float64([-1e308, 1e308, np.inf]), [0, 255, 255]),
        (np.float32([7, 7]), [255, 255]),
        (np.float32([[0, 2, 10, 1]]), [[0, 51, 255, 255]]),
        (np.uint8([[1, 2, 3, 4, 5]]), [[1, 2, 3]]),
    ],
)
def test_preview(values, expected):
    shown = np.asarray(Image.open(io.BytesIO(png_bytes(values[None]))))
    assert_array_equal(shown[0], np.uint8(expected), strict=True)


def test_writing_a_png_imports_no_image_library(tmp_path):
    script = (
        "import sys; from texcore.files import imwrite; imwrite(sys.argv[1], [[1]]);"
        "print([name for name in ('OpenImageIO', 'PIL', 'scipy') if name in sys.modules])"
    )
    output = subprocess.check_output([sys.executable, "-c", script, tmp_path / "a.png"], text=True)
    assert output.strip() == "[]"


@pytest.mark.parametrize("shape", [(1, 1), (700, 801)])
def test_a_colour_jpeg_has_the_pixels_that_pillow_writes_and_reads(tmp_path, shape):
    image = np.random.default_rng(0).integers(256, size=(*shape, 3), dtype=np.uint8)
    imwrite(tmp_path / "ours.jpg", image)
    Image.fromarray(image).save(tmp_path / "theirs.jpg", quality=95, subsampling=0)
    with Image.open(tmp_path / "theirs.jpg") as theirs:
        assert np.array_equal(imread(tmp_path / "ours.jpg"), theirs)
