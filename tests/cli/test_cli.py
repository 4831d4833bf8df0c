import os
import re
import signal
import subprocess
import sys

import numpy as np
import pytest

import texcore
from commands import refuse, run, spawn, succeed
from texcore.cli.commands import demo
from texcore.files.samples import sample

COMMANDS = re.findall(r"^    (\S+)", run("--help").out, re.MULTILINE)


@pytest.fixture(autouse=True)
def photo(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    image = np.random.default_rng(0).integers(256, size=(48, 56, 3), dtype=np.uint8)
    texcore.imwrite("in.png", image)
    return image


def test_version():
    names = [f"texcore {texcore.__version__} ({kind} threads)\n" for kind in ("OpenMP", "plain")]
    assert succeed("--version").out in names


def test_the_help_lists_the_commands():
    assert COMMANDS[:3] == ["tile", "material", "detile"]
    assert {"demo", "quilt", "segment", "batch"} <= set(COMMANDS)


@pytest.mark.parametrize("command", ["quilt", "batch quilt"])
def test_a_help_has_its_rare_flags_last(command):
    common, rare = succeed(*command.split(), "--help").out.split("less common options:")
    assert "--size" in common
    assert "--tolerance" in rare
    assert "--tolerance" not in common


@pytest.mark.parametrize("command", COMMANDS)
def test_every_help_has_an_example(command):
    assert f"example:\n  texcore {command}" in succeed(command, "--help").out


def test_demo_needs_no_arguments():
    succeed("demo")
    picture = texcore.imread("demo.png")
    assert picture.shape == (768, 1024, 3)
    assert picture[..., 0].mean() > picture[..., 2].mean() + 40
    panels = [
        picture[top + 40 : top + 370, left + 10 : left + 500]
        for top in (0, 384)
        for left in (0, 512)
    ]
    assert min(panel.std() for panel in panels) > 10
    assert len({panel.tobytes() for panel in panels}) == 4


@pytest.fixture
def small_samples(monkeypatch):
    monkeypatch.setattr(demo, "sample", lambda name: sample(name)[:192, :192])
    monkeypatch.setattr(demo, "wall_photo", lambda: np.dstack([sample("gravel")[:96, :96]] * 3))


def test_demo_fits_the_smallest_sheet(small_samples):
    succeed("demo", "--size", "3x1", "--seed", 1)
    assert texcore.imread("demo.png").shape == (1, 3, 3)


@pytest.mark.parametrize("flags", ["--size 300x200", "--size 90x70 --preset paper"])
def test_demo_takes_any_size_and_a_seed_repeats_it(flags, small_samples):
    for name in ("a.png", "b.png"):
        succeed("demo", "-o", name, "--seed", 1, *flags.split())
    width, height = map(int, flags.split()[1].split("x"))
    assert texcore.imread("a.png").shape[:2] == (height, width)
    assert np.array_equal(texcore.imread("a.png"), texcore.imread("b.png"))


def test_flags_mirror_the_api(photo):
    flags = "--size 70x50 --seed 7 --preset paper --patch-size 16 --overlap 5 --tolerance 0.3"
    maps = "--position-map p.png --synthesis-map s.png"
    succeed(*f"quilt in.png -o out.png --feather {flags} {maps}".split())
    options = {"patch_size": 16, "overlap": 5, "tolerance": 0.3, "feather": True}
    result = texcore.quilt(photo, (50, 70), rng=7, preset="paper", **options)
    assert np.array_equal(texcore.imread("out.png"), result.image)
    assert np.array_equal(texcore.imread("p.png"), result.position_map())
    assert np.array_equal(texcore.imread("s.png"), result.synthesis_map())


def test_the_drawn_seed_repeats_the_run():
    first = succeed("quilt", "in.png", "-o", "a.png")
    seed = re.search(r"--seed (\d+)", first.out)[1]
    second = succeed("quilt", "in.png", "-o", "b.png", "--seed", seed)
    assert np.array_equal(texcore.imread("a.png"), texcore.imread("b.png"))
    assert "seed" not in second.out
    assert first.err == ""


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "COMMAND"),
        ("quilt in.png", "--output"),
        ("quilt gone.png -o out.png", "gone.png"),
        ("quilt in.png -o out.xyz", "xyz"),
        ("quilt in.png -o out.png --synthesis-map ./out.png", "two outputs"),
        ("quilt in.png -o out.png --size 0x5", "WIDTHxHEIGHT"),
        ("quilt in.png -o out.png --size big", "WIDTHxHEIGHT"),
        ("quilt in.png -o out.png --size 900000x900000", "GB"),
        ("quilt in.png -o out.webp --size 20000x8", "16,383"),
        ("quilt in.png -o out.png --patch-size 99", "--patch-size is 99"),
        ("quilt in.png -o out.png --patch-size 10 --overlap 6", "--overlap must be from 1 to 5"),
        ("quilt in.png -o out.png --seed -1", "--seed must be"),
        ("quilt in.png -o out.png --tolerance nan", "--tolerance must be"),
    ],
)
def test_a_mistake_is_one_line_and_writes_nothing(line, cause):
    assert cause in refuse(*line.split())
    assert os.listdir() == ["in.png"]


def test_a_file_name_cannot_steer_the_terminal():
    assert "a\\n\\x1b[2Jb.png" in refuse("quilt", "a\n\x1b[2Jb.png", "-o", "out.png")


def test_a_lossy_conversion_warns_in_one_line(photo):
    texcore.imwrite("deep.png", photo * np.uint16(257))
    assert re.fullmatch(
        r"texcore: warning: out.jpg: .*\n", succeed("quilt", "deep.png", "-o", "out.jpg").err
    )


def test_quilting_does_not_import_scipy():
    script = (
        "import sys, texcore.cli; texcore.cli.main('quilt in.png -o out.png'.split());"
        "print(sorted({'scipy', 'skimage', 'pyfftw', 'tqdm'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).endswith("[]\n")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_a_bar_and_ctrl_c_leaves_nothing():
    import termios

    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    line = "quilt in.png -o out.png --size 2000x2000 --patch-size 8"
    with spawn(*line.split(), stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        while b"%|" not in shown:
            shown += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        while b"interrupted" not in shown:
            shown += os.read(ours, 1000)
        assert process.wait(60) == 130
    os.close(ours)
    assert b"Traceback" not in shown
    assert os.listdir() == ["in.png"]
