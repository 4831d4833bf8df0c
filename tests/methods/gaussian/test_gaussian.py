"""`texcore.gaussian` and its command."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import texcore
from commands import refuse, succeed
from textures import blobs, checkerboard

EXEMPLAR, SHAPE = blobs((48, 56, 3)), (61, 74)
presets = pytest.mark.parametrize("preset", ["paper", "tuned"])
models = pytest.mark.parametrize("model", ["lg", "clg", "rclg"])


def grow(exemplar=EXEMPLAR, shape=SHAPE, **options):
    return texcore.gaussian(exemplar, shape, rng=1, **options).image


def step(a, b):
    return np.abs(a.astype(float) - b).mean()


@presets
@pytest.mark.parametrize(("model", "scales"), [("lg", 3), ("clg", 1), ("rclg", 2)])
def test_each_stitch_gives_its_own_picture_of_the_texture(preset, model, scales):
    options = {"preset": preset, "model": model, "scales": scales, "patch_size": 8}
    images = [grow(stitch=stitch, **options) for stitch in ("none", "average", "cut")]
    assert len({image.tobytes() for image in images}) == 3
    for image in images:
        assert image.shape == (*SHAPE, 3)
        assert abs(image.mean() - EXEMPLAR.mean()) < EXEMPLAR.std() / 2
        assert 0.3 < image.std() / EXEMPLAR.std() < 1.3


@pytest.mark.parametrize(
    "option",
    [{"model": "lg"}, {"model": "clg"}, {"sigma": 60}, {"theta": 9}, {"most_probable": True}],
    ids=str,
)
@presets
def test_each_option_of_the_model_takes_effect(preset, option):
    options = {"preset": preset, "model": "rclg"}
    assert not np.array_equal(grow(**options), grow(**options | option))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, (1, 40, 20, 30, "cut")),
        ({"model": "clg"}, (1, 40, 20, 30, "none")),
        ({"scales": 2}, (2, 20, 10, 20, "average")),
    ],
)
def test_the_paper_preset_has_the_published_settings(options, expected):
    used = texcore.gaussian(blobs((96, 96)), (8, 8), preset="paper", **options).options
    names = "scales", "patch_size", "overlap", "neighbors", "stitch"
    assert tuple(used[name] for name in names) == expected


@pytest.mark.parametrize("model", ["lg", "clg"])
def test_a_periodic_pattern_is_continued_exactly(model):
    image = grow(checkerboard((64, 64)), preset="paper", model=model, patch_size=16, neighbors=5)
    assert_array_equal(image[4:], 255 - image[:-4])
    assert_array_equal(image[:, 4:], 255 - image[:, :-4])


@presets
def test_the_pixels_are_new(preset):
    colours = {*map(tuple, EXEMPLAR.reshape(-1, 3))}
    image = grow(preset=preset, patch_size=12)
    assert np.mean([tuple(pixel) in colours for pixel in image.reshape(-1, 3)]) < 0.2


@pytest.mark.parametrize(
    ("preset", "model", "scales"),
    [("paper", "lg", 2), ("paper", "clg", 1), ("tuned", "lg", 1), ("tuned", "rclg", 2)],
)
@pytest.mark.parametrize("shape", [(72, 84), (73, 86)], ids=["no gap to close", "a gap"])
def test_a_tiles_opposite_edges_continue_each_other(preset, model, scales, shape):
    options = {"preset": preset, "model": model, "scales": scales, "patch_size": 12}
    tile = grow(shape=shape, tileable=True, stitch="cut", **options)
    for image in (tile, tile.swapaxes(0, 1)):
        unrelated = step(image, np.roll(image, len(image) // 2, axis=0))
        assert step(image[0], image[-1]) < 0.75 * unrelated


def test_the_ends_of_a_tile_are_not_left_to_abut():
    tile = grow(shape=(120, 132), tileable=True, preset="paper", patch_size=12, overlap=6)
    for image in (tile, tile.swapaxes(0, 1)):
        assert step(image[0], image[-1]) < 1.3 * step(image[1:], image[:-1])


@presets
@models
def test_a_flat_exemplar_stays_flat(preset, model):
    image = grow(np.full((48, 48), 77, np.uint8), preset=preset, model=model, scales=2)
    assert_array_equal(image, np.full(SHAPE, 77))


def test_a_default_patch_of_two_pixels_still_overlaps():
    assert texcore.gaussian(np.eye(17), (20, 20), scales=3, rng=1).options["overlap"] == 1


def test_every_position_may_be_a_neighbour_but_no_more():
    exemplar = blobs((10, 11))
    assert grow(exemplar, patch_size=8, neighbors=12).shape == SHAPE
    with pytest.raises(ValueError, match=r"neighbors is 13.*only 12 positions"):
        grow(exemplar, patch_size=8, neighbors=13)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"model": "mslg"}, ValueError, "model.*'rclg'.*mslg"),
        ({"stitch": "glue"}, ValueError, "stitch.*glue"),
        ({"scales": 0}, ValueError, "scales must be from 1"),
        ({"scales": 3, "patch_size": 20}, ValueError, "patch_size is 20.*coarsest of 3"),
        ({"neighbors": 0}, ValueError, "neighbors must be from 1"),
        ({"sigma": 0}, ValueError, "sigma must be"),
        ({"theta": np.nan}, ValueError, "theta.*nan"),
        ({"most_probable": "yes"}, TypeError, "most_probable"),
        ({"statistics": -1}, ValueError, "statistics must be"),
    ],
)
def test_a_bad_option_is_refused(options, error, message):
    with pytest.raises(error, match=message):
        grow(**options)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texcore.imwrite("in.png", EXEMPLAR)
    return tmp_path


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"preset": "paper", "model": "rclg", "sigma": 9.5, "theta": 4.5, "stitch": "average"},
        {"scales": 2, "patch_size": 10, "overlap": 3, "neighbors": 7, "statistics": 0},
        {"tileable": True, "most_probable": True},
        {"tileable": True, "axes": "horizontal", "trend": "vertical"},
    ],
)
def test_flags_mirror_the_api(folder, options):
    flags = [f"--{name.replace('_', '-')}={v}".removesuffix("=True") for name, v in options.items()]
    succeed("gaussian", "in.png", "-o", "out.png", "--size", "74x61", "--seed", 1, *flags)
    assert_array_equal(texcore.imread("out.png"), grow(**options))


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("-o in.png", "same file"),
        ("-o out.png --patch-size 24 --scales 2 --neighbors 9", "--neighbors is 9"),
        ("-o out.png --sigma 0", "--sigma must be"),
    ],
)
def test_a_mistake_is_one_line_and_writes_nothing(folder, flags, cause):
    assert cause in refuse("gaussian", "in.png", *flags.split())
    assert [path.name for path in folder.iterdir()] == ["in.png"]
