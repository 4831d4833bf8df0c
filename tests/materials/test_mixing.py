"""Laying one material into another."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image
from scipy import ndimage

import texcore
from commands import succeed
from surfaces import clouds, ground
from texcore.pixels.masks import as_coverage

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
    assert (mixed.width, mixed.maps["color"].shape) == (pytest.approx(2), (512, 512, 3))
    assert mixed.depth == pytest.approx(0.01 * 60_000 / 65_535, rel=0.1)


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


def slab(grey, level=128, side=SIDE, **size):
    grain = np.random.default_rng(grey).integers(-2, 3, (side, side))
    maps = {"color": np.uint8(grey + grain), "height": np.uint8(level + grain)}
    return texcore.Material(
        maps | {"normal": np.full((side, side, 3), (128, 128, 255), "u1")}, **size
    )


def is_pale(material):
    return material.maps["color"][..., 0] > 140


def layer(colour):
    return np.uint8(np.dstack([np.full((SIDE, SIDE, 3), colour), 255 * BAND]))


MASKS = {
    "red": np.uint8(BAND[..., None] * (255, 0, 0)),
    "dark blue": np.uint8(BAND[..., None] * (0, 0, 90)),
    "0 and 1": np.uint8(BAND),
    "16 bits": np.uint16(BAND * 65535),
    "8 bits in 16": np.uint16(BAND * 255),
    "labels": np.int64(BAND * 3),
    "floats to 255": BAND * 255.0,
    "lossy": np.uint8(np.abs(BAND * 255 - (ROWS + COLS) % 9)),
    "black on a clear layer": layer(0),
    "green on a clear layer": layer((0, 200, 0)),
}


@pytest.mark.parametrize("mask", MASKS.values(), ids=MASKS)
def test_every_way_to_save_a_mask_means_the_same(mask):
    assert_array_equal(as_coverage(mask, "mask"), BAND)


def test_a_splat_map_is_doubted_whole_and_read_by_one_channel(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    splat = np.uint8(255 * np.dstack([~BAND, BAND, 0 * BAND]))
    with pytest.warns(UserWarning, match="one of its channels"):
        as_coverage(splat, "mask")
    texcore.imwrite("splat.png", splat)
    Image.fromarray(slab(60).maps["color"]).save("soil.png", dpi=(300, 300))
    slab(220).save("snow")
    flags = "--mask", "splat.png:g", "--second-role", "normal=none", "-o", "out"
    succeed("mix", "soil.png", "snow", *flags)
    mixed = texcore.Material.read("out")
    assert np.mean(is_pale(mixed) == BAND) > 0.95
    assert "normal" not in mixed.maps
    assert mixed._origin.inches == pytest.approx((SIDE / 300,) * 2, rel=0.01)


@pytest.mark.parametrize("width", [1, 4, 12])
@pytest.mark.parametrize("stones_are", ["absent", "first", "second"])
def test_a_narrow_path_is_covered_and_stays_narrow(width, stones_are):
    path = np.abs(COLS - 128.25 - np.rint(40 * np.sin(ROWS * np.pi / 128))) < width / 2
    pair = {"absent": (slab(60), slab(220)), "first": (STONES, GRASS), "second": (GRASS, STONES)}
    first, second = pair[stones_are]
    mixed = first.mix(second, path, rng=1).maps["color"]
    shown = (
        mixed[..., 1]
        == np.atleast_3d(second.maps["color"])[..., 1 % second.maps["color"][0, 0].size]
    )
    assert shown[path].mean() > 0.75
    assert shown.sum() < 2.5 * path.sum()


def test_a_hairline_survives_a_plan_that_is_smaller_than_the_mask(monkeypatch):
    monkeypatch.setattr("texcore.materials.mixing.cover._WORKING_SIDE", 64)
    assert is_pale(slab(60).mix(slab(220), COLS == 100, rng=1))[:, 100].all()


@pytest.mark.parametrize("mask", [COLS >= 128, (ROWS < 30) & (abs(COLS - 99) < 20)])
def test_a_mask_that_does_not_tile_does_not_leak_across_the_edges(mask):
    shown = ~shows_stones(STONES.mix(GRASS, mask, rng=1))
    assert_array_equal(shown[-8:, :40], mask[-8:, :40])
    assert_array_equal(shown[-8:, 70:90], mask[-8:, 70:90])
    assert_array_equal(shown[:, -8:], mask[:, -8:])


def test_a_layer_has_a_thickness_that_the_normals_and_the_occlusion_show():
    mixed = slab(60, level=200).mix(slab(220, level=40), BAND, rng=1)
    height, shown = mixed.maps["height"] / 65535, is_pale(mixed)
    assert height[:, 100:156].mean() > height[:, :40].mean() + 0.4
    steps = np.abs(np.diff(height, axis=1))
    assert steps[np.diff(shown, axis=1)].mean() < np.quantile(steps, 0.99)
    rim = shown & ~ndimage.binary_erosion(shown, iterations=6, border_value=1)
    lean = mixed.maps["normal"][..., 0] - 128.0
    assert lean[rim & (COLS < 128)].mean() < -5 < 5 < lean[rim & (COLS > 128)].mean()
    assert not lean[:, :40].any()
    foot = ndimage.binary_dilation(shown, iterations=3) & ~shown
    assert mixed.maps["occlusion"][foot].mean() < mixed.maps["occlusion"][:, :20].mean() - 5


def test_the_bias_chooses_between_hollows_and_tops():
    tops, hollows = DISTANCE < 7, DISTANCE > 13
    grass, snow = (~shows_stones(STONES.mix(GRASS, share=0.3, bias=b, rng=1)) for b in (-1, 1))
    assert grass[hollows].mean() > 0.45 > 0.05 > grass[tops].mean()
    assert snow[tops].mean() > 0.6 > 0.1 > snow[hollows].mean()


def test_softness_fades_the_border_and_leaves_the_rest():
    crisp, soft = (slab(60).mix(slab(220), BAND, softness=s, rng=1).maps["color"] for s in (0, 1))
    assert not np.any(abs(crisp - 140.0) < 70)
    assert np.mean(abs(soft - 140.0) < 70) > 0.05
    assert soft[:, :10].max() < 64 < 216 < soft[:, 124:132].min()


def test_scale_changes_the_size_of_the_second():
    mixed = slab(60).mix(STONES, share=1, scale=0.5, rng=1)
    assert mixed.maps["color"].shape[:2] == (SIDE, SIDE)
    assert ndimage.label(mixed.maps["color"][..., 2] > 205)[1] == pytest.approx(256, rel=0.2)


def test_a_depth_with_no_width_is_a_share_of_the_width():
    photo = texcore.Material(GRASS.maps, depth=0.02)
    scan = texcore.Material(GRASS.maps, width=0.2, depth=0.004)
    alone = [photo.mix(scan, share=share, rng=1) for share in (0, 1)]
    assert alone[0].width == 0.2
    assert alone[0].depth == pytest.approx(alone[1].depth)
