import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageCms

import texcore
from commands import refuse, succeed
from texcore.methods.composite import regions
from texcore.methods.composite.user_labels import MOST_LABELS
from texcore.pixels.label_images import PALETTE
from textures import blobs

FIT, OPTIONS = "--clique-length 3 --rounds 1", {"clique_length": 3, "rounds": 1}
PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
HALVES = np.indices((32, 40))[1] // 20
PHOTO = (blobs() // 3 + 160 * HALVES[..., None]).astype(np.uint8)
OWN = np.array([[0, 90, 0], [200, 200, 0]], np.uint8)[HALVES]


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(PHOTO).save("in.png", icc_profile=PROFILE)
    texcore.imwrite("own.png", OWN)
    shutil.copy(Path(__file__).parents[1] / "saved" / "variational-v1.npz", "v.npz")
    do(f"fit in.png -o m.npz --method composite --labels own.png {FIT} --seed 7")


def do(line):
    return succeed(*line.split())


def test_the_command_segments_once(monkeypatch):
    calls, segment = [], regions.subtextures
    monkeypatch.setattr(regions, "subtextures", lambda *args: calls.append(1) or segment(*args))
    do(f"composite in.png -o a.png {FIT} --sweeps 2 --labels-output l.png --layout-output p.png")
    assert len(calls) == 1


def assert_written(line, expected):
    do(f"{line} -o out.png --seed 7")
    with Image.open("out.png") as picture:
        assert picture.info["icc_profile"] == PROFILE
        assert np.array_equal(picture, expected.image)


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--size 30x20 --tileable --sweeps 3", {"shape": (20, 30), "tileable": True, "sweeps": 3}),
        ("--layout exemplar --sweeps 2", {"layout": "exemplar", "sweeps": 2}),
        ("--layout own.png --sweeps 2", {"layout": OWN, "sweeps": 2}),
        ("--fill quilt --patch-size 9", {"fill": "quilt", "patch_size": 9}),
    ],
)
def test_composite_and_sample_mirror_the_api(flags, options):
    expected = texcore.composite(PHOTO, labels=OWN, rng=7, **OPTIONS, **options)
    assert_written(f"composite in.png --labels own.png {FIT} {flags}", expected)
    assert_written(f"sample m.npz {flags}" + " --exemplar in.png" * ("fill" in options), expected)


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--subtextures 1", {"subtextures": 1}),
        ("--split --no-interactions", {"split": True, "interactions": False}),
        ("--split 0 --preset paper", {"split": 0, "preset": "paper"}),
    ],
)
def test_fitting_flags_mirror_the_api(flags, options):
    expected = texcore.composite(PHOTO, sweeps=2, rng=7, **OPTIONS, **options)
    assert_written(f"composite in.png {FIT} {flags} --sweeps 2", expected)
    do(f"fit in.png -o m.npz --method composite {FIT} {flags} --seed 7")
    assert_written("sample m.npz --sweeps 2", expected)


@pytest.mark.parametrize("flags", ["", "--split", "--labels own.png"])
def test_label_images_can_be_painted_and_passed_back(flags):
    line, seed = f"in.png {FIT} {flags}", "--seed 3"
    do(f"composite {line} -o a.png --sweeps 2 --labels-output l.png --layout-output p.png {seed}")
    do(f"fit {line} -o m.npz --method composite --labels-output fitted.png {seed}")
    do(f"sample m.npz -o b.png --sweeps 2 --layout-output again.png {seed}")
    labels = texcore.imread("l.png")
    assert np.array_equal(labels, texcore.imread("fitted.png"))
    assert np.array_equal(texcore.imread("p.png"), texcore.imread("again.png"))
    if "own" in flags:
        assert np.array_equal(labels, OWN)
    else:
        assert (labels[:, :, None] == PALETTE[:MOST_LABELS]).all(axis=3).any(axis=2).all()

    painted = labels[16, [35, 4]][np.indices((48, 30))[0] // 24]  # bright above dark
    texcore.imwrite("painted.png", painted)
    for command in ("sample m.npz", f"composite in.png {FIT} --labels l.png"):
        do(f"{command} -o c.png --layout painted.png --layout-output back.png --sweeps 9 --seed 1")
        assert np.array_equal(texcore.imread("back.png"), painted)
        image = texcore.imread("c.png")
        assert image[:24].mean() > image[24:].mean() + 100


@pytest.mark.parametrize(
    "command", ["composite in.png --labels own.png", "sample m.npz --exemplar in.png"]
)
def test_the_quilted_fill_carries_maps(command):
    height = blobs((32, 40), seed=3)
    texcore.imwrite("height.png", height)
    do(f"{command} -o wall.png --fill quilt --map height.png --seed 7")
    expected = texcore.composite(PHOTO, labels=OWN, fill="quilt", rng=7)
    assert np.array_equal(texcore.imread("wall_height.png"), expected.apply(height))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("fit in.png -o n.npz --rounds 0", "--rounds is for composite models, and --method is var"),
        ("fit in.png -o n.npz --method composite --atoms 8", "--atoms is for variational"),
        ("fit in.png -o n --method composite --labels-output gone/l.png", "folder gone"),
        ("fit in.png -o own.png --method composite --labels own.png", "same file"),
        ("sample m.npz -o o.png --no-quotas", "--no-quotas is for variational models, and m.npz"),
        ("sample v.npz -o o.png --layout exemplar", "--layout is for composite models, and v.npz"),
        ("sample v.npz -o o.png --normal-map in.png", "--normal-map"),
        ("sample m.npz -o o.png --fill quilt", "needs --exemplar"),
        ("sample m.npz -o o.png --exemplar in.png", "--exemplar must be"),
        ("sample m.npz -o own.png --layout own.png", "same file"),
        ("sample m.npz -o o.png --layout own.png --size 9", "own.png is 40 wide by 32 high"),
        ("sample m.npz -o o.png --layout exemplar --size 9", "--layout is 40 wide"),
        ("composite in.png -o o.png --layout own.png", "which the exemplar lacks"),
        ("composite in.png -o o.png --layout gone.png", "gone.png"),
        ("composite in.png -o o.png --map own.png", "--map needs --fill quilt"),
        ("composite in.png -o o.png --synthesis-map s.png", "--synthesis-map needs --fill quilt"),
        ("composite in.png -o o.png --layout-output l.jpg", "JPEG would mix"),
        ("composite in.png -o o.png --labels-output o.png", "two outputs"),
        ("composite in.png -o o.png --labels own.png --split 5", "--split names the label 5"),
    ],
)
def test_a_mistake_is_one_line_and_writes_nothing(line, cause):
    assert cause in refuse(*line.split())
    assert sorted(os.listdir()) == ["in.png", "m.npz", "own.png", "v.npz"]
