import os
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageCms

import texcore
from commands import refuse, succeed
from textures import blobs

FIT = "--patch-size 4 --atoms 8 --sparsity 2 --scales 2"
OPTIONS = {"patch_size": 4, "atoms": 8, "sparsity": 2, "scales": 2}
PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(blobs()).save("in.png", icc_profile=PROFILE)
    succeed(*f"fit in.png -o m.npz {FIT} --seed 7 --preset paper".split())


def assert_written(line, expected):
    succeed(*line.split(), "-o", "out.png")
    with Image.open("out.png") as picture:
        assert picture.info["icc_profile"] == PROFILE
        assert np.array_equal(picture, expected.image)


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--size 30x20 --iterations 2", {"shape": (20, 30), "iterations": 2}),
        ("--iterations 3 1 --weights 2 0 1", {"iterations": (3, 1), "weights": (2, 0, 1)}),
        ("--start quilt --spectrum smooth", {"start": "quilt", "spectrum": "smooth"}),
        ("--start in.png --alternate --step 2", {"start": blobs(), "alternate": True, "step": 2}),
        (
            "--no-quotas --no-random-offsets --no-post-process",
            {"quotas": False, "random_offsets": False, "post_process": False},
        ),
    ],
)
def test_variational_and_sample_mirror_the_api(flags, options):
    expected = texcore.variational(blobs(), rng=7, preset="paper", **OPTIONS, **options)
    assert_written(f"variational in.png {FIT} {flags} --seed 7 --preset paper", expected)
    assert_written(f"sample m.npz {flags} --seed 7", expected)


def test_random_phase_mirrors_the_api():
    expected = texcore.random_phase(blobs(), (20, 30), rng=7)
    assert_written("random-phase in.png --size 30x20 --seed 7", expected)


def test_the_drawn_seed_repeats_a_fit():
    line = ["fit", "in.png", "--method", "variational", "--atoms", "8", "--binary"]
    seed = re.search(r"--seed (\d+)", succeed(*line, "-o", "a").out)[1]
    succeed(*line, "-o", "b", "--seed", seed)
    assert Path("a").read_bytes() == Path("b").read_bytes()
    assert texcore.load_model("a").options["binary"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("fit in.png -o ./in.png", "same file"),
        ("fit in.png -o out.PNG", "not an image"),
        ("fit in.png -o gone/m.npz --atoms 0", "folder gone"),
        ("fit in.png -o n.npz --atoms 0", "--atoms must be"),
        ("fit in.png -o n.npz --method quilt", "--method"),
        ("sample in.png -o out.png", "in.png: it is not a texcore model"),
        ("sample gone.npz -o out.png", "gone.npz"),
        ("sample m.npz -o out.xyz", "xyz"),
        ("sample m.npz -o out.webp --size 20000x8", "16,383"),
        ("sample m.npz -o out.png --iterations 1 2 3", "--iterations must be 2 numbers"),
        ("sample m.npz -o in.png --start in.png", "same file"),
        ("sample m.npz -o out.png --start in.png --size 9", "in.png is 40 wide by 32 high"),
        ("variational in.png -o out.png --weights 0 0 0", "--weights are all 0"),
        ("variational in.png -o gone/out.png", "folder gone"),
        ("random-phase in.png -o out.png --size 900000", "GB"),
    ],
)
def test_a_mistake_is_one_line_and_writes_nothing(line, cause):
    assert cause in refuse(*line.split())
    assert sorted(os.listdir()) == ["in.png", "m.npz"]
