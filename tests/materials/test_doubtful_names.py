"""Files whose names alone do not say what they hold."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import texcore
from material_sets import encoded, surface
from texcore import Material
from texcore.materials.sources import is_set

MAPS = surface()
COLOR, HEIGHT = MAPS["color"], (MAPS["height"] >> 8).astype(np.uint8)


def read(images, **roles):
    return Material.read(encoded(images | {"rock_n": MAPS["normal"]}, "{}.png"), roles=roles).roles


@pytest.mark.parametrize("grey", [HEIGHT, MAPS["height"], np.dstack([HEIGHT] * 3), 0 * HEIGHT])
@pytest.mark.parametrize("letter", "db")
def test_a_grey_file_beside_a_colour_one_is_the_height(grey, letter):
    for name, given in [("rock", {}), ("rock_color", {}), ("rock", {"color": "rock.png"})]:
        roles = read({name: COLOR, f"rock_{letter}": grey}, **given)
        assert (roles["color"], roles["height"]) == (f"{name}.png", f"rock_{letter}.png")


def test_a_diffuse_map_stays_the_colour_and_a_doubt_is_named():
    assert read({"rock": COLOR[::-1], "rock_d": COLOR})["color"] == "rock_d.png"
    for others in {}, {"rock": COLOR[..., 0]}:
        with pytest.warns(UserWarning, match=r"rock_d\.png is taken as the colour"):
            read(others | {"rock_d": HEIGHT})


@pytest.mark.parametrize(
    ("name", "role"), [("rock_alb_ht.png", "height"), ("Rock_Albedo_Roughness.tga", "roughness")]
)
def test_a_packed_file_alone_is_read_as_in_a_folder(tmp_path, name, role):
    texcore.imwrite(path := tmp_path / name, np.dstack([COLOR, HEIGHT]))
    assert is_set(str(path))
    maps = Material.read(path).maps
    assert list(maps) == ["color", role]
    assert_array_equal(maps[role], HEIGHT)
    with pytest.warns(UserWarning, match=f"named as {role}"):
        Material.from_color(path)


@pytest.mark.parametrize("name", ["leaves.png", "metal_diffuse.png", "a_normal_wall.png"])
def test_a_photo_is_no_set(tmp_path, name):
    texcore.imwrite(tmp_path / name, np.dstack([COLOR, HEIGHT]))
    assert not is_set(str(tmp_path / name))
