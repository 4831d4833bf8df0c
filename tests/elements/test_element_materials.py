"""What a material does with its elements: the relief, and the id map."""

import numpy as np
import pytest
from scipy import ndimage

import texcore
from commands import succeed
from surfaces import clouds
from walls import bricks, found_share, painted, raised

BRICKS = bricks()


def clouded_marble():
    """It has no thin dark veins, which are read as cracks."""
    swirls = np.tanh(clouds(192, 10) + 0.4 * clouds(192, 3, 1) + 0.1 * clouds(192, 1, 2))
    return np.uint8(np.dstack([205 + 14 * swirls] * 3))


def height_of(color, **options):
    """As a share of the tile's width."""
    material = texcore.Material.from_photo(color, rng=1, threads=1, **options)
    return material.maps["height"] / 65535 * material.depth


def joint_depth(height):
    return height[BRICKS > 0].mean() - height[BRICKS == 0].mean()


def test_marble_stays_flat_beside_the_joints_of_a_wall():
    wall, marble = height_of(painted(BRICKS, mortar=100)), height_of(clouded_marble())
    assert not texcore.find_elements(clouded_marble()).any()
    assert marble.std() < joint_depth(wall) / 5


def test_joints_lie_deeper_for_being_known_as_joints():
    known, ignored = (
        joint_depth(height_of(painted(BRICKS, mortar=100), elements=elements))
        for elements in ("auto", "none")
    )
    assert known > 1.2 * ignored > 0


def test_pale_joints_are_sunk_too():
    height = height_of(painted(BRICKS, mortar=215))
    assert joint_depth(height) > height[BRICKS > 0].std()


@pytest.mark.parametrize("source", ["wall.png", "set"])
def test_the_id_map_has_one_grey_for_each_brick(source, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texcore.imwrite("wall.png", painted(BRICKS))
    texcore.Material({"color": painted(BRICKS), "height": raised(BRICKS)}, "wall").save("set")
    flags = [] if source == "set" else ["--as-is"]
    succeed("material", source, "-o", "out", "--id-map", *flags)
    greys = texcore.imread(next(tmp_path.glob("out/*_id.png")))
    assert found_share(greys, BRICKS) > 0.95
    assert np.mean(greys[BRICKS == 0] == 0) > 0.7
    assert np.ptp(greys[greys > 0]) > 230


def test_the_id_map_of_a_grown_photo_lies_on_the_tiles_own_joints():
    photo = painted(BRICKS)[:180, :175]
    material = texcore.Material.from_photo(photo, (256, 256), scale=1, rng=1, threads=1)
    greys, is_joint = material.id_map(), material.maps["color"][..., 0] < 100
    assert np.mean(greys[is_joint] == 0) > 0.8
    assert np.mean(greys[~ndimage.binary_dilation(is_joint)] > 0) > 0.95


def test_an_id_map_with_no_elements_is_black_and_says_so():
    with pytest.warns(UserWarning, match="no bricks or stones"):
        assert not texcore.Material({"color": clouded_marble()}).id_map().any()
