import os
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from texcore.files import check_output, imread, imwrite, write_atomically

EXTENSIONS = ["png", "jpg", "tif", "webp", "exr", "tga", "bmp"]
PIXELS = np.random.default_rng(0).integers(0, 256, (40, 40, 3), dtype=np.uint8)
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files and limits")

FULL_DISK = """
import os, resource, sys
import numpy as np
from texcore.files import imwrite

path = sys.argv[1]
pixels = np.random.default_rng(0).integers(0, 256, (90, 90, 3))
imwrite(path, pixels)
size = os.path.getsize(path)
with open(path, "w") as file:
    file.write("older")
for limit in [size - lost for lost in (1, 2, 5, 20, 100, 300, 1000)] + [size // 2, 10, 0]:
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, size))
    try:
        imwrite(path, pixels)
    except OSError as error:
        assert str(error).startswith(f"cannot write {path}: "), error
    else:
        sys.exit(f"no error with room for {limit} of {size} bytes")
"""


@posix_only
@pytest.mark.parametrize("extension", EXTENSIONS)
def test_a_full_disk_leaves_the_older_file(tmp_path, extension):
    path = tmp_path / f"a.{extension}"
    command = [sys.executable, "-B", "-c", FULL_DISK, path]
    run = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (run.returncode, run.stdout, run.stderr) == (0, "", "")
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "older"


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_an_interrupt_leaves_the_older_file(tmp_path, monkeypatch, capfd, extension):
    path = tmp_path / f"a.{extension}"
    path.write_text("older")
    make_contiguous, bands = np.ascontiguousarray, []

    def interrupt_the_second_band(band):
        if band.size:
            bands.append(band)
        if len(bands) == 2:
            raise KeyboardInterrupt
        return make_contiguous(band)

    monkeypatch.setattr(np, "ascontiguousarray", interrupt_the_second_band)
    with pytest.raises(KeyboardInterrupt):
        imwrite(path, np.zeros((1000, 1000, 3), bool))
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "older"
    assert capfd.readouterr() == ("", "")


@posix_only
@pytest.mark.parametrize("name", ["a.png", "a.tif"])
def test_permissions(tmp_path, name):
    path = tmp_path / name
    previous = os.umask(0o027)
    try:
        imwrite(path, PIXELS)
        assert path.stat().st_mode & 0o777 == 0o640
        path.chmod(0o664)
        imwrite(path, PIXELS)
        assert path.stat().st_mode & 0o777 == 0o664
    finally:
        os.umask(previous)


@posix_only
def test_a_symlink_is_written_through(tmp_path):
    (tmp_path / "link").symlink_to("report.json")
    for content in (b"new", b"newer"):
        write_atomically(tmp_path / "link", content)
        assert (tmp_path / "link").is_symlink()
        assert (tmp_path / "report.json").read_bytes() == content


@posix_only
def test_a_pipe_is_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(OSError, match="not a regular file"):
        write_atomically(tmp_path / "pipe", b"")
    assert (tmp_path / "pipe").is_fifo()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems restrict names more")
@pytest.mark.parametrize("name", ["x" * 251 + ".tif", "caf\udce9/a.tif"], ids=["long", "latin-1"])
def test_awkward_names(tmp_path, name):
    path = tmp_path / name
    path.parent.mkdir(exist_ok=True)
    imwrite(path, PIXELS)
    assert_array_equal(imread(path), PIXELS)
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(
    ("name", "shape", "error", "message"),
    [
        ("a.gif", None, ValueError, r"\.gif is unknown.*\.png, \.jpg"),
        ("a", None, ValueError, r"no extension.*\.png"),
        ("gone/a.png", None, FileNotFoundError, "gone does not exist"),
        ("folder.png", None, IsADirectoryError, "folder"),
        ("a.png", (8, 8, 5), ValueError, "4 channels.*has 5; use TIFF or EXR"),
        ("a.webp", (8, 16384), ValueError, "16,383.*16384 wide by 8 high; use PNG"),
        ("a.jpg", (65501, 1, 3), ValueError, "65,500.*use PNG"),
    ],
)
def test_refused_outputs(tmp_path, name, shape, error, message):
    (tmp_path / "folder.png").mkdir()
    with pytest.raises(error, match=f"{os.path.basename(name)}: .*{message}"):
        check_output(tmp_path / name, shape=shape)
    with pytest.raises(error, match=message):
        imwrite(tmp_path / name, np.zeros(shape or (1, 1), np.uint8))
    assert os.listdir(tmp_path) == ["folder.png"]


@pytest.mark.parametrize(
    ("name", "side"),
    [("a.webp", 16383), ("a.bmp", 32767), ("a.jpg", 65500), ("a.tga", 65535), ("a.png", 10**6)],
)
def test_the_longest_side_works(tmp_path, name, side):
    pixels = np.full((1, side, 3), 128, np.uint8)
    imwrite(tmp_path / name, pixels)
    assert np.array_equal(imread(tmp_path / name), pixels)


def test_an_unwritable_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # modes do not bind an administrator
    with pytest.raises(PermissionError, match="is not writable"):
        check_output(tmp_path / "a.png")


@posix_only
@pytest.mark.parametrize("name", ["in.png", "sub/../in.png", "soft.png", "hard.png"])
def test_an_output_that_is_an_input(tmp_path, name):
    source, other = tmp_path / "in.png", tmp_path / "other.png"
    source.touch()
    other.touch()
    (tmp_path / "sub").mkdir()
    (tmp_path / "soft.png").symlink_to(source)
    (tmp_path / "hard.png").hardlink_to(source)
    check_output(tmp_path / name, inputs=[other])
    with pytest.raises(ValueError, match=r"same file as the input .*in\.png"):
        check_output(tmp_path / name, inputs=[other, source])
