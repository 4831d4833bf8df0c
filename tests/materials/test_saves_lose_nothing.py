"""A save keeps the user's work, and leaves a folder that reads back as what was saved."""

import os
import shutil
import signal
import unicodedata
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import OpenImageIO
import pytest
from numpy.testing import assert_array_equal

import texcore
from texcore.materials.export import saving
from textures import noise


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def material(seed, name="wall", roles=("color", "height", "roughness"), **more):
    rng = np.random.default_rng(seed)
    return texcore.Material({r: rng.integers(0, 256, (32, 32), "u1") for r in roles}, name, **more)


def test_a_folder_that_appears_during_the_save_keeps_its_files(monkeypatch):
    write = saving.write_folder

    def overtaken(*arguments):
        monkeypatch.setattr(saving, "write_folder", write)
        material(1, "moss").save("out")
        return write(*arguments)

    monkeypatch.setattr(saving, "write_folder", overtaken)
    material(2).save("out")
    assert {"moss_color.png", "wall_color.png"} <= set(os.listdir("out"))
    assert os.listdir() == ["out"]


@pytest.mark.filterwarnings("error")
def test_only_an_edited_document_is_kept():
    material(1).save("out")
    material(2).save("out")
    document = Path("out/wall.mtlx")
    document.write_bytes(edited := document.read_bytes().replace(b'value="1.0"', b'value="0.4"'))
    with pytest.warns(UserWarning, match=r"kept as wall\.mtlx\.bak"):
        material(3).save("out")
    assert Path("out/wall.mtlx.bak").read_bytes() == edited


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege")
def test_a_link_is_written_through_and_what_it_named_is_kept_if_it_was_not_ours():
    material(1).save("out")
    os.rename("out/wall_color.png", "game.png")
    os.symlink("../game.png", "out/wall_color.png")
    material(2).save("out")
    assert os.path.islink("out/wall_color.png")
    assert_array_equal(texcore.imread("game.png")[..., 0], material(2).maps["color"])
    texcore.imwrite("game.png", painted := noise((8, 8)))
    with pytest.warns(UserWarning, match=r"kept as game\.png\.bak"):
        material(3).save("out")
    assert_array_equal(texcore.imread("game.png.bak"), painted)


def test_files_of_an_earlier_save_are_named_every_time_and_never_read_as_maps():
    floor = texcore.detile(material(1), 2, rng=1)
    floor.save("out", pack={"HR": "height,roughness"}, layout="unreal")
    for _ in range(2):
        with pytest.warns(UserWarning, match=r"still holds .*wall_HR\.png.*wall_offsets\.png"):
            material(2, roles=["color"]).save("out")
        back = texcore.Material.read("out")
        assert (list(back.maps), back.extras) == (["color"], {})


@pytest.mark.parametrize("name", ["offsets", "Offsets", "offset", "floor_preview"])
@pytest.mark.parametrize("is_extra", [False, True])
def test_a_map_may_have_the_name_of_a_floors_own_file(name, is_extra):
    source = material(1, extras={name: noise((32, 32))} if is_extra else None)
    pack = None if is_extra else {name: "height,roughness"}
    names = texcore.detile(source, 2, rng=1).save("out", pack=pack)
    assert len({each.lower() for each in names}) == len(names)
    back = texcore.Material.read("out")
    assert_array_equal(
        back.extras[name] if is_extra else back.maps["height"],
        source.extras.get(name, source.maps["height"]),
    )
    nodes = [node.get("name") for node in ElementTree.parse("out/wall_floor.mtlx").getroot()]
    assert len(set(nodes)) == len(nodes)


def test_ctrl_c_while_a_zips_drafts_are_removed_leaves_none(monkeypatch):
    remove = shutil.rmtree

    def interrupted(*arguments, **keywords):
        signal.raise_signal(signal.SIGINT)
        remove(*arguments, **keywords)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    monkeypatch.setattr(shutil, "rmtree", interrupted)
    with pytest.raises(KeyboardInterrupt):
        material(1).save("out.zip")
    signal.signal(signal.SIGINT, before)
    assert os.listdir() == []


@pytest.mark.parametrize("saved", ["NFC", "NFD"])
@pytest.mark.parametrize("listed", ["NFC", "NFD"])
def test_accents_are_the_same_however_they_are_spelt(saved, listed):
    material(1, unicodedata.normalize(saved, "pav\u00e9"), width=2).save("a.zip", layout="unreal")
    with zipfile.ZipFile("a.zip") as archive:
        files = {unicodedata.normalize(listed, n): archive.read(n) for n in archive.namelist()}
    for back in map(texcore.Material.read, ("a.zip", files)):
        assert (back.width, list(back.maps)) == (2, ["color", "height", "roughness"])


@pytest.mark.parametrize("role", ["color", "emission"])
def test_an_exr_colour_is_divided_by_its_alpha(role):
    os.mkdir("set")
    alpha = np.tile(np.float32([1, 0.25]), (4, 2))
    texcore.imwrite(
        "set/leaf_diffuse.png" if role == "emission" else "set/leaf_ao.png", noise((4, 4))
    )
    OpenImageIO.ImageBuf(np.dstack([0.5 * alpha] * 3 + [alpha])).write(f"set/leaf_{role}.exr")
    assert np.abs(texcore.Material.read("set").maps[role] / 257 - 187.5).max() < 1


def test_a_tile_that_holds_much_of_the_surface_is_refused_before_any_work(monkeypatch):
    monkeypatch.setenv("TEXCORE_MEMORY_GB", "0.25")
    with pytest.raises(ValueError, match=r"a material of 384 wide by 384 high needs about 0\.4"):
        texcore.Material.from_photo(noise((512, 512)), (384, 384), scale=0.25, progress=pytest.fail)


def test_resized_gives_maps_that_stack():
    maps = {"color": noise((32, 48, 3)), "height": noise((64, 96)), "roughness": noise((16, 24))}
    tiled = texcore.Material(maps).resized().tile((40, 40), rng=1)
    assert np.dstack(list(tiled.maps.values())).shape == (40, 40, 5)
    assert texcore.Material(maps).resized((20, 20)).aspect == 1.5
