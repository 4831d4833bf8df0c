"""Tiles that keep bricks and stones whole, whether they are found or the user draws them."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import texcore
from walls import bricks, broken_share, painted, stones

WALLS = {"bricks": bricks(), "stones": stones(across=8)}
STONES = WALLS["stones"]
PLASTER = painted(np.ones_like(STONES))
PART = np.s_[:180, :175]  # which does not tile

tile = partial(texcore.tile, straighten=False, equalize=0, clean=0, rng=1, threads=1)


def broken_in_tile(photo, ids, shape, **options):
    result = tile(photo[PART], shape, **options)
    shown = result.apply(ids[PART])
    area_scale = shown.size / (ids[PART].size * np.prod(result.findings.coverage))
    return broken_share(np.tile(shown, (2, 2)), ids, area_scale)


@pytest.mark.parametrize("name", WALLS)
@pytest.mark.parametrize("shape", [None, (288, 288)], ids=["closed", "grown"])
def test_a_tile_breaks_far_fewer_elements_than_one_that_ignores_them(name, shape):
    ids = WALLS[name]
    kept, ignored = (
        broken_in_tile(painted(ids), ids, shape, elements=elements) for elements in ("auto", "none")
    )
    assert kept < ignored / 2


@pytest.mark.parametrize(
    "picture",
    [STONES, STONES == 0, np.uint8(255 * (STONES > 0))],
    ids=["numbers", "a mask of joints", "black lines"],
)
def test_the_users_picture_keeps_stones_whole_that_the_photo_does_not_show(picture):
    """With no picture, over half of them are broken."""
    assert broken_in_tile(PLASTER, STONES, (256, 256), elements=picture[PART]) < 0.2


@pytest.mark.parametrize("make", [tile, texcore.detile], ids=["tile", "detile"])
@pytest.mark.parametrize(
    ("elements", "message"),
    [
        (STONES[:100, :150], "elements is 150 wide by 100 high, but .* is 192 wide"),
        (np.zeros_like(STONES), "elements shows no joints"),
        (np.full((192, 192, 3), 255, np.uint8), "elements shows no joints"),
        ("bricks", r"elements.*auto.*none"),
    ],
    ids=["wrong size", "black", "white", "unknown word"],
)
def test_a_useless_picture_of_elements_is_refused(make, elements, message):
    with pytest.raises(ValueError, match=message):
        make(PLASTER, elements=elements)


@pytest.mark.parametrize("name", WALLS)
def test_a_seed_gives_the_same_tile_at_any_thread_count(name):
    one, two = (tile(painted(WALLS[name])[PART], (256, 256), threads=count) for count in (1, 2))
    assert_array_equal(one.image, two.image)
