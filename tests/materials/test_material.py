"""Growing, estimating and saving through `Material`."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from material_sets import encoded, surface, write_set
from texcore import Material

MAPS = surface()


def test_every_map_is_arranged_alike_whatever_its_size():
    red = MAPS["color"][..., 0]
    others = {"occlusion": red.repeat(2, 0).repeat(2, 1), "metallic": np.zeros((1, 4), np.uint8)}
    grown = Material(MAPS | others).tile((96, 128), rng=1).maps
    assert grown["occlusion"].shape == (192, 256)
    grown["occlusion"] = grown["occlusion"][::2, ::2]
    assert {image.shape[:2] for image in grown.values()} == {(96, 128)}
    assert grown["height"].dtype == np.uint16
    for role in ("roughness", "occlusion"):
        assert np.corrcoef(grown[role].flat, grown["color"][..., 0].flat)[0, 1] > 0.97
    slope = np.gradient(grown["height"].astype(float), axis=0)
    assert np.corrcoef(slope.flat, grown["normal"][..., 1].flat)[0, 1] > 0.8


def test_the_height_guides_and_the_options_repeat_a_result():
    material = Material(MAPS)
    first = material.tile((96, 128), rng=2)
    assert_array_equal(material.tile(**first.options).maps["height"], first.maps["height"])
    unguided = material.tile((96, 128), rng=2, height_weight=0)
    assert not np.array_equal(unguided.maps["height"], first.maps["height"])


@pytest.mark.parametrize("output", ["rough_metal", "out_dx.zip"])
@pytest.mark.parametrize("layout", ["separate", "unreal", "unity"])
def test_what_is_saved_reads_back(tmp_path, layout, output):
    maps = MAPS | {"opacity": MAPS["color"][..., 1]}
    Material(maps).save(tmp_path / output, layout=layout)
    back = Material.read(tmp_path / output).maps
    assert list(back) == list(maps)
    for role, image in maps.items():
        assert_array_equal(back[role], image, role)


def test_a_grown_material_still_spares_its_input(tmp_path):
    folder = write_set(tmp_path / "wall", MAPS)
    with pytest.raises(ValueError, match="input"):
        Material.read(folder).tile(rng=1).save(folder)


def test_a_photo_may_be_a_files_content():
    content = encoded({"color": MAPS["color"]})["wall_color.png"]
    material = Material.from_photo(content, (48, 56), relief=2)
    assert list(material.maps) == ["color", "normal", "height", "roughness", "occlusion"]
    assert material.findings.summary
    again = Material.from_photo(MAPS["color"], **material.options)
    assert_array_equal(again.maps["normal"], material.maps["normal"])
    assert material._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(("dtype", "gain", "offset"), [("i2", 1, -32768), ("u4", 65537, 0)])
def test_heights_of_any_integer_type_are_saved_whole(tmp_path, dtype, gain, offset):
    height = (MAPS["height"].astype(np.int64) * gain + offset).astype(dtype)
    Material({"color": MAPS["color"], "height": height}).save(tmp_path / "out")
    saved = Material.read(tmp_path / "out").maps["height"]
    assert np.corrcoef(saved.flat, MAPS["height"].flat)[0, 1] > 0.9999


@pytest.mark.parametrize("size", [(4, 8), (96, 128)], ids=str)
def test_under_a_plain_colour_the_height_gives_the_size_and_is_closed(size):
    height = np.random.default_rng(0).normal(0, 5, (96, 128)) + np.linspace(60, 190, 128)
    maps = {"color": np.full((*size, 3), 90, np.uint8), "height": height.astype(np.uint8)}
    tile = Material(maps).tile(rng=0).maps
    assert min(tile["height"].shape) > 64
    assert tile["color"].shape[:2] == tile["height"].shape
    assert abs(tile["height"][:, 0].mean() - tile["height"][:, -1].mean()) < 20
