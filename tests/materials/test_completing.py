"""The maps that a set lacks are made from its relief, or a warning says that they are flat."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import texcore
from commands import succeed
from material_sets import encoded, surface
from texcore import Material

MAPS = surface()
TRUE_DEPTH = 8 / 64  # `surface` rises by 8 pixels from black to white
TYPES = {
    "uint8": lambda unit: np.rint(255 * unit).astype(np.uint8),
    "uint16": lambda unit: np.rint(65535 * unit).astype(np.uint16),
    "int32": lambda unit: np.rint(65535 * unit).astype(np.int32),
    "float16": lambda unit: unit.astype(np.float16),
    "float64": lambda unit: unit,
}


def only(*roles, **size):
    return Material({role: MAPS[role] for role in ("color", *roles)}, "m", **size)


def correlation(first, second):
    return np.corrcoef(first.ravel(), second.ravel())[0, 1]


@pytest.mark.parametrize("typed", TYPES.values(), ids=TYPES)
def test_normals_and_heights_give_each_other_at_their_true_strength(typed):
    height, normal = typed(MAPS["height"] / 65535), typed(MAPS["normal"] / 255)
    made = Material({"color": MAPS["color"], "height": height}, depth=TRUE_DEPTH).completed()
    assert_allclose(made.maps["normal"], MAPS["normal"].astype(int), atol=3)
    made = Material({"color": MAPS["color"], "normal": normal}, width=2).completed()
    assert correlation(made.maps["height"], MAPS["height"]) > 0.99
    assert made.depth == pytest.approx(2 * TRUE_DEPTH * np.ptp(MAPS["height"]) / 65535, rel=0.1)
    assert correlation(made.maps["occlusion"], MAPS["height"]) > 0.7


def test_pixels_that_are_not_square_and_edges_that_do_not_wrap():
    wide = only("height", depth=TRUE_DEPTH, aspect=3).completed()
    back = Material({"color": MAPS["color"], "normal": wide.maps["normal"]}, aspect=3).completed()
    assert correlation(back.maps["height"], MAPS["height"]) > 0.99
    part = {role: image[:90, :90] for role, image in surface(128).items()}
    made = Material({role: part[role] for role in ("color", "normal")}).completed()
    assert correlation(made.maps["height"], part["height"]) > 0.97


def test_given_maps_are_kept_and_the_report_names_the_rest():
    given = only("height", "roughness")
    made = given.completed()
    assert list(given.maps) == ["color", "height", "roughness"]
    for role, image in given.maps.items():
        assert_array_equal(made.maps[role], image)
    assert [line.split()[0] for line in made.report.splitlines()] == ["normal", "occlusion"]
    made = only("roughness").completed()
    assert made.report.count("estimated from the colour") == 3
    assert_array_equal(made.maps["roughness"], MAPS["roughness"])


def test_occlusion_is_as_deep_as_the_normals_say_even_beside_a_flat_height():
    true = only("height", depth=TRUE_DEPTH).completed().maps["occlusion"].astype(int)
    assert_allclose(only("height", "normal").completed().maps["occlusion"], true, atol=4)
    given = only("normal")
    given.maps["height"] = np.zeros((4, 4), np.uint8)
    assert_allclose(given.completed().maps["occlusion"], true, atol=12)


@pytest.mark.parametrize("side", [1, 32])
@pytest.mark.parametrize(("role", "value"), [("normal", [128, 128, 255]), ("height", [7])])
def test_a_flat_map_gives_flat_ones_and_a_warning(role, value, side):
    flat = np.full((side, side, len(value)), value, np.uint8)
    with pytest.warns(UserWarning, match="came out flat"):
        made = Material({"color": MAPS["color"], role: flat}).completed()
    assert np.ptp(made.maps["height"]) == 0
    assert made.maps["occlusion"].min() == 255


def test_normals_alone_are_a_material():
    for make in Material, lambda maps: Material.read(encoded(maps)):
        with pytest.warns(UserWarning, match="plain grey"):
            material = make({"normal": MAPS["normal"]})
        assert np.ptp(material.tile((80, 96), rng=1).completed().maps["height"]) == 65535


@pytest.mark.parametrize(("has", "lacks"), [("height", "normal"), ("normal", "height")])
def test_a_layout_derives_what_it_needs(tmp_path, has, lacks):
    with pytest.warns(UserWarning, match=f"its {lacks} is made.*roughness is written flat"):
        only(has).save(tmp_path, layout="terrain3d")
    found = Material.read(tmp_path).maps[lacks]
    assert correlation(*(np.atleast_3d(each)[..., 0] for each in (found, MAPS[lacks]))) > 0.95


def test_a_pack_warns_of_each_flat_channel_and_a_full_set_of_none(tmp_path):
    with pytest.warns(UserWarning, match="height.*flat.*metallic.*flat"):
        only("roughness").save(tmp_path / "a", pack={"X": "roughness,depth,metallic"})
    with warnings.catch_warnings(action="error"):
        only("roughness", "occlusion").save(tmp_path / "b", layout="unreal")


@pytest.mark.parametrize("typed", [TYPES["uint8"], TYPES["float64"]])
def test_hidden_colour_shapes_no_relief(typed):
    solid = np.zeros((64, 64, 1))
    solid[10:50, 14:55] = 1
    black, white = (
        Material.from_color(typed(np.dstack([np.where(solid, MAPS["color"] / 255, under), solid])))
        for under in (0, 1)
    )
    for role in "height", "normal", "roughness", "occlusion":
        assert_array_equal(black.maps[role], white.maps[role])
    assert not black.maps["color"][0, 0].any()


def test_power_of_two_holds_for_maps_of_every_size():
    sides = {"color": 75, "height": 51, "normal": 131}
    maps = {role: surface(side)[role] for role, side in sides.items()}
    tile = Material(maps, extras={"shine": MAPS["roughness"][:19, :19]}).tile(power_of_two=True)
    found = {role: image.shape[:2] for role, image in (tile.maps | tile.extras).items()}
    assert found == {"color": (64, 64), "height": (32, 32), "normal": (128, 128), "shine": (16, 16)}


def test_the_command_completes_one_file_of_normals(tmp_path):
    texcore.imwrite(tmp_path / "rock_normal.png", MAPS["normal"])
    said = succeed("material", tmp_path / "rock_normal.png", "-o", tmp_path / "out", "--complete")
    assert "height     made from the normals" in said.out
    found = Material.read(tmp_path / "out").maps
    assert_array_equal(found["normal"], MAPS["normal"])
    assert correlation(found["height"], MAPS["height"]) > 0.99
