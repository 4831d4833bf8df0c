"""`texcore material` and `texcore batch material`."""

import os
from pathlib import Path

import numpy as np
import pytest

import texcore
from commands import refuse, run, succeed
from material_sets import encoded, surface, write_set, zipped

MAPS = surface()


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_set(Path("in/wall"), MAPS)
    Path("in/pack.zip").write_bytes(zipped(encoded(MAPS) | {"notes.txt": b""}))
    texcore.imwrite("in/photo.png", MAPS["color"])


def test_a_set_is_listed_grown_and_written():
    line = "material in/pack.zip -o out/ --size 96x80 --layout unreal --role height=none"
    out = succeed(*line.split()).out
    for text in ("wall_normal.png (64x64, OpenGL", "not used   notes.txt", "--seed"):
        assert text in out
    assert texcore.imread("out/pack_orm.png").shape == (80, 96, 3)
    assert not Path("out/pack_height.png").exists()


def test_a_photo_gives_estimates_that_a_seed_repeats():
    for name in ("a.zip", "b.zip"):
        assert "estimates" in succeed("material", "in/photo.png", "-o", name, "--seed", 1).out
    assert Path("a.zip").read_bytes() == Path("b.zip").read_bytes()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("in/wall -o in/wall", "input"),
        ("in/pack.zip -o in/pack.zip", "input"),
        ("in/wall -o out --relief 2", "--relief is for photos"),
        ("in/photo.png -o out --role height=h.png", "--role is for sets"),
        ("in/photo.png -o out --relief -1", "--relief"),
        ("in/wall -o out --role shine=wall_color.png", "shine"),
        ("in/wall -o out --role color=none --role normal=none --role height=none", "no colour map"),
        ("in -o out.png", "a folder, a .zip or a .glb"),
    ],
)
def test_refusals(line, message):
    assert message in refuse("material", *line.split())
    assert os.listdir() == ["in"]


def test_a_batch_takes_photos_zips_and_folders_and_resumes():
    line = ["batch", "material", "in", "-o", "out", "--size", "64x48", "--relief", "2"]
    assert "3 written" in succeed(*line).out
    for name in ("wall", "pack", "photo"):
        assert texcore.Material.read(f"out/{name}").maps["height"].shape == (48, 64)
    Path("out/wall/mine.txt").write_text("kept")
    assert "3 already done" in succeed(*line).out
    texcore.imwrite("in/wall/wall_height.png", MAPS["occlusion"])
    Path("in/empty").mkdir()
    outcome = run(*line)
    assert "1 written, 2 already done, 1 failed" in outcome.out
    assert "no colour map" in outcome.err
    succeed("batch", "material", "in/wall/", "-o", "out", "--layout", "unity")
    names = set(os.listdir("out/wall"))
    assert {"mine.txt", "wall_mask.png"} <= names
    assert "wall_roughness.png" not in names


def test_a_batch_names_the_photos_that_lie_beside_a_set():
    texcore.imwrite("in/wall/IMG_1.png", MAPS["color"])
    outcome = succeed("batch", "material", "in/wall", "-o", "out")
    assert "IMG_1.png: it is not a map" in outcome.out + outcome.err


def test_under_a_small_plain_colour_a_mask_has_the_size_of_the_height():
    os.mkdir("painted")
    texcore.imwrite("painted/a_color.png", np.full((4, 4, 3), 90, np.uint8))
    texcore.imwrite("painted/a_height.png", MAPS["height"])
    texcore.imwrite("mask.png", np.ones(MAPS["height"].shape, bool))
    succeed("material", "painted", "-o", "out", "--sample-mask", "mask.png")
    assert texcore.imread("out/painted_color.png").shape[:2] == MAPS["height"].shape


def test_a_photo_with_a_mask_is_decoded_once(monkeypatch):
    texcore.imwrite("mask.png", np.full((64, 64), 255, np.uint8))
    read, paths = texcore.files.read_picture, []
    monkeypatch.setattr(texcore.files, "read_picture", lambda p: paths.append(p) or read(p))
    succeed("material", "in/photo.png", "-o", "out", "--sample-mask", "mask.png")
    assert paths == ["in/photo.png", "mask.png"]
