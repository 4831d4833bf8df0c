"""A scan's dots per inch reach every output, scaled as the picture was."""

import json
from pathlib import Path

import numpy as np
import OpenImageIO
import pytest
import skimage.data
import tifffile
from numpy.testing import assert_allclose
from PIL import Image

from commands import growing_lines, succeed
from texcore.files import read_picture, write_picture

SCAN = np.dstack([skimage.data.gravel()[:96, :96]] * 3)


@pytest.fixture(autouse=True)
def _scan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(SCAN).save("scan.png", dpi=(300, 600))
    Image.fromarray(SCAN[::2, ::2, 0]).save("height.png", dpi=(150, 300))


def stated(path):
    """Read without texcore."""
    if path.endswith(".exr"):
        spec = OpenImageIO.ImageBuf(path).spec()
        assert b"xDensity" in Path(path).read_bytes()
        return spec["XResolution"], spec["XResolution"] * spec["PixelAspectRatio"]
    with Image.open(path) as image:
        exif = image.getexif()
        return (float(exif[282]), float(exif[283])) if 282 in exif else image.info.get("dpi")


@pytest.mark.parametrize("extension", ["png", "jpg", "tif", "webp", "bmp", "exr"])
@pytest.mark.parametrize("dpi", [(300, 600), (254.5, 254.5), None], ids=str)
def test_each_format_holds_them(extension, dpi):
    path = f"a.{extension}"
    write_picture(path, SCAN.astype("f4" if extension == "exr" else "u1"), dpi=dpi)
    assert read_picture(path).dpi == (dpi and pytest.approx(dpi, abs=0.02))
    if dpi:
        assert_allclose(stated(path), dpi, atol=0.02)


@pytest.mark.parametrize("extension", ["png", "jpg", "tif"])
def test_they_turn_with_the_picture(extension):
    (exif := Image.Exif())[274] = 6
    Image.fromarray(SCAN).save(f"a.{extension}", dpi=(300, 600), exif=exif)
    assert read_picture(f"a.{extension}").dpi == (600, 300)


def test_other_units_and_depths():
    tifffile.imwrite("a.tif", SCAN, resolution=(100, 100), resolutionunit="centimeter")
    assert read_picture("a.tif").dpi == pytest.approx((254, 254))
    write_picture("a.png", SCAN.astype(np.uint16), dpi=(300, 600))
    assert read_picture("a.png").dpi == (300, 600)
    (exif := Image.Exif())[274] = 1
    Image.fromarray(SCAN).save("a.jpg", exif=exif)
    assert read_picture("a.jpg").dpi is None


@pytest.mark.parametrize(
    "line",
    [
        *(f"{line.format('scan.png')} --size 64" for line in growing_lines().values()),
        "make-tileable scan.png",
        "outpaint scan.png --margin 8",
        "transfer scan.png height.png",
        "segment scan.png",
        "prepare scan.png",
    ],
)
def test_a_command_that_does_not_scale_keeps_them(line):
    succeed(*line.split(), "-o", "out.png")
    assert_allclose(stated("out.png"), (300, 600), rtol=0.01)


@pytest.mark.parametrize(("flags", "scale"), [("--scale 2", 2), ("--scale 0.5 --size 80x40", 0.5)])
def test_tile_scales_them_for_its_maps_too(flags, scale):
    succeed(*f"tile scan.png -o out.png --map height.png --preview nine.png {flags}".split())
    for path in ("out.png", "out_height.png", "nine.png"):
        assert_allclose(stated(path), (300 * scale, 600 * scale), rtol=0.01)


def test_streamed_outputs_and_models():
    succeed("fit", "scan.png", "-o", "model.npz", "--atoms", 8, "--scales", 1)
    succeed("sample", "model.npz", "-o", "out.tif", "--size", 32)
    succeed("quilt", "scan.png", "-o", "streamed.tif", "--size", 64, "--stream")
    assert stated("out.tif") == stated("streamed.tif") == (300, 600)
    pytest.importorskip("zarr")
    succeed("quilt", "scan.png", "-o", "out.zarr", "--size", 64)
    assert json.loads(Path("out.zarr/zarr.json").read_text())["attributes"]["dpi"] == [300, 600]


def test_a_format_that_cannot_hold_them_says_so():
    assert "cannot hold the 300 dots per inch" in succeed("quilt", "scan.png", "-o", "a.tga").err
    Image.fromarray(SCAN).save("screen.png", dpi=(72, 72))
    assert "dots" not in succeed("quilt", "screen.png", "-o", "a.tga").err
