"""Packed files as vendors name them, as users describe them and as we write them."""

import io
import os
import signal
import subprocess
import sys
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import texcore
import texcore.files
from commands import refuse, succeed
from material_sets import encoded, surface
from texcore import Material
from texcore.materials.export.layouts import ENGINE_LAYOUTS
from texcore.runtime import container, memory
from textures import blobs

SAVED = Path(__file__).parents[1] / "saved"
COLOUR, NORMAL, HEIGHT = (
    Material.read(encoded(surface())).maps[r] for r in ("color", "normal", "height")
)
HEIGHT = HEIGHT if HEIGHT.dtype == np.uint8 else np.uint8(HEIGHT >> 8)
ROUGH, METAL, SHADE, SHAPE = (blobs((64, 64), seed) for seed in range(4))
TRUTH = {
    "color": COLOUR,
    "normal": NORMAL,
    "height": HEIGHT,
    "roughness": ROUGH,
    "occlusion": SHADE,
    "metallic": METAL,
    "opacity": SHAPE,
    "emission": COLOUR[::-1],
}
ZERO = 0 * ROUGH


def read(files, **options):
    pictures = {name + ".png": np.dstack(parts) for name, parts in files.items()}
    return Material.read(
        {n: texcore.files.encode_picture(n, p) for n, p in pictures.items()}, **options
    )


SETS = {
    "Khronos": {
        "Helmet_baseColor": [COLOUR],
        "Helmet_roughnessMetallic": [ZERO, ROUGH, METAL],
        "Helmet_emissive": [COLOUR[::-1]],
    },
    "Khronos, lower case": {"a_basecolor": [COLOUR], "a_metallicroughness": [ZERO, ROUGH, METAL]},
    "Substance, Unreal": {
        "Rock_BaseColor_ACES - ACEScg.1001": [COLOUR],
        "Rock_OcclusionRoughnessMetallic_Utility - Raw.1001": [SHADE, ROUGH, METAL],
    },
    "Substance, Unity": {
        "Rock_AlbedoTransparency": [COLOUR, SHAPE],
        "Rock_MetallicSmoothness": [METAL, METAL, METAL, 255 - ROUGH],
    },
    "Material Maker": {
        "plate_albedo": [COLOUR],
        "plate_metal_smoothness": [METAL, ZERO, ZERO, 255 - ROUGH],
        "plate_depth": [255 - HEIGHT],
    },
    "Terrain3D": {"cliff_alb_ht": [COLOUR, HEIGHT], "cliff_nrm_rgh": [NORMAL, ROUGH]},
    "Fab": {
        "T_Fern_4K_B-O": [COLOUR, SHAPE],
        "T_Fern_4K_N": [NORMAL],
        "T_Fern_4K_ORT": [SHADE, ROUGH, METAL],
    },
    "Poliigon": {
        "Leaf001_ALPHAMASKED_2K": [COLOUR, SHAPE],
        "Leaf001_COL_VAR1_2K": [COLOUR],
        "Leaf001_COL_VAR2_2K": [255 - COLOUR],
        "Leaf001_GLOSS_2K": [255 - ROUGH],
    },
    "Poliigon, metal": {
        "Steel_COL_2K_METALNESS": [COLOUR],
        "Steel_METALNESS_2K_METALNESS": [METAL],
        "Steel_ROUGHNESS_2K_METALNESS": [ROUGH],
    },
    "a metal by name": {"Metal_Color": [COLOUR], "Metal_Roughness": [ROUGH]},
    "in the order named": {"a_color": [COLOUR], "a_roughness_metallic_ao": [ROUGH, METAL, SHADE]},
    "one channel in use": {
        "a_color": [COLOUR],
        "a_metallic": [METAL, ZERO, ZERO],
        "a_opacity": [ZERO, ZERO, ZERO, SHAPE],
    },
    "roles as folders": {
        "Albedo/rock": [COLOUR],
        "Normal/rock": [NORMAL],
        "Roughness/rock": [ROUGH],
    },
}
EXPECTED = {
    "Khronos": "roughness metallic emission",
    "Khronos, lower case": "roughness metallic",
    "Substance, Unreal": "roughness occlusion metallic",
    "Substance, Unity": "roughness metallic opacity",
    "Material Maker": "height roughness metallic",
    "Terrain3D": "normal height roughness",
    "Fab": "normal roughness occlusion opacity",
    "Poliigon": "roughness opacity",
    "Poliigon, metal": "roughness metallic",
    "a metal by name": "roughness",
    "in the order named": "roughness occlusion metallic",
    "one channel in use": "metallic opacity",
    "roles as folders": "normal roughness",
}


@pytest.mark.parametrize("vendor", SETS)
def test_a_set_reads_as_its_maker_meant(vendor, recwarn):
    maps = read(SETS[vendor]).maps
    assert list(maps) == ["color", *EXPECTED[vendor].split()]
    for role, image in maps.items():
        assert_array_equal(image, TRUTH[role], role)
    assert not recwarn


@pytest.mark.parametrize(
    "parts",
    [
        [ZERO + 255, NORMAL[..., 1], NORMAL[..., 1], NORMAL[..., 0]],
        [NORMAL[..., :2], ZERO],
        [NORMAL[..., :2], SHADE // 2],
    ],
    ids=["x in alpha", "no z", "another map in blue"],
)
def test_a_normal_is_rebuilt(parts):
    normal = read({"a_color": [COLOUR], "a_normal": parts}).maps["normal"]
    assert np.abs(normal - NORMAL.astype(int)).mean() < 1


@pytest.mark.parametrize(("name", "image"), [("a_height", 255 - HEIGHT), ("a_depth", HEIGHT)])
def test_the_normals_overrule_the_name_of_a_height(name, image):
    with pytest.warns(UserWarning, match="as the normals show"):
        maps = read({"a_color": [COLOUR], "a_normal": [NORMAL], name: [image]}).maps
    assert_array_equal(maps["height"], HEIGHT)
    assert_array_equal(maps["normal"], NORMAL)


def test_a_packed_name_on_a_grey_picture_is_a_question():
    with pytest.warns(UserWarning, match=r"roughness=a_orm\.png:g"):
        assert list(read({"a_color": [COLOUR], "a_orm": [ROUGH]}).maps) == ["color"]


def test_a_role_can_name_a_channel():
    files = {"a_color": [COLOUR, HEIGHT], "spec": [ZERO, 255 - ROUGH, METAL]}
    maps = read(files, roles={"height": "a_color.png:a", "roughness": "spec.png:g:invert"}).maps
    assert list(maps) == ["color", "height", "roughness"]
    assert_array_equal(maps["height"], HEIGHT)
    assert_array_equal(maps["roughness"], ROUGH)
    with pytest.raises(ValueError, match="has no alpha"):
        read(files, roles={"height": "spec.png:a"})


@pytest.mark.parametrize("roles", [tuple(TRUTH), ("color", "roughness")], ids=["all", "few"])
@pytest.mark.parametrize("target", ["out", "out.zip"])
@pytest.mark.parametrize(
    "how",
    [
        *({"layout": name} for name in ENGINE_LAYOUTS),
        {
            "pack": {
                "ORH": "occlusion,roughness,depth",
                "N": "normal-dx,smoothness",
                "X": "1,metallic",
            }
        },
    ],
    ids=str,
)
def test_what_is_written_reads_back_the_same(how, target, roles, tmp_path):
    extras = {"specular": COLOUR[:, ::-1], "wetness": SHADE}
    Material({r: TRUTH[r] for r in roles}, extras=extras, width=2, depth=0.1, aspect=1.5).save(
        tmp_path / target, **how
    )
    back = Material.read(tmp_path / target)
    assert (list(back.maps), back.width, back.depth, back.aspect) == (list(roles), 2, 0.1, 1.5)
    for role, image in (back.maps | back.extras).items():
        assert_array_equal(image, (TRUTH | extras)[role], role)
    assert back.extras.keys() == extras.keys()


@pytest.mark.parametrize("folder", sorted(SAVED.glob("material-*")), ids=lambda path: path.name)
def test_folders_of_every_release_open_whole(folder):
    ramp, maps = (
        np.uint8(np.add.outer(20 * np.arange(8), 10 * np.arange(8))),
        Material.read(folder).maps,
    )
    assert list(maps) == list(TRUTH)[:-1]
    assert tuple(maps["normal"][0, 0]) == (140, 110, 250)
    for role, wanted in {
        "roughness": 255 - ramp,
        "metallic": ramp // 2,
        "opacity": ramp + 40,
    }.items():
        assert_array_equal(maps[role], wanted)


def test_other_maps_are_arranged_alike_and_each_keeps_its_resolution():
    fine = blobs((128, 128, 3), 5)
    files = {
        "a_color": [COLOUR],
        "a_cavity": [COLOUR[..., 0]],
        "a_wet": [fine],
        "a_preview": [COLOUR],
    }
    material = read(files)
    assert_array_equal(material.tile(rng=0).extras["wet"].shape, (128, 128, 3))
    grown = material.tile((96, 96), rng=0)
    assert {name: each.shape[0] for name, each in grown.extras.items()} == {
        "cavity": 96,
        "wet": 192,
    }
    assert (
        np.corrcoef(grown.extras["cavity"].ravel(), grown.maps["color"][..., 0].ravel())[0, 1]
        > 0.99
    )
    doubled = Material({"color": COLOUR}, extras={"big": COLOUR.repeat(2, 0).repeat(2, 1)}).tile(
        (96, 96), rng=0
    )
    assert np.abs(doubled.extras["big"][::2, ::2] - 1.0 * doubled.maps["color"]).mean() < 3


def test_true_proportions_reach_every_export(tmp_path):
    pygltflib = pytest.importorskip("pygltflib")
    material = Material.from_photo(blobs((60, 90)), power_of_two=True, rng=0)
    assert (material.maps["color"].shape, material.aspect) == ((64, 64), 1.5)
    material.save(tmp_path / "m", layout="godot")
    material.save(tmp_path / "m.glb")
    assert "uv1_scale = Vector3(1.000000, 1.500000, 1)" in (tmp_path / "m/m.tres").read_text()
    assert 'value="1, 1.5"' in (tmp_path / "m/m.mtlx").read_text()
    width, height, _ = pygltflib.GLTF2().load(tmp_path / "m.glb").accessors[0].max
    assert width / height == pytest.approx(1.5)
    assert material.preview().shape[:2] == (86, 128)


def test_unreals_colour_has_eight_bits_and_levels_in_floats_are_noticed(tmp_path):
    Material({"color": COLOUR * np.uint16(257)}).save(tmp_path / "m", layout="unreal")
    assert_array_equal(texcore.imread(tmp_path / "m/m_color.png"), COLOUR)
    with pytest.warns(UserWarning, match="white is taken to be 255"):
        assert_array_equal(Material({"color": np.float32(COLOUR)}).maps["color"], COLOUR)


def test_names_in_a_zip_without_the_flag_for_utf8():
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("XX_color.png", texcore.files.encode_picture("a.png", COLOUR))
    assert (
        Material.read(content.getvalue().replace(b"XX_", "é_".encode())).roles["color"]
        == "é_color.png"
    )


def test_the_flags_and_a_second_run_into_the_sets_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Material({"color": COLOUR, "height": HEIGHT}, "rock").save("rock")
    os.remove("rock/rock.mtlx")
    for seed in "12":
        assert not succeed(
            "material", "rock", "-o", "rock/big", "--pack", "H=color,depth", "--seed", seed
        ).err
    assert texcore.imread("rock/big/rock_H.png").shape[2] == 4
    assert "four channels" in refuse("material", "rock", "-o", "x", "--pack", "A=color,normal")
    assert "cannot hold 'shine'" in refuse("material", "rock", "-o", "x", "--pack", "A=shine")


def test_a_batch_keeps_a_file_that_it_did_not_write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texcore.imwrite("a.png", COLOUR)
    os.mkdir("out")
    Path("out/a.png").write_text("mine")
    with warnings.catch_warnings(action="always"):
        assert "a.png.bak" in succeed("batch", "quilt", "a.png", "-o", "out", "--workers", "1").err
    assert Path("out/a.png.bak").read_text() == "mine"


STOPPED = """
import os, signal, sys, numpy, texcore
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits these ignored
signal.signal(signal.SIGHUP, signal.SIG_DFL)
material, left = texcore.Material({"color": numpy.full((4, 4), 99, "u1")}, "m"), [int(sys.argv[2])]
def hook(event, arguments):
    if event == "os.rename" and "__pycache__" not in str(arguments[0]):
        left[0] -= 1
        if left[0] == 0:
            os.kill(os.getpid(), getattr(signal, sys.argv[1]))
sys.addaudithook(hook)
material.save("out")
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")
@pytest.mark.parametrize(("name", "rename"), [("SIGTERM", 4), ("SIGHUP", 7), ("SIGINT", 5)])
def test_a_signal_leaves_a_folder_wholly_old_or_wholly_new(name, rename, tmp_path):
    def content(folder):
        return {path.name: path.read_bytes() for path in (tmp_path / folder).iterdir()}

    for folder, grey in (("out", 9), ("old", 9), ("new", 99)):
        Material({"color": np.full((4, 4), grey, "u1")}, "m").save(tmp_path / folder)
    ended = subprocess.run(
        [sys.executable, "-c", STOPPED, name, str(rename)], cwd=tmp_path, capture_output=True
    )
    assert ended.returncode == -getattr(signal, name)
    assert content("out") in (content("old"), content("new"))


def test_the_memory_guard_counts_every_map_and_follows_a_containers_limit(tmp_path, monkeypatch):
    material = Material(
        {role: np.tile(TRUTH[role], (8, 8, 1)[: TRUTH[role].ndim]) for role in TRUTH}
    )
    monkeypatch.setenv("TEXCORE_MEMORY_GB", "0.009")
    with pytest.raises(ValueError, match="a material of"):
        material.tile()
    monkeypatch.delenv("TEXCORE_MEMORY_GB")
    (tmp_path / "jobs/one").mkdir(parents=True)
    (tmp_path / "jobs/one/memory.max").write_text("max")
    (tmp_path / "jobs/memory.max").write_text("3000000000")
    (tmp_path / "membership").write_text("0::/jobs/one\n")
    monkeypatch.setattr(container, "ROOT", tmp_path)
    monkeypatch.setattr(container, "MEMBERSHIP", tmp_path / "membership")
    assert 0 < memory.memory_limit() <= 3e9


def test_a_scans_dots_per_inch_reach_every_map(tmp_path):
    texcore.files.write_picture(tmp_path / "scan.png", COLOUR, dpi=(300, 300))
    Material.from_photo(tmp_path / "scan.png", scale=2, rng=0).save(tmp_path / "m")
    Material.read(tmp_path / "m").tile((200, 200), rng=0).save(tmp_path / "n")
    for name in ("m/scan_color.png", "m/scan_normal.png", "n/m_height.png"):
        assert texcore.files.read_picture(tmp_path / name).dpi == pytest.approx((600, 600), 0.02)


def test_a_photo_may_lack_what_its_mask_leaves_out():
    photo = np.float32(COLOUR / 255)
    photo[20:30, 20:30] = np.nan
    made = Material.from_photo(photo, sample_mask=np.isfinite(photo[..., 0]), rng=0)
    assert np.isfinite(made.maps["color"]).all()
    with pytest.raises(ValueError, match="NaN"):
        Material.from_photo(photo)


@pytest.mark.parametrize("command", ["quilt a.png -o b.png", "material a.png -o b.zip"])
def test_a_command_says_when_its_output_replaces_a_file(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texcore.imwrite("a.png", COLOUR)
    assert ["in place of" in succeed(*command.split()).out for _ in "12"] == [False, True]
