"""The materials and import settings for Godot and Unity, and what a later save does to them."""

import configparser
import re

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from texcore import Material, imread

GREY = np.random.default_rng(0).integers(60, 200, (16, 16), np.uint8)
MAPS = {
    "color": np.dstack([GREY, GREY.T, GREY]),
    "normal": np.full((16, 16, 3), (128, 120, 254), np.uint8),
    "height": GREY,
    "roughness": GREY.T,
    "occlusion": GREY[::-1],
}
PACK = {"ORH": "occlusion,roughness,height", "N": "normal-dx,smoothness"}
OPACITIES = {"veil": np.full_like(GREY, 100), "holes": np.uint8(255 * (GREY > 99))}


def imported(path):
    settings = configparser.ConfigParser()
    settings.read_string(path.read_text())
    return settings["params"]


def fields(path):
    return dict(re.findall(r"(?m)^[ -]*(\w+): (.*)$", path.read_text()))


def unity_textures(folder, material):
    """The file in each of a material's slots."""
    files = {fields(meta)["guid"]: meta.stem for meta in folder.glob("*.meta")}
    slots = re.findall(r"- (\w+):\n.*guid: (\w+)", (folder / material).read_text())
    return {slot: files[guid] for slot, guid in slots}


def test_terrain3d_gets_compressed_textures_with_mipmaps_and_all_four_channels(tmp_path):
    Material(MAPS, "m").save(tmp_path, layout="terrain3d")
    for file in "m_alb_ht.png.import", "m_nrm_rgh.png.import":
        settings = imported(tmp_path / file)
        assert (settings["compress/mode"], settings["mipmaps/generate"]) == ("2", "true")
        assert settings["compress/normal_map"] == "2"
        assert settings["process/fix_alpha_border"] == "false"
    assert not list(tmp_path.glob("*.tres"))


def test_godot_imports_each_map_as_what_it_is(tmp_path):
    Material(MAPS, "m").save(tmp_path, layout="godot")
    found = {
        path.name.split(".")[0]: (each["compress/mode"], each["compress/normal_map"])
        for path in tmp_path.glob("*.import")
        for each in [imported(path)]
    }
    expected = {"m_color": "22", "m_normal": "21", "m_height": "02", "m_orm": "22"}
    assert found == {name: tuple(modes) for name, modes in expected.items()}


@pytest.mark.parametrize(
    ("kind", "godot", "unity"),
    [("veil", 1, "_SURFACE_TYPE_TRANSPARENT"), ("holes", 2, "_ALPHATEST_ON")],
)
def test_translucency_blends_and_a_cut_out_is_clipped(tmp_path, kind, godot, unity):
    for layout in "godot", "unity":
        Material(MAPS | {"opacity": OPACITIES[kind]}, "m").save(tmp_path / layout, layout=layout)
    assert f"\ntransparency = {godot}\n" in (tmp_path / "godot/m.tres").read_text()
    for file in "m_urp.mat", "m_hdrp.mat":
        keywords = fields(tmp_path / "unity" / file)["m_ShaderKeywords"].split()
        assert {"_SURFACE_TYPE_TRANSPARENT", "_ALPHATEST_ON"} & set(keywords) == {unity}


@pytest.mark.parametrize("layout", ["godot", "unity"])
def test_a_height_beyond_0_to_1_is_scaled_to_fit(tmp_path, layout):
    Material(MAPS | {"height": GREY / np.float32(10) - 9}, "m").save(tmp_path, layout=layout)
    expected = (GREY - GREY.min()) / np.ptp(GREY)
    np.testing.assert_allclose(imread(tmp_path / "m_height.png") / 65535, expected, atol=1e-4)


def test_a_pack_is_connected_where_it_can_be_and_the_rest_is_named(tmp_path):
    pack = {"HRO": "height,roughness,occlusion"}
    Material(MAPS, "m").save(tmp_path / "a", layout="godot", pack=pack)
    lines = (tmp_path / "a/m.tres").read_text().splitlines()
    assert {"roughness_texture_channel = 1", "ao_texture_channel = 2"} <= set(lines)
    assert {"roughness = 1.0", "heightmap_enabled = true", "normal_enabled = true"} <= set(lines)
    for layout in "godot", "unity":
        with pytest.warns(UserWarning, match="leaves out the normal, roughness, .*height"):
            Material(MAPS, "m").save(tmp_path / layout, layout=layout, pack=PACK)


def test_unitys_materials_lead_to_textures_that_import_rightly(tmp_path):
    Material(MAPS, "m", width=2).save(tmp_path, layout="unity")
    urp, hdrp = (unity_textures(tmp_path, f"m_{each}.mat") for each in ("urp", "hdrp"))
    for file, urp_slot, hdrp_slot, srgb, kind in (
        ("m_color.png", "_BaseMap", "_BaseColorMap", "1", "0"),
        ("m_normal.png", "_BumpMap", "_NormalMap", "0", "1"),
        ("m_mask.png", "_MetallicGlossMap", "_MaskMap", "0", "0"),
        ("m_height.png", "_ParallaxMap", "_HeightMap", "0", "0"),
    ):
        assert urp[urp_slot] == hdrp[hdrp_slot] == file
        meta = fields(tmp_path / f"{file}.meta")
        assert (meta["sRGBTexture"], meta["textureType"]) == (srgb, kind)
    assert fields(tmp_path / "m_urp.mat")["m_Scale"] == "{x: 0.500000, y: 0.500000}"


def test_guids_last_through_a_change_and_differ_between_materials_of_one_name(tmp_path):
    def guid(folder):
        return fields(tmp_path / folder / "m_color.png.meta")["guid"]

    other = Material(MAPS | {"color": MAPS["color"][::-1]}, "m")
    Material(MAPS, "m").save(tmp_path / "a", layout="unity")
    Material(MAPS, "m").save(tmp_path / "same", layout="unity")
    other.save(tmp_path / "a", layout="unity")
    other.save(tmp_path / "b", layout="unity")
    assert guid("a") == guid("same") != guid("b")
    assert unity_textures(tmp_path / "a", "m_urp.mat")["_BaseMap"] == "m_color.png"


def test_a_name_stays_text_in_unitys_material(tmp_path):
    Material(MAPS, "é #a, \u2028'b' 🧱").save(tmp_path, layout="unity")
    (material,) = tmp_path.glob("*_urp.mat")
    assert fields(material)["m_Name"] == r'''"\xe9 #a, \u2028'b' \U0001f9f1_urp"'''


@pytest.mark.parametrize(
    ("layout", "files"),
    [("godot", ["m_color.png.import", "m.tres"]), ("unity", ["m_color.png.meta", "m_urp.mat"])],
)
def test_what_an_engine_has_rewritten_is_left_as_it_is(tmp_path, layout, files):
    Material(MAPS, "m").save(tmp_path, layout=layout)
    rewritten = {file: (tmp_path / file).read_text() + "\n" for file in files}
    for file, text in rewritten.items():
        (tmp_path / file).write_text(text)
    for colour in MAPS["color"][::-1], MAPS["color"][:, ::-1]:
        Material(MAPS | {"color": colour}, "m").save(tmp_path, layout=layout)
    assert {file: (tmp_path / file).read_text() for file in files} == rewritten
    assert not list(tmp_path.glob("*.bak"))
    assert_array_equal(Material.read(tmp_path).maps["color"], colour)

    with pytest.warns(UserWarning, match=r"\.bak"):  # the old material has the wrong size
        Material(MAPS, "m", width=2).save(tmp_path, layout=layout)
    assert (tmp_path / files[0]).read_text() == rewritten[files[0]]
    assert "0.500000" in (tmp_path / files[1]).read_text()


def test_a_meta_file_that_unity_made_first_is_kept_and_referred_to(tmp_path):
    (meta := tmp_path / "m_color.png.meta").write_text(text := f"guid: {'a' * 32}\n")
    with pytest.warns(UserWarning, match="keeps its own import settings in m_color.png.meta"):
        Material(MAPS, "m").save(tmp_path, layout="unity")
    assert meta.read_text() == text
    assert unity_textures(tmp_path, "m_urp.mat")["_BaseMap"] == "m_color.png"
