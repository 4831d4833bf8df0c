"""`texcore quilt` writing BigTIFF and Zarr a window at a time."""

import base64
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import ImageCms

import texcore
from commands import PROGRAM, refuse, run, succeed
from texcore import files
from texcore.files.colour_tags import ColourTags
from texcore.files.streaming import WINDOW, Target, write_windows
from texcore.jobs import streaming
from textures import blobs, noise

zarr = pytest.importorskip("zarr")

QUILT = ("quilt", "in.png", "--seed", 4, "--patch-size", 20, "--preset", "paper", "--threads", 1)
PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
FORMATS = pytest.mark.parametrize("name", ["out.tif", "out.zarr"])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files.write_picture("in.png", blobs(), ColourTags(PROFILE))
    texcore.imwrite("height.png", blobs((32, 40), 1).astype(np.uint16) * 257)


def canvas():
    return texcore.Canvas(blobs(), patch_size=20, preset="paper", rng=4, threads=1)


def read(name):
    if not name.endswith(".zarr"):
        return texcore.imread(name), files.read_picture(name).tags.profile
    array = zarr.open_array(name, mode="r")
    return array[:], base64.b64decode(array.attrs.get("icc_profile", "")) or None


def everything():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


@FORMATS
def test_the_output_and_its_map_are_windows_of_the_canvas(name):
    succeed(*QUILT, "-o", name, "--size", "9x9", "--stream")  # to be replaced
    succeed(*QUILT, "-o", name, "--size", "1100x37", "--stream", "--map", "height.png")
    expected, map_name = canvas(), name.replace("out", "out_height")
    assert np.array_equal(read(name)[0], expected.region(0, 0, 37, 1100))
    heights = expected.apply(texcore.imread("height.png")).region(0, 0, 37, 1100)
    assert np.array_equal(read(map_name)[0], heights)
    assert (read(name)[1], read(map_name)[1]) == (PROFILE, None)
    assert {path.name for path in Path().iterdir()} == {"in.png", "height.png", name, map_name}


@FORMATS
@pytest.mark.parametrize(
    ("shape", "dtype"),
    [
        ((1030, 1540), "u1"),
        ((1, 1, 3), "u1"),
        ((1100, 3, 2), "u2"),
        ((20, 1030, 4), "f2"),
        ((520, 40, 3), "f8"),
        ((17, 33, 7), "f4"),
    ],
)
def test_windows_in_any_order_read_back(name, shape, dtype):
    image = noise(shape).astype(dtype)
    corners = [(r, c) for c in range(0, shape[1], WINDOW) for r in range(0, shape[0], WINDOW)]
    windows = [((r, c), [image[r : r + WINDOW, c : c + WINDOW]]) for r, c in corners[::-1]]
    write_windows([Target(name, shape, image.dtype)], windows)
    np.testing.assert_array_equal(read(name)[0], image, strict=True)


@pytest.mark.parametrize(
    ("flags", "streamed"),
    [
        (("-o", "out.tif", "--size", "40x40"), True),
        (("-o", "out.tif", "--size", "40x39"), False),
        (("-o", "out.tif", "--size", "40x40", "--no-stream"), False),
        (("-o", "out.tif", "--size", "40x40", "--tileable"), False),
        (("-o", "out.png", "--size", "40x40"), False),
        (("-o", "out.zarr/", "--size", "4x4"), True),
    ],
)
def test_a_large_tiff_streams_by_itself(monkeypatch, flags, streamed):
    monkeypatch.setattr(streaming, "STREAMED_PIXELS", 1600)
    assert ("streamed" in succeed(*QUILT, *flags).out) == streamed
    if flags[1] == "out.tif":
        with tifffile.TiffFile("out.tif") as file:
            assert (file.is_bigtiff and file.pages.first.is_tiled) == streamed


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("-o out.zarr --tileable", "--tileable"),
        ("-o out.zarr --no-stream", "--no-stream"),
        ("-o out.tif --stream --feather", "--feather"),
        ("-o out.tif --stream --blocks random", "--blocks"),
        ("-o out.tif --stream --synthesis-map s.png", "--synthesis-map"),
        ("-o out.tif --stream --position-map p.png", "--position-map"),
        ("-o out.png --stream", "out.png must end in"),
        ("-o out.zarr --map height.png --map-output h.png", "h.png must end in"),
        ("-o out.zarr --map height.png --map-output out.zarr", "would replace"),
        ("-o missing/out.zarr", "does not exist"),
        ("-o out.png --size 1000000", "--stream"),
    ],
)
def test_what_cannot_stream_is_refused(flags, cause):
    before = everything()
    assert cause in refuse(*QUILT, *flags.split())
    assert everything() == before


def test_a_disk_too_small_is_refused(monkeypatch):
    usage = shutil.disk_usage(".")._replace(free=1000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    assert "GB of disk" in refuse(*QUILT, "-o", "out.tif", "--stream")


def test_a_missing_zarr_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "zarr", None)
    assert "pip install" in refuse(*QUILT, "-o", "out.zarr")


@pytest.mark.parametrize("kind", ["folder", "group", "array with notes"])
def test_only_a_zarr_array_is_replaced(kind):
    Path("out.zarr").mkdir()
    if kind == "group":
        zarr.create_group("out.zarr")
    else:
        if kind != "folder":
            zarr.create_array("out.zarr", shape=(2,), dtype="u1")
        Path("out.zarr/notes.txt").write_text("mine")
    before = everything()
    assert "not just a Zarr array" in refuse(*QUILT, "-o", "out.zarr")
    assert everything() == before


@FORMATS
def test_ctrl_c_leaves_the_older_outputs(monkeypatch, name):
    command = (*QUILT, "-o", name, "--stream", "--map", "height.png")
    succeed(*command, "--size", 9)
    before = everything()

    def region(self, top, left, height, width):
        if left:
            raise KeyboardInterrupt
        return np.ones((height, width, *self._renderer.channel_axes), self.dtype)

    monkeypatch.setattr(texcore.Canvas, "region", region)
    assert run(*command, "--size", "1100x9").status == 130
    assert everything() == before


@FORMATS
def test_a_full_disk_leaves_the_older_outputs(name):
    resource = pytest.importorskip("resource")
    command = (*QUILT, "-o", name, "--stream", "--map", "height.png")
    succeed(*command, "--size", 9)
    before = everything()
    limited = (
        "import texcore._kernels.fftw as fftw; fftw.function_table(); "  # its copy needs room too
        f"import resource, runpy; resource.setrlimit({resource.RLIMIT_FSIZE}, (5000, 5000)); "
        "runpy.run_module('texcore', run_name='__main__')"
    )
    arguments = [PROGRAM[0], "-B", "-c", limited, *map(str, command), "--size", "150"]
    result = subprocess.run(arguments, capture_output=True, text=True)
    assert result.returncode == 2, result.stderr
    assert result.stderr.count("cannot write") == result.stderr.count("\n") == 1
    assert everything() == before
