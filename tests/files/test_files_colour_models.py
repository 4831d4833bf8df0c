"""CMYK, Lab and premultiplied alpha, in each format that has them."""

import io
import struct

import numpy as np
import OpenImageIO
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageCms

import profiles
from texcore.files import imread, imwrite, read_picture, write_picture
from texcore.files.srgb import to_srgb
from texcore.pixels.arrays import as_pixels
from textures import ZSTD

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ROWS, COLUMNS = np.mgrid[:16, :24]
INKS = np.dstack([160 + 3 * COLUMNS, 4 * ROWS, 60 + 5 * COLUMNS, ROWS + COLUMNS]).astype(np.uint8)
LAB = np.dstack([90 + 4 * COLUMNS, 112 + 3 * ROWS, 150 - 2 * COLUMNS]).astype(np.uint8)
ALPHA = (250 - 4 * COLUMNS[..., None]).astype(np.uint8)
PRESS = profiles.table_profile(4)


def image(mode, values):
    return Image.merge(mode, [Image.fromarray(plane) for plane in np.moveaxis(values, 2, 0)])


def by_littlecms(mode, values, profile):
    srgb = ImageCms.createProfile("sRGB")
    return np.array(ImageCms.profileToProfile(image(mode, values), profile, srgb, 0, "RGB"), int)


PRINTED = by_littlecms("CMYK", INKS, io.BytesIO(PRESS))
FROM_LAB = by_littlecms("LAB", LAB, ImageCms.createProfile("LAB"))


def psd(values, mode, profile=b""):
    resource = b"8BIM" + struct.pack(">H2xI", 1039, len(profile)) + profile
    shape = values.shape[2], *values.shape[:2], 8 * values.itemsize
    header = struct.pack(">4sH6xHIIHH4xI", b"8BPS", 1, *shape, mode, len(resource))
    planes = np.moveaxis(values, 2, 0).astype(values.dtype.newbyteorder(">"))
    return header + resource + bytes(6) + planes.tobytes()


@pytest.mark.parametrize(
    ("extension", "options"),
    [
        ("jpg", {"quality": 100}),
        *(("tif", {"compression": c}) for c in ("tiff_lzw", "jpeg", *ZSTD)),
    ],
    ids=str,
)
def test_a_press_profile_is_followed(tmp_path, extension, options):
    path = tmp_path / f"a.{extension}"
    image("CMYK", INKS).save(path, icc_profile=PRESS, **options)
    assert_allclose(imread(path), PRINTED, atol=6 if "jpeg" in options.values() else 3)
    assert read_picture(path).tags.profile is None
    with Image.open(path) as opened:
        assert_array_equal(as_pixels(opened, "image"), imread(path))


@pytest.mark.parametrize("scale", [np.uint8(1), np.uint16(257)])
@pytest.mark.parametrize("extra", [None, 0, 1, 2], ids=["plain", "spot", "premultiplied", "alpha"])
def test_cmyk_tiff_keeps_its_depth_and_alpha(tmp_path, scale, extra):
    inks = np.rint(INKS * (ALPHA / 255 if extra == 1 else 1.0) * scale).astype(scale.dtype)
    tifffile.imwrite(
        tmp_path / "a.tif",
        inks if extra is None else np.dstack([inks, ALPHA * scale]),
        photometric="separated",
        extrasamples=None if extra is None else [extra],
        iccprofile=PRESS,
        extratags=[(274, "H", 1, 3)],
    )
    expected = np.dstack([PRINTED, ALPHA]) if extra else PRINTED
    assert_allclose(imread(tmp_path / "a.tif")[::-1, ::-1] / scale, expected, atol=2 * (extra == 1))


def test_a_damaged_press_profile_gets_a_warning(tmp_path):
    image("CMYK", INKS).save(tmp_path / "a.tif", icc_profile=PRESS[:150])
    with pytest.warns(
        UserWarning, match="without colour management, because its ICC profile is damaged"
    ):
        assert_allclose(
            imread(tmp_path / "a.tif"), np.array(image("CMYK", INKS).convert("RGB"), int), atol=1
        )


def test_other_inks_are_refused(tmp_path):
    tifffile.imwrite(
        tmp_path / "a.tif", INKS, photometric="separated", extratags=[(332, "H", 1, 2)]
    )
    with pytest.raises(OSError, match="inks are not CMYK"):
        imread(tmp_path / "a.tif")


@pytest.mark.parametrize("depth", [1, 2])
@pytest.mark.parametrize("model", ["cielab", "icclab"])
@pytest.mark.parametrize("has_alpha", [False, True])
def test_lab_tiff(tmp_path, depth, model, has_alpha):
    scale, stored = 257 ** (depth - 1), LAB.astype(f"u{depth}") << 8 * (depth - 1)
    if model == "cielab":
        stored[..., 0], stored[..., 1:] = (
            LAB[..., 0] * np.uint16(scale),
            stored[..., 1:] ^ 256**depth // 2,
        )
    if has_alpha:
        stored = np.dstack([stored, ALPHA.astype(stored.dtype) * scale])
    tifffile.imwrite(tmp_path / "a.tif", stored, photometric=model, extrasamples=[2] * has_alpha)
    expected = np.dstack([FROM_LAB, ALPHA]) if has_alpha else FROM_LAB
    assert_allclose(imread(tmp_path / "a.tif") / scale, expected, atol=2)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (psd(~INKS, 4, PRESS), PRINTED),
        (psd(LAB, 9), FROM_LAB),
        (psd(LAB * np.uint16([257, 256, 256]), 9), FROM_LAB * 257),
    ],
    ids=["cmyk", "lab", "lab-16"],
)
def test_psd(tmp_path, content, expected):
    (tmp_path / "a.psd").write_bytes(content)
    assert_allclose(imread(tmp_path / "a.psd"), expected, atol=expected.max() / 100)


@pytest.mark.parametrize(("hidden", "shown"), [(0, 0.4614), (0.5, 0.2348)])
def test_exr_is_premultiplied_unless_it_has_colour_under_no_alpha(tmp_path, hidden, shown):
    pixels = np.float32([[[0.045, 0.045, 0.045, 0.25], [hidden, 0, 0, 0]]])
    assert OpenImageIO.ImageBuf(pixels).write(str(tmp_path / "a.exr"))
    picture = read_picture(tmp_path / "a.exr")
    assert_array_equal(picture.pixels, pixels)
    assert_allclose(to_srgb(picture)[0, 0] / 65535, [shown] * 3 + [0.25], atol=1e-4)


def test_an_exr_of_ours_remembers_its_kind_of_alpha(tmp_path):
    pixels, path = np.full((2, 2, 4), 0.25, np.float32), tmp_path / "a.exr"
    imwrite(path, pixels)
    assert not read_picture(path).tags.premultiplied
    assert OpenImageIO.ImageBuf(pixels).write(str(path))
    write_picture(path, pixels, read_picture(path).tags)
    assert read_picture(path).tags.premultiplied
    with pytest.warns(UserWarning, match="premultiplied alpha.*EXR would keep"):
        write_picture(tmp_path / "a.tif", pixels, read_picture(path).tags)
