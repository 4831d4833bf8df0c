"""Landscapes keep their sky."""

import numpy as np
import pytest
import skimage.data
from numpy.testing import assert_array_equal

import texcore
from texcore.cli import main
from texcore.methods.composite.borders import without_strays

ROWS, COLS = np.indices((96, 96))
SKY = np.array([70, 120, 235]) + ROWS[..., None] * np.array([2.4, 2, 0.2])
GRASS = skimage.data.grass()[:96, :96, None] * np.array([0.6, 0.9, 0.3])
LAND = np.where((36 + 4 * np.sin(COLS / 9) > ROWS)[..., None], SKY, GRASS).astype(np.uint8)
QUICK = {"rounds": 2, "sweeps": 20}
METHODS = {
    "quilt": texcore.quilt,
    "gibbs": lambda *given, **options: texcore.composite(*given, **QUICK, **options),
    "quilted fill": lambda *given, **options: texcore.composite(*given, fill="quilt", **options),
}
each_method = pytest.mark.parametrize("grow", METHODS.values(), ids=METHODS)


def row_error(image):
    ours, theirs = ([r.mean((0, 1)) for r in np.array_split(x, 16)] for x in (image, LAND))
    return np.sqrt(np.mean(np.subtract(ours, theirs) ** 2)) / LAND.std()


@each_method
@pytest.mark.parametrize("height", [64, 96, 144])
def test_the_sky_stays_on_top(grow, height):
    grown = grow(LAND, (height, 160), rng=0)
    assert grown.options["trend"] == "vertical"
    assert row_error(grown.image) < (0.3 if height == 96 else 0.35)
    assert (grown.image[height * 5 // 8 :, :, 2] < 170).all()


@each_method
def test_with_no_trend_it_does_not(grow):
    assert row_error(grow(LAND, (192, 128), trend="none", rng=0).image) > 0.45


@each_method
def test_a_backdrop_wraps_sideways_only(grow):
    image = grow(LAND, (96, 160), tileable=True, axes="horizontal", rng=0).image * 1.0
    steps = np.abs(image - np.roll(image, 1, 1)).mean(axis=(0, 2))
    assert steps[0] < 1.15 * steps[1:].max()
    assert row_error(image) < 0.3


@each_method
def test_a_horizontal_trend_is_the_same_on_its_side(grow):
    grown = grow(LAND.swapaxes(0, 1), (160, 96), trend="horizontal", rng=0)
    assert row_error(grown.image.swapaxes(0, 1)) < 0.3


def test_the_gibbs_fill_draws_a_clear_sky_with_no_bands():
    sky = METHODS["gibbs"](LAND, (96, 160), rng=0).image[2:24]
    assert np.abs(sky - SKY[2:24, :1]).mean() < 2


def test_the_last_rows_of_the_exemplar_are_shown():
    assert np.median(texcore.quilt(LAND, (96, 300), rng=0).source[-1, :, 1]) > 92


def test_a_part_far_from_its_labels_colour_joins_a_nearer_label():
    planes = np.where(ROWS < 40, 220, 30).astype(np.float32)[None]
    labels = np.where(ROWS < 30, 1, 0)
    assert_array_equal(without_strays(labels, planes), ROWS < 40)


@pytest.mark.parametrize("name", ["grass", "gravel", "brick"])
def test_an_even_texture_has_none(name):
    texture = getattr(skimage.data, name)()[:128, :128]
    assert texcore.quilt(texture, (64, 64), rng=0).options["trend"] == "none"


def test_none_is_followed_in_the_paper_preset_or_round_a_tile():
    for options in {"preset": "paper"}, {"tileable": True}:
        assert texcore.quilt(LAND, (64, 64), rng=0, **options).options["trend"] == "none"
    with pytest.raises(ValueError, match="set axes to 'horizontal'"):
        texcore.quilt(LAND, trend="vertical", tileable=True)


def test_a_saved_model_remembers_it(tmp_path):
    texcore.CompositeModel.fit(LAND, rounds=2, rng=3).save(tmp_path / "land.npz")
    model = texcore.load_model(tmp_path / "land.npz")
    image = model.synthesize((96, 128), sweeps=20, rng=3).image
    assert_array_equal(image, METHODS["gibbs"](LAND, (96, 128), rng=3, threads=1).image)
    tile = model.synthesize((96, 128), tileable=True, sweeps=20, rng=3)
    assert tile.options["trend"] == "none"
    assert tile.image.mean() == pytest.approx(LAND.mean(), abs=12)


def test_the_command_says_when_it_follows_one(tmp_path, capsys):
    texcore.imwrite(tmp_path / "land.png", LAND)
    command = ["quilt", str(tmp_path / "land.png"), "-o", str(tmp_path / "out.png")]
    for flags, says in ([], True), (["--trend", "none"], False):
        assert main(command + flags) == 0
        assert ("vertical trend" in "".join(capsys.readouterr())) == says
