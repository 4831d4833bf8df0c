"""Laying one material into another."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import ndimage

import texcore
from commands import succeed
from surfaces import clouds, ground

SIDE = 256
ROWS, COLS = np.indices((SIDE, SIDE))
DISTANCE = np.hypot((ROWS + 5) % 32 - 16, (COLS + 9) % 32 - 16)
STONES = texcore.Material(
    {
        "color": np.uint8(np.dstack([0 * ROWS, 0 * ROWS, 240 - 5 * DISTANCE])),
        "height": np.uint16(60_000 * np.sqrt(np.maximum(1 - (DISTANCE / 12) ** 2, 0))),
        "metallic": np.full((SIDE, SIDE), 255, np.uint8),
    }
)
GRASS, BAND = ground(SIDE), np.abs(COLS - 128) < 60


def shows_stones(material):
    return material.maps["color"][..., 1] == 0


@pytest.mark.parametrize("are_first", [False, True])
@pytest.mark.parametrize("mask", [BAND, None], ids=["masked", "in patches"])
def test_every_stone_is_whole_or_absent_and_every_map_is_mixed_alike(are_first, mask):
    first, second = (STONES, GRASS) if are_first else (GRASS, STONES)
    mixed = first.mix(second, mask, rng=1)
    shown = shows_stones(mixed)
    labels, count = ndimage.label(np.roll(DISTANCE < 10, (5, 9), (0, 1)))
    shares = ndimage.mean(np.roll(shown, (5, 9), (0, 1)), labels, range(1, count + 1))
    assert set(shares.round(1)) == {0, 1}
    assert_array_equal(
        mixed.maps["color"], np.where(shown[..., None], STONES.maps["color"], GRASS.maps["color"])
    )
    assert_array_equal(mixed.maps["metallic"], 255 * shown)
    assert_array_equal(
        mixed.maps["height"],
        np.where(shown, STONES.maps["height"], GRASS.maps["height"] * np.uint16(257)),
    )


def test_the_border_wanders_near_the_masks_and_the_result_tiles():
    flat = [texcore.Material({"color": np.full((SIDE, SIDE), n, np.uint8)}) for n in (0, 200)]
    shown = flat[0].mix(flat[1], BAND, rng=1).maps["color"][..., 0] > 0
    assert 0.8 < shown[:, :128].sum(axis=1).std() < 8
    assert np.mean(shown != BAND) < 0.04
    assert np.mean(shown[0] != shown[-1]) < 0.02


def test_under_a_grey_mask_it_shows_first_in_the_hollows():
    shown = shows_stones(
        GRASS.mix(
            texcore.Material({"color": STONES.maps["color"][:1, :1]}), np.full((9, 9), 0.4), rng=1
        )
    )
    height = GRASS.maps["height"]
    assert 0.05 < shown.mean() < 0.45
    assert height[shown].mean() < height[~shown].mean() - 10


@pytest.mark.parametrize("share", [0, 0.2, 0.7, 1])
def test_the_share_is_met_and_a_seed_repeats_it(share):
    mixed = GRASS.mix(STONES, share=share, rng=1, threads=1)
    assert shows_stones(mixed).mean() == pytest.approx(share, abs=0.02 * (0 < share < 1))
    assert_array_equal(
        GRASS.mix(STONES, **mixed.options, threads=3).maps["color"], mixed.maps["color"]
    )


def test_materials_meet_at_their_true_scales_and_depths():
    small = texcore.Material(STONES.maps, width=1, depth=0.01)
    large = texcore.Material(ground(128).maps, width=2, depth=0.04)
    mixed = large.mix(small, share=1, rng=1)
    assert (mixed.width, mixed.depth, mixed.maps["color"].shape) == (
        pytest.approx(2),
        0.04,
        (512, 512, 3),
    )
    assert np.ptp(mixed.maps["height"]) == pytest.approx(15_000, rel=0.1)


def test_a_map_that_has_no_usual_value_is_mentioned():
    shiny = texcore.Material(GRASS.maps, extras={"specular": np.uint8(128 + clouds(SIDE, 2))})
    with pytest.warns(UserWarning, match="only one material has the specular"):
        assert shiny.mix(STONES, rng=1).extras["specular"].min() == 0


def test_the_command_and_bad_input(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    GRASS.save("grass")
    STONES.save("stones.zip")
    texcore.imwrite("mask.png", BAND[::4, ::4])
    succeed("mix", "grass", "stones.zip", "--mask", "mask.png", "-o", "path", "--seed", 1)
    assert np.mean(shows_stones(texcore.Material.read("path")) == BAND) > 0.85
    with pytest.raises(TypeError, match="other"):
        GRASS.mix(BAND)
    with pytest.raises(ValueError, match="share"):
        GRASS.mix(STONES, share=2)
