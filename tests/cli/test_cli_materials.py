"""One call takes a material's maps and writes them all."""

import os

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image, ImageCms

import texcore
from commands import refuse, succeed
from texcore import Map, imread


@pytest.fixture(autouse=True)
def material(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(0)
    for folder, size in [(".", (48, 56)), ("more", (40, 44))]:
        os.makedirs(folder, exist_ok=True)
        for name in ["albedo.png", "normal.tga"]:
            texcore.imwrite(f"{folder}/{name}", rng.integers(256, size=(*size, 3), dtype=np.uint8))
        texcore.imwrite(f"{folder}/height.png", rng.integers(65536, size=size, dtype=np.uint16))
        texcore.imwrite(f"{folder}/glow.exr", (9 * rng.random(size)).astype(np.float16))
    texcore.imwrite("hole.png", np.pad(np.ones((8, 16), bool), 20))
    texcore.imwrite("halves.png", np.uint8(255 * (np.indices((40, 44))[1] // 22)))


@pytest.mark.parametrize(
    ("line", "convention"),
    [
        ("quilt albedo.png", "opengl"),
        ("quilt albedo.png", "directx"),
        ("make-tileable albedo.png", "opengl"),
        ("inpaint albedo.png hole.png", "directx"),
        ("transfer albedo.png halves.png", "directx"),
    ],
)
def test_each_map_keeps_its_format_and_depth(line, convention):
    command, *inputs = line.split()
    maps = "--map height.png --map-weight 2 --map glow.exr --normal-map normal.tga"
    flags = f"-o more/w.tif --seed 1 --augment all --normal-convention {convention} {maps}"
    assert succeed(command, *inputs, *flags.split()).err == ""
    method = getattr(texcore, command.replace("-", "_"))
    result = method(*map(imread, inputs), maps=[Map(imread("height.png"), 2)], augment="all", rng=1)
    assert_array_equal(imread("more/w.tif"), result.image)
    for name, normal in [("height.png", None), ("glow.exr", None), ("normal.tga", convention)]:
        expected = result.apply(imread(name), normal=normal)
        assert_array_equal(imread(f"more/w_{name}"), expected, strict=True)


def test_a_map_changes_the_picture_only_if_it_has_a_weight():
    for name, flags in enumerate(["", "--map height.png", "--map height.png --map-weight 1"]):
        succeed(*f"quilt albedo.png -o {name}.png --seed 1 {flags}".split())
    assert_array_equal(imread("0.png"), imread("1.png"))
    assert not np.array_equal(imread("0.png"), imread("2.png"))


@pytest.mark.parametrize(
    "line",
    ["quilt albedo.png more/albedo.png", "inpaint albedo.png hole.png --exemplar more/albedo.png"],
)
def test_a_map_has_a_file_for_each_input(line):
    maps = "--map albedo.png more/albedo.png --map-output twin.tif"
    succeed(*f"{line} -o out.png --seed 1 {maps}".split())
    assert_array_equal(imread("twin.tif"), imread("out.png"))
    assert not os.path.exists("out_albedo.png")


def test_each_map_keeps_its_own_profile():
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    other = profile[:80] + b"test" + profile[84:]  # the header's creator field
    for name, tag in [("one.png", profile), ("two.png", other)]:
        Image.fromarray(imread("albedo.png")).save(name, icc_profile=tag)
    succeed("quilt", "one.png", "-o", "out.png", "--map", "two.png", "--map", "albedo.png")
    for name, tag in [("out.png", profile), ("out_two.png", other), ("out_albedo.png", None)]:
        with Image.open(name) as written:
            assert written.info.get("icc_profile") == tag


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--map gone.png", "gone.png"),
        ("--map more/height.png", "more/height.png is 44 wide by 40 high, but albedo.png is 56"),
        ("--map height.png glow.exr", "--map needs one file for each input"),
        ("--map height.png --map ./height.png", "two outputs"),
        ("--map height.png --synthesis-map out_height.png", "two outputs"),
        ("--map height.png --map-output glow.exr --map glow.exr", "same file"),
        ("--map height.png -o height.png", "same file"),
        ("--map height.png --map-output gone/h.png", "folder gone"),
        ("--map height.png --map-weight -1", "--map height.png's weight must be"),
        ("--map-weight 1 --map height.png", "must follow"),
        ("--normal-map height.png", "height.png is grey"),
        ("--map normal.tga --normal-convention directx", "needs a --normal-map"),
        ("--normal-map normal.tga --size 70000x4", "65,535"),
    ],
)
def test_a_mistake_is_refused_before_the_work(flags, cause, monkeypatch):
    monkeypatch.setattr(texcore, "quilt", lambda *_, **__: pytest.fail("the work started"))
    before = sorted(os.listdir())
    assert cause in refuse("quilt", "albedo.png", "-o", "out.png", *flags.split())
    assert sorted(os.listdir()) == before


@pytest.mark.parametrize("name", ["aerial-rocks", "bark"])
def test_real_normals_still_describe_the_heights_after_turning(data, name):
    folder = data / "material" / name
    maps = ["--map", folder / "height.png", "--map", folder / "roughness.png"]
    flags = ["-o", "wall.png", "--size", "600x500", "--tileable", "--augment", "all", "--seed", 1]
    succeed("quilt", folder / "albedo.png", *flags, *maps, "--normal-map", folder / "normal.png")
    for part in ["height.png", "roughness.png", "normal.png"]:
        given, made = imread(folder / part), imread(f"wall_{part}")
        assert (made.dtype, made.shape) == (given.dtype, (500, 600, *given.shape[2:]))
    before = slope_agreement(imread(folder / "height.png"), imread(folder / "normal.png"))
    after = slope_agreement(imread("wall_height.png"), imread("wall_normal.png"))
    assert after > 0.8 * before > 0


def slope_agreement(height, normal):
    down, across = np.gradient(height.astype(float))
    pairs = [(-across, normal[..., 0]), (down, normal[..., 1])]
    return min(np.corrcoef(slope.ravel(), part.ravel())[0, 1] for slope, part in pairs)
