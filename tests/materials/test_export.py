"""What the exported files hold, as other libraries read them."""

import io
import json
import struct
import time
import zipfile

import numpy as np
import pytest
from PIL import Image, ImageCms

from material_sets import save_material
from texcore import Material, imread
from texcore.files import encode_picture
from texcore.files.colour_tags import ColourTags
from texcore.materials.export.layouts import ENGINE_LAYOUTS

DATA = ("height", "roughness", "occlusion", "metallic", "opacity")


@pytest.fixture
def maps():
    rng = np.random.default_rng(0)
    shapes = {"color": (12, 16, 3), "normal": (12, 16, 3), **dict.fromkeys(DATA, (12, 16))}
    return {role: rng.integers(0, 256, shape, np.uint8) for role, shape in shapes.items()}


def pixels(path):
    with Image.open(path) as image:
        return np.asarray(image)


def test_separate_maps_keep_their_values_and_only_colour_is_tagged(maps, tmp_path):
    maps["height"] = maps["height"] * np.uint16(251)
    names = save_material(maps, tmp_path, name="m")
    assert sorted(names) == sorted(path.name for path in tmp_path.iterdir())
    for role, image in maps.items():
        with Image.open(tmp_path / f"m_{role}.png") as file:
            np.testing.assert_array_equal(file, image)
            tags = file.info.keys() & {"srgb", "gamma", "icc_profile"}
            assert tags == ({"srgb"} if role == "color" else set())


def test_float_height_is_kept(maps, tmp_path):
    maps["height"] = maps["height"] / np.float32(7) - 3
    save_material(maps, tmp_path, name="m")
    np.testing.assert_array_equal(imread(tmp_path / "m_height.exr"), maps["height"])


def test_unreal_packing(maps, tmp_path):
    save_material(maps, tmp_path, name="m", layout="unreal")
    orm = np.dstack([maps["occlusion"], maps["roughness"], maps["metallic"]])
    np.testing.assert_array_equal(pixels(tmp_path / "m_orm.png"), orm)
    directx = maps["normal"] * [1, -1, 1] + [0, 255, 0]
    np.testing.assert_array_equal(pixels(tmp_path / "m_normal_dx.png"), directx)


def test_unity_packing(maps, tmp_path):
    save_material(maps, tmp_path, name="m", layout="unity")
    mask = np.dstack([maps["metallic"], maps["occlusion"], 255 - maps["roughness"]])
    np.testing.assert_array_equal(pixels(tmp_path / "m_mask.png")[..., [0, 1, 3]], mask)
    np.testing.assert_array_equal(pixels(tmp_path / "m_color.png")[..., 3], maps["opacity"])


def test_packing_mixed_sizes_and_depths_with_a_map_missing(maps, tmp_path):
    maps = {"color": maps["color"], "occlusion": maps["occlusion"]}
    maps["roughness"] = np.full((3, 4), 0.25, np.float16)
    save_material(maps, tmp_path, name="m", layout="unreal")
    orm = imread(tmp_path / "m_orm.png")
    np.testing.assert_array_equal(orm[..., 0], maps["occlusion"] * np.uint16(257))
    np.testing.assert_allclose(orm[..., 1:] - np.array([16384, 0]), 0, atol=1)


def evaluated(port, folder):
    """The pixels at a MaterialX input, worked out from the files that the graph names."""
    node = port.getConnectedNode()
    if node is None:
        return np.array(port.getValueString().split(","), float)
    if node.getCategory() == "image":
        return np.atleast_3d(pixels(folder / node.getInput("file").getValueString())) / 255
    at = {each.getName(): evaluated(each, folder) for each in node.getInputs()}
    return {
        "extract": lambda: at["in"][..., at["index"].astype(int)],
        "invert": lambda: 1 - at["in"],
        "multiply": lambda: at["in1"] * at["in2"],
        "add": lambda: at["in1"] + at["in2"],
        "convert": lambda: at["in"][..., :3],
        "normalmap": lambda: at["in"],
        "displacement": lambda: at["displacement"],
    }[node.getCategory()]()


@pytest.mark.parametrize("layout", ENGINE_LAYOUTS)
@pytest.mark.parametrize("opacity_in_alpha", [False, True])
def test_materialx_is_valid_and_leads_back_to_the_maps(maps, tmp_path, layout, opacity_in_alpha):
    mx = pytest.importorskip("MaterialX")
    given, name = dict(maps), "2 é & 'b'"
    if opacity_in_alpha:
        given["color"] = np.dstack([given["color"], given.pop("opacity")])
    save_material(given, tmp_path, name=name, layout=layout)
    document, library = mx.createDocument(), mx.createDocument()
    mx.readFromXmlString(document, (tmp_path / f"{name}.mtlx").read_text("utf-8"))
    mx.loadLibraries(mx.getDefaultDataLibraryFolders(), mx.getDefaultDataSearchPath(), library)
    document.importLibrary(library)
    assert document.validate() == (True, "")
    assert [node.getName() for node in document.getNodes() if not node.getNodeDef()] == []

    (material,) = document.getMaterialNodes()
    assert material.getAttribute("uiname") == name
    surface = material.getConnectedNode("surfaceshader")
    ports = {
        "color": surface.getInput("base_color"),
        "normal": surface.getInput("normal"),
        "roughness": surface.getInput("specular_roughness"),
        "metallic": surface.getInput("metalness"),
        "opacity": surface.getInput("opacity"),
        "height": material.getInput("displacementshader"),
    }
    for role, port in ports.items():
        np.testing.assert_allclose(evaluated(port, tmp_path).squeeze() * 255, maps[role], atol=1e-6)
    colour = document.getNode("alb_ht_map" if layout == "terrain3d" else "color_map")
    assert colour.getInput("file").getColorSpace() == "srgb_texture"


def glb(maps, folder):
    pytest.importorskip("pygltflib")
    save_material(maps, folder / "m.glb", name="m")
    data = (folder / "m.glb").read_bytes()
    magic, version, length, text_length = struct.unpack_from("<4sIII", data)
    assert (magic, version, length, text_length % 4) == (b"glTF", 2, len(data), 0)
    document = json.loads(data[20 : 20 + text_length])

    def texture(reference):
        image = document["images"][document["textures"][reference["index"]]["source"]]
        view = document["bufferViews"][image["bufferView"]]
        return pixels(io.BytesIO(data[28 + text_length + view["byteOffset"] :]))

    return document["materials"][0], texture


def test_glb_packing(maps, tmp_path):
    material, texture = glb(maps, tmp_path)
    surface = material["pbrMetallicRoughness"]
    colour = np.dstack([maps["color"], maps["opacity"]])
    orm = np.dstack([maps["occlusion"], maps["roughness"], maps["metallic"]])
    np.testing.assert_array_equal(texture(surface["baseColorTexture"]), colour)
    np.testing.assert_array_equal(texture(surface["metallicRoughnessTexture"]), orm)
    np.testing.assert_array_equal(texture(material["occlusionTexture"]), orm)
    np.testing.assert_array_equal(texture(material["normalTexture"]), maps["normal"])
    assert (surface["metallicFactor"], material["alphaMode"]) == (1, "BLEND")


def test_glb_of_colour_alone_is_opaque_and_no_metal(maps, tmp_path):
    material, _ = glb({"color": maps["height"]}, tmp_path)
    assert material["pbrMetallicRoughness"]["metallicFactor"] == 0
    assert material["alphaMode"] == "OPAQUE"


def test_glb_of_a_cut_out_is_masked(maps, tmp_path):
    maps["opacity"] = maps["opacity"] > 128
    assert glb(maps, tmp_path)[0]["alphaMode"] == "MASK"


def test_a_zip_holds_the_folders_files_and_no_date(maps, tmp_path):
    maps["height"] = maps["height"] / np.float32(255)
    names = save_material(maps, tmp_path / "m", name="m")
    save_material(maps, tmp_path / "m.zip", name="m")
    with zipfile.ZipFile(tmp_path / "m.zip") as archive:
        assert {member.date_time[0] for member in archive.infolist()} == {1980}
        content = {name: archive.read(name) for name in archive.namelist()}
    assert content == {name: (tmp_path / "m" / name).read_bytes() for name in names}
    assert time.strftime("%Y:").encode() not in content["m_height.exr"]


def display_p3_profile():
    profile = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    colorants = {
        b"rXYZ": (0.5151, 0.2412, -0.0011),
        b"gXYZ": (0.2920, 0.6922, 0.0419),
        b"bXYZ": (0.1571, 0.0666, 0.7841),
    }
    for tag, xyz in colorants.items():
        (offset,) = struct.unpack_from(">I", profile, profile.index(tag) + 4)
        struct.pack_into(">3i", profile, offset + 8, *(round(value * 65536) for value in xyz))
    return bytes(profile)


@pytest.mark.parametrize("scale", [np.uint8(1), np.uint16(257)])
@pytest.mark.parametrize(
    "tags",
    [
        ColourTags(display_p3_profile()),
        ColourTags(cicp=bytes([12, 13, 0, 1])),
        ColourTags(chromaticities=(0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.3127, 0.329)),
    ],
    ids=["icc", "cicp", "chromaticities"],
)
def test_display_p3_becomes_srgb(tags, scale, tmp_path):
    colour = np.full((2, 2, 3), (200, 100, 50), np.uint8) * scale
    Material.read({"a_color.png": encode_picture("a.png", colour, tags)}).save(tmp_path / "m")
    np.testing.assert_allclose(
        imread(tmp_path / "m/m_color.png")[0, 0] / scale, (215, 93, 31), atol=1
    )


@pytest.mark.parametrize("role", ["normal", "height"])
def test_the_preview_lights_a_bump_from_the_upper_left(role):
    down, right = np.indices((32, 32)) / 16 - 1
    bump = np.exp(-6 * (down**2 + right**2))
    shape = {"height": bump, "normal": np.dstack([right * bump, -down * bump, 0 * bump + 1])}
    shown = Material({"color": np.full((32, 32), 128, np.uint8), role: shape[role]}).preview()[
        ..., 1
    ]
    assert shown[11, 16] > shown[0, 0] > shown[21, 16]
    assert shown[16, 11] > shown[0, 0] > shown[16, 21]
    assert abs(int(shown[0, 0]) - 128) < 10


def test_the_preview_is_bounded_and_repeats(maps):
    shown = Material({**maps, "color": np.zeros((3, 2000), np.uint16)}).preview()
    assert (shown.shape, shown.dtype) == ((2, 1024, 3), np.uint8)
    np.testing.assert_array_equal(shown[:, :512], shown[:, 512:])
