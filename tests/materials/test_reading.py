"""The pixels that `Material.read` gives, and the zips that it refuses."""

import io
import struct
import tracemalloc
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import texcore
from material_sets import encoded, surface, zipped
from texcore import Material
from texcore.materials import sources

MAPS = surface()
COLOR, NORMAL, ROUGH, AO, METAL = (
    MAPS[role] for role in ("color", "normal", "roughness", "occlusion", "metallic")
)
DIRECTX = np.dstack([NORMAL[..., 0], 255 - NORMAL[..., 1], NORMAL[..., 2]])


def read(options=None, **images):
    return Material.read(encoded({"color": COLOR} | images), **options or {})


@pytest.mark.parametrize(
    ("word", "planes"),
    [
        ("arm", [AO, ROUGH, METAL]),
        ("RMA", [ROUGH, METAL, AO]),
        ("MaskMap", [METAL, AO, 0 * AO, 255 - ROUGH]),
    ],
)
def test_packed_maps_are_split(word, planes):
    maps = read(**{word: np.dstack(planes)}).maps
    for role in ("roughness", "occlusion", "metallic"):
        assert_array_equal(maps[role], MAPS[role])


def test_maps_take_their_common_form():
    material = read(gloss=np.dstack([255 - ROUGH] * 3), mask=AO, bump=NORMAL)
    assert_array_equal(material.maps["roughness"], ROUGH)
    assert_array_equal(material.maps["opacity"], AO)
    assert list(material.maps) == ["color", "normal", "roughness", "opacity"]
    cut_out = read(color=np.dstack([COLOR, AO]), normal=NORMAL * np.uint8([1, 1, 0]))
    assert_array_equal(cut_out.maps["opacity"], AO)
    assert_array_equal(cut_out.maps["color"], COLOR)
    assert_allclose(cut_out.maps["normal"], NORMAL.astype(int), atol=2)


def test_float_files_hold_linear_colour_and_may_hold_signed_normals():
    images = {"diff": np.full((64, 64, 3), 0.214, "f4"), "nor": (DIRECTX / 127.5 - 1).astype("f4")}
    maps = Material.read(encoded(images, "{}.exr")).maps
    assert_allclose(maps["color"] / 65535, 0.5, atol=0.001)
    assert_allclose(maps["normal"], NORMAL / 255, atol=0.002)


@pytest.mark.parametrize("word", ["normal", "normal_gl", "normal_dx"])
@pytest.mark.parametrize("stored", [NORMAL, DIRECTX], ids=["opengl", "directx"])
def test_the_pixels_tell_the_convention(word, stored):
    assert_array_equal(read(**{word: stored}).maps["normal"], NORMAL)


def test_level_ridges_need_the_height_or_the_name():
    phase = np.linspace(0, 8 * np.pi, 64, endpoint=False)[:, None].repeat(64, 1)
    height, green = (np.uint8(128 + 60 * wave(phase)) for wave in (np.sin, np.cos))
    stored = np.dstack([0 * green + 128, 255 - green, 0 * green + 240])
    assert_array_equal(read(normal=stored, height=height).maps["normal"][..., 1], green)
    assert_array_equal(read(normal_dx=stored).maps["normal"][..., 1], green)
    assert "assumed" in read(normal=stored).report
    given = read({"normal_convention": "directx"}, normal=stored)
    assert_array_equal(given.maps["normal"][..., 1], green)


def test_any_role_can_be_overridden(tmp_path):
    texcore.imwrite(tmp_path / "other.png", METAL)
    roles = {"color": "wall_diffuse.png", "gloss": "wall_x.png", "ao": tmp_path / "other.png"}
    roles |= {"metallic": None}
    material = read({"roles": roles}, diffuse=NORMAL, x=AO, orm=COLOR)
    assert list(material.maps) == ["color", "roughness", "occlusion"]
    for made, expected in zip(material.maps.values(), (NORMAL, 255 - AO, METAL), strict=True):
        assert_array_equal(made, expected)
    assert "not used   wall_orm.png" in material.report
    one_channel = read({"roles": {"roughness": "wall_orm.png"}}, orm=COLOR, rough=AO)
    assert_array_equal(one_channel.maps["roughness"], COLOR[..., 1])
    with pytest.raises(OSError, match=r"nowhere\.png is neither"):
        read({"roles": {"height": "nowhere.png"}})


def test_no_colour_map():
    with pytest.raises(ValueError, match=r"no colour map.*wall_rough\.png"):
        Material.read(encoded({"rough": ROUGH, "ao": AO}))


def test_a_zip_is_read_in_memory(tmp_path, monkeypatch):
    (inner := tmp_path / "inner").mkdir()
    monkeypatch.chdir(inner)
    junk = {"__MACOSX/up/._wall_color.png": b"junk", "__MACOSX/wall_color.png": b"junk"}
    content = zipped(encoded(MAPS, "../up/wall_{}.png") | junk)
    for source in (content, io.BytesIO(content)):
        assert_array_equal(Material.read(source).maps["height"], MAPS["height"])
    assert list(tmp_path.rglob("*")) == [inner]


def declaring(content, size):
    """The zip, with another unpacked size in its last entry."""
    at = content.rindex(b"PK\x01\x02") + 24
    return content[:at] + struct.pack("<I", size) + content[at + 4 :]


def test_a_zip_past_the_limits_is_refused():
    many = zipped({f"{n}.txt": b"" for n in range(sources.MOST_FILES + 1)})
    long_list = zipped({f"{n}{'x' * 60000}": b"" for n in range(20)})
    for content in (many, long_list):
        with pytest.raises(ValueError, match="more than 1,000 files"):
            Material.read(content)
    with pytest.raises(ValueError, match=r"would unpack to 4\.2 GB"):
        Material.read(declaring(zipped(encoded({"color": COLOR})), 42 * 10**8))


@pytest.mark.parametrize("compression", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2])
def test_a_false_size_unpacks_no_more(compression):
    padded = encoded({"color": COLOR})["wall_color.png"] + bytes(20 * 2**20)
    content = declaring(zipped({"color.png": padded}, compression), 1000)
    tracemalloc.start()
    with pytest.raises(OSError, match=r"color\.png in the zip: .*(damaged|Deflate)"):
        Material.read(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5 * 2**20


def test_a_cut_zip_is_named(tmp_path):
    (path := tmp_path / "cut.zip").write_bytes(zipped(encoded(MAPS))[:-200])
    with pytest.raises(OSError, match=r"cut\.zip: it is not a zip file, or is cut short"):
        Material.read(path)


def test_a_metallic_map_may_hold_more():
    maps = read(Metallic=np.dstack([METAL, 0 * METAL, 0 * METAL, 255 - ROUGH])).maps
    assert_array_equal(maps["roughness"], ROUGH)
    assert_array_equal(maps["metallic"], METAL)
    assert "metallic" not in read(M=np.dstack([AO, ROUGH, METAL])).maps
    assert "metallic" in read(M=METAL).maps
