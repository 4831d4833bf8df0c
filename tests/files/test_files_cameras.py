"""What cameras and phones write: raw files, HEIC, AVIF, and JPEG that was not all copied."""

import io
import struct
import sys

import numpy as np
import pytest
import skimage.data
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

from texcore.files import decode_picture
from texcore.pixels.srgb import to_linear

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ROWS, COLUMNS = np.mgrid[:64, :96]
RGB = np.dstack([40 + 2 * COLUMNS, 60 + 3 * ROWS, 220 - ROWS - COLUMNS]).astype(np.uint8)
XYZ_TO_SRGB = (32406, -15372, -4986, -9689, 18758, 415, 557, -2040, 10570)


def read(content, name="a"):
    return decode_picture(content, name).pixels


def saved(pixels, *arguments, **options):
    Image.fromarray(pixels).save(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


def dng(thumbnail=True, orientation=1, balanced=True, brightest=1):
    """From a camera with sRGB's primaries, in light that halves red."""
    light = to_linear(RGB / 255) * (0.5, 1, 1)
    mosaic = light[..., 1].copy()
    mosaic[::2, ::2], mosaic[1::2, 1::2] = light[::2, ::2, 0], light[1::2, 1::2, 2]
    mosaic[0, 1] = brightest
    camera = [
        (274, "H", 1, orientation),
        (50706, "B", 4, (1, 4, 0, 0)),
        (50708, "s", 0, "Test camera"),
        (50721, "2i", 9, [part for value in XYZ_TO_SRGB for part in (value, 10000)]),
        *[(50728, "2I", 3, (1, 2, 1, 1, 1, 1))] * balanced,
    ]
    sensor = [(33421, "H", 2, (2, 2)), (33422, "B", 4, (0, 1, 1, 2)), *camera * (not thumbnail)]
    with tifffile.TiffWriter(file := io.BytesIO()) as writer:
        if thumbnail:
            writer.write(RGB[::4, ::4], subfiletype=1, subifds=1, extratags=camera, metadata=None)
        mosaic = np.rint(mosaic * 65535).astype(np.uint16)
        writer.write(mosaic, photometric="cfa", extratags=sensor, metadata=None)
    return file.getvalue()


@pytest.mark.parametrize(("thumbnail", "orientation"), [(True, 1), (False, 1), (True, 6)])
def test_a_raw_file_is_developed(thumbnail, orientation):
    pytest.importorskip("rawpy")
    pixels = read(dng(thumbnail, orientation), "misnamed.tif")
    expected = np.rot90(RGB, -(orientation == 6))
    assert (pixels.dtype, pixels.shape) == (np.uint16, expected.shape)
    assert_allclose(pixels[6:-6, 6:-6] / 257, expected[6:-6, 6:-6], atol=2)


def test_a_raw_files_greys_do_not_follow_its_brightest_spot():
    pytest.importorskip("rawpy")
    assert_array_equal(read(dng(brightest=0.9))[8:, 8:], read(dng(brightest=1))[8:, 8:])


def test_a_raw_file_that_lacks_something():
    pytest.importorskip("rawpy")
    with pytest.warns(UserWarning, match="no white balance"):
        assert read(dng(balanced=False))[..., 0].mean() < 0.8 * 257 * RGB[..., 0].mean()
    with pytest.raises(OSError, match="damaged or unsupported camera raw"):
        read(dng()[:-3000])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("dng", dng()),
        ("a.NEF", saved(RGB, "TIFF")),
        ("cr2", b"II*\0\x10\0\0\0CR\2\0"),
        ("cr3", b"\0\0\0\x18ftypcrx \0\0\0\1crx isom"),
        ("raf", b"FUJIFILMCCD-RAW 0201"),
        ("orf", b"IIRO\x08\0\0\0"),
        ("rw2", b"IIU\0\x18\0\0\0"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_without_its_extra_a_raw_file_is_refused_by_name(monkeypatch, name, content):
    monkeypatch.setitem(sys.modules, "rawpy", None)
    with pytest.raises(OSError, match=r'camera raw file.*pip install "texcore\[raw\]"'):
        read(content, name)


@pytest.mark.parametrize("options", [{}, {"bigtiff": True, "byteorder": ">"}], ids=str)
@pytest.mark.parametrize("subifds", [0, 1])
def test_the_thumbnail_of_a_tiff_is_not_its_picture(options, subifds):
    with tifffile.TiffWriter(file := io.BytesIO(), **options) as writer:
        writer.write(RGB[::4, ::4], subfiletype=1, subifds=subifds, metadata=None)
        writer.write(RGB, metadata=None)
    assert_array_equal(read(file.getvalue()), RGB)


@pytest.mark.parametrize(
    "options", [{"quality": 90}, {"optimize": True}, {"progressive": True}], ids=str
)
def test_a_jpeg_that_ends_in_zeros_is_refused(options):
    whole = saved(skimage.data.gravel(), "JPEG", **options)
    assert read(whole + bytes(2000)).shape == (512, 512)
    for kept in (len(whole) // 2, len(whole) - 300):
        with pytest.raises(OSError, match=r"blank|truncated"):
            read(whole[:kept].ljust(len(whole), b"\0"))


def test_zeros_inside_a_jpeg_are_refused_unless_they_are_a_flat_area():
    whole = saved(skimage.data.gravel(), "JPEG", quality=90)
    with pytest.raises(OSError, match="part of the file is blank"):
        read(whole[:20000] + bytes(30000) + whole[50000:])
    flat = saved(np.full((512, 512), 90, np.uint8), "JPEG", optimize=True)
    assert bytes(512) in flat
    assert_array_equal(read(flat), 90)


@pytest.mark.parametrize("kind", ["AVIF", "HEIF"])
def test_zeros_in_a_heif_are_refused_unless_they_are_in_its_exif(kind):
    if kind == "HEIF":
        pytest.importorskip("pillow_heif").register_heif_opener()
    (exif := Image.Exif())[37500] = bytes(3000)
    whole = saved(skimage.data.gravel()[:200, :200], kind, exif=exif.tobytes())
    assert read(whole).shape[:2] == (200, 200)
    with pytest.raises(OSError, match="part of the file is blank"):
        read(whole[:-5000] + bytes(5000))


def with_properties(content, *properties):
    """The file, with more properties for its first item. Its other boxes are left in place."""
    start = content.index(b"meta") - 4
    meta = bytearray(content[start : start + int.from_bytes(content[start : start + 4])])

    def insert(at, data, *boxes):
        meta[at:at] = data
        for field in (meta.index(name) - 4 for name in (b"meta", b"iprp", *boxes)):
            meta[field : field + 4] = (
                int.from_bytes(meta[field : field + 4]) + len(data)
            ).to_bytes(4)

    for name, value in properties:
        at, count = meta.index(b"ipco") + 4, 0
        while at < meta.index(b"ipma") - 4:
            at, count = at + int.from_bytes(meta[at : at + 4]), count + 1
        insert(at, (8 + len(value)).to_bytes(4) + name + value, b"ipco")
        links = meta.index(b"ipma") + 14
        meta[links] += 1
        insert(links + meta[links], bytes([0x81 + count]), b"ipma")
    return content.replace(b"meta", b"free", 1) + meta


def heif(kind):
    if kind == "heic":
        image = pytest.importorskip("pillow_heif").from_bytes("RGB", (96, 64), RGB.tobytes())
        image.save(file := io.BytesIO(), quality=95, chroma=444)
        return file.getvalue()
    if kind == "avif":
        return saved(RGB, "AVIF", quality=95, subsampling="4:4:4", speed=10)
    encode = pytest.importorskip("imagecodecs").avif_encode
    return bytes(encode(np.rint(RGB / 255 * 1023).astype(np.uint16), bitspersample=10, speed=10))


@pytest.mark.parametrize("kind", ["heic", "avif", "deep avif"])
def test_crop_rotation_and_mirror(kind):
    crop = b"clap", struct.pack(">4IiIiI", 40, 1, 20, 1, -18, 1, 8, 1)
    pixels = read(with_properties(heif(kind), crop, (b"irot", b"\1"), (b"imir", b"\1")))
    expected = np.rot90(RGB[30:50, 10:50])[:, ::-1]
    assert_allclose(pixels / (257 if kind == "deep avif" else 1), expected, atol=4)


@pytest.mark.parametrize("depth", [10, 12])
@pytest.mark.parametrize("channels", [1, 3, 4])
def test_avif_keeps_its_depth_or_says_how_to(monkeypatch, depth, channels):
    encode = pytest.importorskip("imagecodecs").avif_encode
    values = np.random.default_rng(0).integers(2**depth, size=(16, 16, channels), dtype=np.uint16)
    content = bytes(encode(values, level=100, bitspersample=depth, speed=10))
    assert_allclose(np.atleast_3d(read(content)), values / (2**depth - 1) * 65535, atol=1)
    monkeypatch.setitem(sys.modules, "imagecodecs", None)
    with pytest.warns(UserWarning, match=rf"has {depth} bits.*texcore\[avif\]"):
        assert read(content).dtype == np.uint8
