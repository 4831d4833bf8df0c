"""A material is written whole or not at all, and never over its input."""

import errno
import itertools
import os
import sys

import numpy as np
import pytest

from material_sets import save_material
from texcore.materials.export import folder
from texcore.materials.export.saving import check_destination

MAPS = dict.fromkeys(("color", "height"), np.full((4, 4), 9, np.uint8))


def content(root):
    return {path: path.is_file() and path.read_bytes() for path in root.rglob("*")}


@pytest.fixture
def used(tmp_path):
    (tmp_path / "used").mkdir()
    for name in ("notes.txt", "m_color.png", "m.mtlx"):
        (tmp_path / "used" / name).write_text(name)
    return tmp_path / "used"


def test_other_files_in_the_folder_stay(used):
    with pytest.warns(UserWarning, match="did not write"):
        names = save_material(MAPS, used, name="m")
    kept = ["m_color.png.bak", "m.mtlx.bak"]
    save_material({role: image + 1 for role, image in MAPS.items()}, used, name="m")  # its own
    assert {path.name for path in used.iterdir()} == {*names, "notes.txt", *kept}
    assert [(used / name).read_text() + ".bak" for name in kept] == kept
    assert (used / "m_color.png").read_bytes().startswith(b"\x89PNG")


def test_maps_left_from_an_earlier_save_get_a_warning(used):
    save_material(MAPS, used, name="m")
    with pytest.warns(UserWarning, match=r"still holds m_height\.png"):
        save_material({"color": MAPS["color"]}, used, name="m")


@pytest.mark.parametrize("failing", range(6))
def test_ctrl_c_after_any_move_restores_the_folder(used, monkeypatch, failing):
    before, replace, calls = content(used), os.replace, itertools.count()

    def interrupted(source, target):
        replace(source, target)
        if next(calls) == failing:
            raise KeyboardInterrupt

    monkeypatch.setattr(os, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        save_material(MAPS, used, name="m")
    assert content(used) == before


@pytest.mark.parametrize("target", ["used", "new"])
def test_a_full_disk_changes_nothing(used, tmp_path, monkeypatch, target):
    def filling(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = content(tmp_path)
    monkeypatch.setattr(folder, "materialx_document", filling)
    with pytest.raises(OSError, match=f"cannot write .*{target}: No space"):
        save_material(MAPS, tmp_path / target, name="m")
    assert content(tmp_path) == before


@pytest.mark.skipif(sys.platform == "win32", reason="links need privileges")
@pytest.mark.parametrize(
    ("target", "source"),
    [
        ("used", "used"),
        ("link", "used"),
        ("used", "link/m_color.png"),
        ("used", "links/albedo.png"),
        ("link.zip", "set.zip"),
    ],
)
def test_an_input_is_never_replaced(used, tmp_path, target, source):
    (tmp_path / "set.zip").write_text("zip")
    (tmp_path / "link.zip").symlink_to("set.zip")
    (tmp_path / "link").symlink_to(used)
    (tmp_path / "links").mkdir()
    (tmp_path / "links" / "albedo.png").symlink_to(used / "m_color.png")
    before = content(tmp_path)
    with pytest.raises(ValueError, match="same file as the input"):
        check_destination(tmp_path / target, "separate", [tmp_path / source], name="m")
    assert content(tmp_path) == before


@pytest.mark.parametrize(
    ("target", "layout", "message"),
    [
        ("new", "cryengine", "layout must be one of"),
        ("new.png", "separate", "a folder, a .zip or a .glb"),
        ("new.glb", "unreal", "its own packing"),
        ("missing/new", "separate", "does not exist"),
        ("used/notes.txt", "separate", "not a folder"),
        ("new.glb", "separate", "pip install"),
    ],
)
def test_refusals(used, tmp_path, monkeypatch, target, layout, message):
    monkeypatch.setitem(sys.modules, "pygltflib", None)
    with pytest.raises((ValueError, OSError, ImportError), match=message):
        check_destination(tmp_path / target, layout)


@pytest.mark.parametrize(
    ("name", "safe"),
    [("../a<b>\n", "_a_b__"), ("", "material"), ("nul", "_nul"), ("é" * 300, "é" * 100)],
    ids=["path", "empty", "device", "long"],
)
def test_any_name_makes_files_inside_the_folder(tmp_path, name, safe):
    save_material(MAPS, tmp_path / "out", name=name)
    assert (tmp_path / "out" / f"{safe}.mtlx").is_file()
