"""Floors that keep bricks, slabs and exact patterns whole."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.ndimage import gaussian_filter

import texcore
from surfaces import clouds, ground
from walls import bricks, broken_share, painted, slabs, stones

WALLS = {"bricks": bricks(), "stones": stones(), "slabs": slabs()}


def shown_by(floor, plane):
    """A plane of the tile, as the floor lays it out. The offset map has a cell for each pixel."""
    places = np.indices(floor.offsets.shape[:2]) + np.moveaxis(floor.offsets, 2, 0) * len(plane)
    return plane[*np.rint(places).astype(int) % len(plane)]


def detiled(surface, repeats=3, **options):
    return texcore.detile(surface, repeats, **{"rng": 1, "threads": 1} | options)


@pytest.mark.parametrize("name", WALLS)
def test_a_floor_breaks_far_fewer_elements_than_one_that_ignores_them(name):
    ids = WALLS[name]
    kept, ignored = (
        shown_by(detiled(painted(ids), elements=elements), ids) for elements in ("auto", "none")
    )
    assert broken_share(kept, ids) < broken_share(ignored, ids) / 2
    assert np.mean((kept == np.roll(kept, len(ids), 1))[kept > 0]) < 0.3


def test_the_users_picture_keeps_bricks_whole_that_the_tile_does_not_show():
    ids = WALLS["bricks"]
    plaster = painted(np.ones_like(ids))
    assert broken_share(shown_by(detiled(plaster, elements=ids), ids), ids) < 0.15
    assert broken_share(shown_by(detiled(plaster), ids), ids) > 0.5


@pytest.mark.parametrize("name", WALLS)
def test_a_seed_gives_the_same_floor_of_elements_at_any_thread_count(name):
    one, two = (detiled(painted(WALLS[name]), 2, threads=count) for count in (1, 2))
    assert_array_equal(one.offsets, two.offsets)


def test_four_large_slabs_with_faint_joints_stay_whole_on_their_grid():
    ids = slabs(across=2)
    grey = np.where(ids, 170 + 8 * clouds(192, 10), 120 + 10 * clouds(192, 0.7))
    shown = shown_by(detiled(np.uint8(grey), 4), ids)
    assert np.mean((shown > 0) != np.tile(ids > 0, (4, 4))) < 0.005
    assert broken_share(shown, ids) == 0
    assert np.mean(shown != np.tile(ids, (4, 4))) > 0.4


@pytest.mark.parametrize("ribs", [6, 11])
def test_ribs_that_only_the_height_shows_stay_straight(ribs):
    """The tile is larger than its share of the offset map, and a rib is no whole count of cells."""
    side = 330
    paint = gaussian_filter(clouds(side, 3), (14, 0), mode="wrap")
    profile = np.tanh(2 * np.cos(2 * np.pi * ribs * np.arange(side) / side))
    maps = {
        "color": np.uint8(140 + 9 * paint / paint.std()),
        "height": np.tile(np.uint8(128 + 110 * profile), (side, 1)),
    }
    across = np.unique(np.rint(detiled(texcore.Material(maps), 2).offsets[..., 1] * side))
    assert len(across) > 2
    assert not np.any((across - across[0]) % (side // ribs))


@pytest.mark.parametrize("across", [4, 6])
def test_a_chequer_stays_a_chequer_though_its_squares_are_shuffled(across):
    ids, is_white = slabs(across=across), np.indices((across, across)).sum(axis=0).ravel() % 2 == 0
    floor = detiled(painted(ids, np.where(is_white, 220, 45), mortar=130))
    shown, plain = shown_by(floor, ids), np.tile(ids, (3, 3))
    whites = 1 + np.flatnonzero(is_white)
    assert np.mean(np.isin(shown, whites) != np.isin(plain, whites)) < 0.01
    assert np.mean(shown != plain) > 0.5


@pytest.mark.parametrize(
    ("name", "centre"),
    [("slabs", (64, 112)), ("stones", (50, 50)), ("stones", (56, 26)), ("ground", (64, 112))],
    ids=["on a slab", "on a stone", "across a joint", "on ground"],
)
def test_a_distinctive_mark_is_no_more_frequent_than_in_the_tile(name, centre):
    color = ground(192).maps["color"].copy() if name == "ground" else painted(WALLS[name])
    is_mark = np.hypot(*(np.indices((192, 192)) - np.reshape(centre, (2, 1, 1)))) < 6
    color[is_mark] = 20, 60, 250
    assert shown_by(detiled(color, 4), is_mark).mean() <= 1.01 * is_mark.mean()


def test_the_offset_map_is_at_most_2048_cells_a_side():
    assert detiled(painted(slabs()), 12).offsets.shape == (2040, 2040, 2)
