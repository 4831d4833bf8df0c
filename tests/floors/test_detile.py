"""Offset maps, and the floors that they draw."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.ndimage import gaussian_filter, map_coordinates

import texcore
from commands import succeed
from surfaces import ground, joints_at, wall

SAVED = Path(__file__).parents[1] / "saved" / "floor-v2"  # never to be regenerated


@pytest.fixture(scope="module")
def bricks():
    return texcore.detile(wall(), 6, rng=1)


def broad_tones(picture):
    tones = gaussian_filter(picture[..., 0] * 1.0, 10, mode="wrap")
    return tones - tones.mean()


def test_bricks_stay_in_step_and_neither_repeat_nor_form_stripes(bricks):
    picture = bricks.render((960, 960), soft=False)
    assert (
        np.mean((picture[..., 0] > 190) != joints_at(*(np.indices((960, 960)) + 0.5) / 160)) < 0.01
    )
    tones = broad_tones(picture)
    assert tones.mean(axis=1).var() < 0.2 * tones.var()
    for axis in 0, 1:
        assert abs(np.mean(tones * np.roll(tones, 160, axis))) < 0.3 * tones.var()


def test_growing_a_wall_makes_no_stripes_either():
    tones = broad_tones(wall().tile((800, 800), rng=1).maps["color"])
    assert tones.mean(axis=1).var() < 0.3 * tones.var()


def test_a_large_wall_keeps_its_joints_to_a_fraction_of_a_cell_in_an_8_bit_file(tmp_path):
    """Its courses are 25.6 cells apart."""
    texcore.detile(wall(1024), 2, rng=1).save(tmp_path)
    red, green, blue = np.moveaxis(texcore.imread(tmp_path / "wall_offsets.png").astype(int), 2, 0)
    courses = (16 * green + blue % 16) / 4096 * 10
    slips = (courses - courses[0, 0] + 0.5) % 1 - 0.5
    assert len(np.unique(red)) > 3
    assert slips.std() * 25.6 < 0.12


@pytest.mark.parametrize("soft", [False, True])
def test_render_matches_a_brute_force_lookup_in_any_window(soft):
    floor, window = texcore.detile(ground(32), 3, rng=1), (-4.3, 100.6, 1.5, 2)
    image, offsets = floor.material.maps["height"] * 1.0, floor.offsets
    expected = np.zeros((60, 70))
    for y, x in np.ndindex(expected.shape):
        at = window[:2] + (np.array([y, x]) + 0.5) / expected.shape * window[2:]
        for step in np.ndindex(2, 2):
            cell = np.floor(at * 32 - 0.5) + step if soft else np.floor(at * 32)
            weight = np.prod(1 - np.abs(at * 32 - 0.5 - cell)) if soft else 0.25
            place = (at + offsets[tuple(cell.astype(int) % 96)]) * 32 - 0.5
            expected[y, x] += (
                weight * map_coordinates(image, place[:, None], order=1, mode="grid-wrap")[0]
            )
    assert (
        np.abs(floor.render((60, 70), window=window, role="height", soft=soft) - expected).max()
        < 0.6
    )


def test_cuts_are_hidden_and_the_floor_wraps():
    floor = texcore.detile(ground(), 4, rng=1)
    picture = floor.render((512, 512), soft=False).astype(float)
    steps = np.abs(picture - np.roll(picture, 1, 1)).mean(axis=2)
    is_cut = (floor.offsets != np.roll(floor.offsets, 1, 1)).any(axis=2)
    assert 0.005 < is_cut.mean() < 0.05
    assert max(steps[is_cut].mean(), steps[:, 0].mean()) < 1.6 * steps.mean()


def test_a_seed_gives_the_same_bytes_at_any_thread_count():
    first = texcore.detile(ground(64), 4, threads=1)
    assert_array_equal(
        texcore.detile(ground(64), **first.options, threads=3).offsets, first.offsets
    )
    assert (first.offsets.dtype, first.offsets.shape) == (np.float32, (256, 256, 2))
    assert 0 <= first.offsets.min() < first.offsets.max() < 1


@pytest.mark.parametrize(
    "image",
    [
        np.full((16, 16), 9, np.uint8),
        np.tile(ground(20).maps["color"], (1, 9, 1)) / 255,
        ground(40).maps["height"] * np.uint16(257),
    ],
    ids=["flat", "long and in floats", "deep and grey"],
)
def test_any_kind_of_tile_is_drawn_in_its_own_type(image):
    picture = texcore.detile(image, 2, rng=1).render((33, 47))
    assert (picture.dtype, picture.shape) == (image.dtype, (33, 47, *image.shape[2:]))
    assert abs(picture.mean() - image.mean()) <= image.std()


def test_bad_input_is_refused(bricks, tmp_path):
    with pytest.raises(ValueError, match=r"does not tile.*texcore tile"):
        texcore.detile(ground(256).maps["color"][:150, :170])
    with pytest.raises(ValueError, match="repeats"):
        texcore.detile(ground(), 1000)
    with pytest.raises(ValueError, match="window"):
        bricks.render((8, 8), window=(0, 0, -1, 1))
    with pytest.raises(ValueError, match="holds no shader"):
        bricks.save(tmp_path / "a.glb")


def test_the_command_saves_the_material_unchanged_and_can_run_again(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    wall().save("in")
    for _ in range(2):
        succeed("detile", "in", "-o", "out", "--repeats", 2, "--layout", "godot", "--seed", 1)
    assert not list(Path("out").glob("*.bak"))
    for role, image in texcore.Material.read("in").maps.items():
        assert_array_equal(texcore.Material.read("out").maps[role], image)


def test_a_saved_floor_still_opens_as_its_material():
    material = texcore.Material.read(SAVED)
    assert (list(material.maps), material.extras) == (["color", "height"], {})
    assert texcore.imread(SAVED / "wall_offsets.png").shape == (80, 80, 3)
