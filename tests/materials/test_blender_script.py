"""What the Blender script is told. `.ci/blender/scripts.py` renders it."""

import ast
import json
import zipfile

import numpy as np
import pytest

import texcore
from texcore import Material

GREY = np.random.default_rng(0).integers(100, 156, (32, 64), np.uint8)


def settings_of(path):
    nodes = ast.walk(ast.parse(path.read_bytes()))
    call = next(node for node in nodes if getattr(getattr(node, "func", 0), "attr", 0) == "loads")
    return json.loads(ast.literal_eval(call.args[0]))


def readings(layer):
    return {role: rest for texture in layer["textures"] for role, *rest in texture["roles"]}


def test_a_plain_material_has_its_true_size(tmp_path):
    material = Material({"color": GREY, "height": GREY}, "wall", width=4, depth=0.2)
    material.save(tmp_path)
    settings = settings_of(tmp_path / "wall_blender.py")
    assert (settings["tiling"], settings["repeats"]) == ([0.25, 0.5], 0)
    assert settings["layers"][0]["depth"] == pytest.approx(0.2)
    assert settings["layers"][0]["relief"] == pytest.approx([0.05, 0.1])
    material.save(tmp_path / "wall.zip")
    with zipfile.ZipFile(tmp_path / "wall.zip") as archive:
        assert "wall_blender.py" in archive.namelist()


def test_heights_that_are_lengths_are_brought_to_0_to_1(tmp_path):
    height = np.linspace(-3, 5, GREY.size, dtype=np.float32).reshape(GREY.shape)
    Material({"color": GREY, "height": height}, "wall").save(tmp_path)
    _, gain, offset = readings(settings_of(tmp_path / "wall_blender.py")["layers"][0])["height"]
    assert [-3 * gain + offset, 5 * gain + offset] == pytest.approx([0, 1])


def test_packed_and_inverted_channels_are_undone(tmp_path):
    normal = np.full((32, 64, 3), (128, 128, 255), np.uint8)
    material = Material({"color": GREY, "height": GREY, "roughness": GREY, "normal": normal}, "a")
    material.save(tmp_path, pack={"N": "normal-dx,smoothness", "C": "color,depth"})
    found = readings(settings_of(tmp_path / "a_blender.py")["layers"][0])
    assert found["height"] == found["roughness"] == ["a", -1, 1]
    assert found["normal"] == ["rgb", [2, -2, 0], [-1, 1, 0]]


def test_two_floors_name_their_own_files_as_text(tmp_path):
    name = "'); $settings é #"
    first = Material({"color": GREY, "height": GREY}, name, width=1, depth=0.1)
    second = Material({"color": GREY, "height": GREY}, width=2, depth=0.3)
    mask = np.eye(8, dtype=np.uint8) * 255
    floor = texcore.detile(first, 2, second=second, mask=mask, check=False, rng=1)
    names = floor.save(tmp_path)
    settings = settings_of(tmp_path / f"{name}_floor_blender.py")
    assert (settings["name"], settings["scale"]) == (f"{name}_floor", [0.5, 0.5])
    assert [layer["depth"] for layer in settings["layers"]] == pytest.approx([0.1, 0.3])
    files = {texture["file"] for layer in settings["layers"] for texture in layer["textures"]}
    files |= {settings["weights"], *(layer["offsets"] for layer in settings["layers"])}
    assert len(files) == 7
    assert files <= set(names)
