"""What `tile` says when it is unsure, and the controls that put it right."""

import numpy as np
import pytest
import skimage.data
from numpy.testing import assert_array_equal
from PIL import Image
from scipy import ndimage

import texcore
from commands import refuse, run, succeed
from photos import gravel, lit, photographed, regularity
from textures import blobs, brick_wall

WALL = brick_wall((720, 896), brick=(18, 44))
GRAVEL = skimage.data.gravel()[:380, :390]
LEANING = photographed(WALL, (300, 400), tilt=(0.3, 0))


def doubts(photo, **options):
    with pytest.warns(UserWarning, match=": ") as caught:
        found = texcore.tile(photo, rng=0, **options).findings.doubts
    assert found == tuple(str(warning.message) for warning in caught)
    return " ".join(found)


@pytest.mark.parametrize("photo", [lit(LEANING), lit(GRAVEL), gravel(128)], ids="abc")
def test_a_good_tile_has_no_doubt(photo, recwarn):
    assert texcore.tile(photo, rng=0).findings.doubts == ()
    assert not recwarn


def test_joints_that_fail_to_meet(data):
    assert "joints fail to meet" in doubts(texcore.imread(data / "photos" / "herringbone.jpg"))


def test_periods_that_are_wrong():
    slanting = np.where(np.indices((210, 210)).sum(axis=0) % 28 < 3, 40, 180)
    assert "edges fail to meet" in doubts(np.uint8(slanting), periods=(1, 1))
    assert not texcore.tile(np.uint8(slanting)[:196, :196], periods=(1, 1)).findings.doubts


def test_an_exact_crop_whose_tones_differ_is_blended_and_not_patched():
    rows, cols = np.indices((196, 196))
    photo = np.uint8(np.where((rows + cols) % 28 < 2, 90, 130) + rows * 0.4)
    tile = texcore.tile(photo, periods=(7, 7), equalize=0, clean=0, rng=0)
    assert np.array_equal(tile.source[..., 1:], np.dstack([rows, cols]))
    assert abs(tile.image[0].mean() - tile.image[-1].mean()) < 8


def test_given_periods_make_the_photo_the_tile():
    photo = WALL[:252, :308]
    result = texcore.tile(photo, periods=(7, 7), equalize=0, rng=0)
    assert_array_equal(result.image, photo)
    assert "7x7 whole periods" in result.findings.summary.lower()
    corners = [(36, 44), (36, 176), (108, 176), (108, 44)]
    part = texcore.tile(WALL, periods=(2, 3), corners=corners, equalize=0, rng=0)
    assert_array_equal(part.image, WALL[36:108, 44:176])
    assert regularity(texcore.tile(photo, (504, 616), periods=(7, 7), rng=0).image) > 0.8


@pytest.mark.parametrize("periods", [3, (0, 2), (2.5, 2), (2, 9999)])
def test_bad_periods_are_named(periods):
    with pytest.raises((ValueError, TypeError), match="periods"):
        texcore.tile(GRAVEL, periods=periods)


def test_a_power_of_two_is_the_same_tile_resampled():
    plain, square = (texcore.tile(lit(LEANING), power_of_two=on, rng=0) for on in (False, True))
    assert set(square.image.shape) <= {256, 512}
    assert square.findings.aspect == plain.findings.aspect
    assert plain.findings.aspect == pytest.approx(plain.image.shape[1] / len(plain.image), rel=0.01)
    resized = Image.fromarray(plain.image).resize(
        square.image.shape[::-1], Image.Resampling.BICUBIC
    )
    assert np.corrcoef(np.ravel(resized), square.image.ravel())[0, 1] > 0.9


def test_a_material_of_no_given_size_suits_block_compression():
    maps = texcore.Material.from_photo(GRAVEL[:127, :150], rng=0).maps
    assert {image.shape[:2] for image in maps.values()} == {(128, 152)}


def test_the_flags_and_the_log(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texcore.imwrite("a.png", WALL[:216, :308])
    said = succeed(
        "--verbose", "tile", "a.png", "-o", "b.png", "--periods", "7x6", "--power-of-two"
    )
    assert "fitted 7x6 whole periods" in said.out.lower()
    assert "texcore: light: even" in said.err
    assert texcore.imread("b.png").shape == (256, 256)
    assert "ACROSSxDOWN" in refuse("tile", "a.png", "-o", "c.png", "--periods", "many")


def test_an_internal_error_is_not_the_users_mistake(tmp_path, monkeypatch):
    texcore.imwrite(photo := tmp_path / "a.png", GRAVEL)
    monkeypatch.setattr("texcore.photos.pipeline.choose_plan", lambda *_: np.quantile([1], 2))
    quiet, loud = (
        run("tile", photo, "-o", tmp_path / "b.png", *more) for more in ([], ["--verbose"])
    )
    assert (quiet.status, loud.status) == (1, 1)
    assert "internal error" in quiet.err
    assert "Traceback" not in quiet.err
    assert "Traceback" in loud.err


def test_what_is_said_and_previewed_of_an_indexed_tile_is_true(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(lit(np.dstack([blobs((96, 96))] * 3))).quantize(40).save("a.png")
    said = succeed("tile", "a.png", "-o", "b.png", "--preview", "c.png")
    assert "evened" not in said.out.lower()
    assert_array_equal(texcore.imread("c.png"), np.tile(texcore.imread("b.png"), (3, 3, 1)))


def test_the_colour_of_an_uneven_exemplar_comes_back_gently_round_a_tile():
    share = np.clip(np.linspace(-0.6, 1.6, 160), 0, 1)
    exemplar = np.uint8(np.where(blobs((160, 160)) < np.interp(share, (0, 1), (20, 236)), 200, 50))
    steps = []
    for seed in range(4):
        tile = texcore.quilt(exemplar, (320, 320), tileable=True, rng=seed).image * 1.0
        strips = ndimage.uniform_filter(tile, (100, 8), mode="wrap")
        steps.append(np.abs(strips - np.roll(strips, 8, axis=1)).max())
    assert np.mean(steps) < 90  # a straight line between the two ends is 150
