"""Maps estimated from a colour tile."""

import re
import warnings
from pathlib import Path

import numpy as np
import pytest
import skimage.data
from scipy import ndimage

import texcore
from commands import succeed

RED, PALE, DARK = (150, 70, 50), (200, 195, 185), (40, 35, 30)
GREY_AS_BRIGHT_AS_RED = (92, 92, 92)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def estimate_maps(color, **options):
    maps = texcore.Material.from_color(color, **options).maps
    return {role: values for role, values in maps.items() if role != "color"}


def wall(mortar=PALE, scale=1):
    """Bricks of uneven brightness, and where their joints are."""
    rng = np.random.default_rng(0)
    rows, cols = np.indices((128 * scale, 192 * scale)) // scale
    cols = (cols + rows // 16 % 2 * 16) % 192
    joints = (rows % 16 < 3) | (cols % 32 < 3)
    bricks = rng.uniform(0.85, 1.15, (8, 6, 1))[rows // 16, cols // 32] * RED
    color = np.where(joints[..., None], mortar, bricks) + rng.normal(0, 3, (*rows.shape, 3))
    return color.clip(0, 255).astype(np.uint8), joints


def blotches(shape):
    noise = ndimage.gaussian_filter(np.random.default_rng(1).normal(size=shape), 4, mode="wrap")
    return (0.5 + 0.1 * noise / noise.std()).astype(np.float32)


def correlation(a, b):
    return np.corrcoef(a.ravel(), b.ravel())[0, 1]


def tilts(normal):
    vectors = normal / 127.5 - 1
    return vectors[..., :2] / vectors[..., 2:]


@pytest.mark.parametrize("mortar", [PALE, DARK, GREY_AS_BRIGHT_AS_RED])
def test_joints_sink_and_are_dark_and_rough_whatever_their_colour(mortar):
    color, joints = wall(mortar)
    maps = estimate_maps(color)
    assert correlation(maps["height"], joints) < -0.7
    assert correlation(maps["occlusion"], joints) < -0.7
    assert correlation(maps["roughness"], joints) > 0.4


def test_pale_joints_sink_in_a_grey_photo():
    color, joints = wall()
    assert correlation(estimate_maps(color[..., 1])["height"], joints) < -0.7


def test_without_joints_bright_is_high():
    color = blotches((128, 128))
    assert correlation(estimate_maps(color)["height"], color) > 0.8


@pytest.mark.parametrize("mortar", [PALE, DARK])
@pytest.mark.parametrize(("invert", "sign"), [(False, 1), (True, -1)])
def test_invert_overrules_the_joints(mortar, invert, sign):
    color, _ = wall(mortar)
    assert sign * correlation(estimate_maps(color, invert=invert)["height"], color[..., 1]) > 0.8


@pytest.mark.parametrize("scale", [1, 4])
def test_normals_are_the_wrapped_opengl_gradient_of_the_height(scale):
    maps = estimate_maps(wall(scale=scale)[0])
    height = maps["height"].astype(float)
    down, across = (np.roll(height, -1, axis) - np.roll(height, 1, axis) for axis in (0, 1))
    wanted, found = np.stack([-across, down], axis=2), tilts(maps["normal"])
    depth = (wanted * found).sum() / (wanted**2).sum()
    assert depth > 0
    assert np.abs(found - depth * wanted).max() < 0.03
    assert len(np.unique(height)) > 2000


@pytest.mark.parametrize(
    ("axes", "along"), [("both", (1, 1)), ("horizontal", (0, 1)), ("vertical", (1, 0))]
)
@pytest.mark.parametrize("color", [wall()[0], blotches((256, 1024))], ids=["wall", "large"])
def test_maps_do_not_depend_on_where_the_tile_begins(color, axes, along):
    color = np.tile(color, (2, 1)) if color.ndim == 2 else color
    maps = estimate_maps(color, axes=axes)
    # A shift by whole strides of the network changes only the evidence for which way is up, and
    # would show any seam. Other shifts change the network's guess a little everywhere.
    for steps, measure in ((32, 64), np.max), ((38, 50), np.mean):
        shift = np.multiply(steps, along)
        moved = estimate_maps(np.roll(color, shift, (0, 1)), axes=axes)
        for role, values in maps.items():
            change = np.roll(values, shift, (0, 1)).astype(float) - moved[role]
            assert measure(np.abs(change)) <= 0.05 * np.iinfo(values.dtype).max, (role, steps)


def test_edges_that_do_not_meet_do_not_affect_each_other():
    color = np.full((200, 40), 0.2)
    color[100:] = 0.8
    assert np.abs(tilts(estimate_maps(color, axes="horizontal")["normal"])[0]).max() < 0.02
    assert np.abs(tilts(estimate_maps(color)["normal"])[0]).max() > 0.5


@pytest.mark.parametrize("relief", [0, 0.5, 2])
def test_relief_scales_the_slopes(relief):
    color, _ = wall()
    usual, scaled = (tilts(estimate_maps(color, relief=r)["normal"]) for r in (1, relief))
    # As angles, since 8 bits hold a steep slope only coarsely.
    assert np.degrees(np.abs(np.arctan(scaled) - np.arctan(relief * usual))).max() < 2


def test_a_reduced_tile_gets_the_same_shape_and_threads_change_nothing():
    color = wall(scale=8)[0][:, :1024]

    def reduced(image):
        return image.reshape(512, 2, 512, 2, -1).mean(axis=(1, 3))

    full, small = estimate_maps(color, threads=1), estimate_maps(reduced(color) / 255)
    assert correlation(reduced(full["height"]), small["height"]) > 0.95
    assert 0.7 < reduced(tilts(full["normal"])).std() / tilts(small["normal"]).std() < 1.4
    for role, values in estimate_maps(color, threads=3).items():
        assert np.array_equal(values, full[role])


def test_a_large_tile_keeps_detail_that_its_small_copy_lacks():
    color = np.random.default_rng(2).uniform(0.4, 0.6, (512, 2048))
    assert correlation(np.diff(estimate_maps(color)["height"].astype(float)), np.diff(color)) > 0.9


def test_depth_and_alpha_do_not_matter():
    color, _ = wall()
    wanted = estimate_maps(color)["height"].astype(float)
    for form in (color.astype(np.uint16) * 257, color / 255, np.dstack([color, color[..., 0]])):
        assert np.abs(estimate_maps(form)["height"] - wanted).mean() < 20


@pytest.mark.parametrize("shape", [(1, 1), (2, 5, 2), (1, 3000, 3), (40, 30, 4)])
@pytest.mark.parametrize("value", [0.0, 0.7, 1e300])
def test_a_flat_colour_is_a_flat_surface(shape, value):
    maps = estimate_maps(np.full(shape, value))
    assert {values.shape[:2] for values in maps.values()} == {shape[:2]}
    assert np.abs(tilts(maps["normal"])).max() < 0.005
    assert maps["occlusion"].min() == 255


@pytest.mark.parametrize(
    "option",
    [
        *({"relief": -1}, {"relief": np.nan}, {"invert": 1}, {"detail": 101}, {"metallic": 2}),
        *({"roughness": value} for value in (1.1, (0.6, 0.2), (0, 0.5, 1), "matt")),
        *({"exposure": np.inf}, {"width": 0}, {"depth": -1}),
    ],
    ids=str,
)
def test_bad_options_are_named_before_the_photo_is_read(option):
    for make in texcore.Material.from_color, texcore.Material.from_photo:
        with pytest.raises((TypeError, ValueError), match=next(iter(option))):
            make("no such photo.jpg", **option)


GRAVEL = skimage.data.gravel()


@pytest.mark.parametrize(
    ("side", "ways"), [(256, [(256, 1), (900, 1)]), (2048, [(512, None), (1800, None)])]
)
def test_slopes_do_not_depend_on_the_size_asked_for(side, ways):
    photo = ndimage.zoom(GRAVEL[:256, :256], side // 256, order=1)
    made = (texcore.Material.from_photo(photo, (n, n), scale=scale, rng=1) for n, scale in ways)
    small, large = (np.abs(tilts(material.maps["normal"])).mean() for material in made)
    assert large / small == pytest.approx(1, abs=0.2)


def test_detail_changes_the_grain_and_not_the_large_shapes():
    smooth, usual = (tilts(estimate_maps(GRAVEL, detail=d)["normal"])[..., 0] for d in (0, 1))
    large = [ndimage.gaussian_filter(slope, 4) for slope in (smooth, usual)]
    assert large[0].std() > 0.8 * large[1].std()
    assert np.diff(smooth).std() < 0.5 * np.diff(usual).std()


def test_roughness_fills_the_range_that_is_asked_for_and_a_metal_is_a_metal():
    maps = estimate_maps(GRAVEL, roughness=(0.1, 0.3), metallic=1)
    assert 25 <= maps["roughness"].min() < 36
    assert 66 < maps["roughness"].max() <= 77
    assert maps["metallic"].min() == 255
    assert np.unique(estimate_maps(GRAVEL, roughness=0.2)["roughness"]).tolist() == [51]


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32])
def test_exposure_scales_the_light_and_leaves_the_relief(dtype):
    white = 1 if dtype is np.float32 else np.iinfo(dtype).max
    color = (blotches((64, 64)) * 0.6 * white).astype(dtype)
    usual, bright = (texcore.Material.from_color(color, exposure=stops).maps for stops in (0, 1))
    gain = np.median(bright["color"] / color)
    assert gain == pytest.approx(2 if white == 1 else 1.41, abs=0.03)
    assert np.array_equal(usual["normal"], bright["normal"])


@pytest.mark.parametrize(("level", "word", "stops"), [(14, "darker", 3), (250, "brighter", -1)])
def test_a_colour_that_no_surface_has_is_doubted_until_it_is_exposed(level, word, stops):
    color = np.full((32, 32, 3), level, np.uint8)
    with pytest.warns(UserWarning, match=f"{word} .* exposure"):
        assert texcore.Material.from_color(color).doubts
    with warnings.catch_warnings(action="error"):
        assert not texcore.Material.from_color(color, exposure=stops).doubts


@pytest.mark.parametrize("size", [{}, {"width": 2}, {"width": 0.5, "depth": 0.01}, {"depth": 0.03}])
def test_the_normals_are_those_of_the_height_at_its_true_depth_in_every_export(size, tmp_path):
    texcore.Material.from_color(GRAVEL[:200], **size).save(tmp_path / "m", layout="godot")
    material = texcore.Material.read(tmp_path / "m")
    assert material.width == size.get("width")
    assert material.depth == size.get("depth", material.depth)
    metres = material.maps["height"] * (material.depth / 65535)
    slope = (np.roll(metres, 1, 1) - np.roll(metres, -1, 1)) / (2 * (material.width or 1) / 512)
    assert np.median(np.abs(tilts(material.maps["normal"])[..., 0] - slope)) < 0.01
    scale = re.search(r'"scale" type="float" value="(.+?)"', (tmp_path / "m/m.mtlx").read_text())
    assert float(scale[1]) == pytest.approx(material.depth)


def test_a_knot_stays_flat_where_a_shadow_as_dark_is_a_hollow():
    grain = 1 + 0.2 * ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(256, 256)), 1)
    distance = np.hypot(*(np.indices(grain.shape) - 128))
    spot = ndimage.gaussian_filter(1.0 * (distance < 9), 1.5)[..., None]
    wood, depths = np.array([200, 160, 110]), []
    for dark in (125, 65, 30), 0.47 * wood:
        color = np.uint8(grain[..., None] * (wood + spot * (dark - wood)))
        slopes = tilts(estimate_maps(color, invert=False)["normal"])
        depths.append(np.abs(slopes[np.abs(distance - 9) < 3]).mean())
    assert depths[0] < 0.4 * depths[1]


def test_a_close_call_on_which_way_is_up_is_doubted_and_invert_settles_it():
    noise = np.random.default_rng(0).normal(size=(192, 192))
    field = ndimage.gaussian_filter(noise, 2, mode="wrap")
    field /= field.std()
    colors = [np.uint8(np.clip(128 + 25 * field + k * field**2, 0, 255)) for k in range(-8, 16)]
    doubted = [color for color in colors if texcore.Material.from_color(color).doubts]
    assert 0 < len(doubted) < len(colors) / 2
    for color in colors[:9]:  # from dark pits to even blotches, bright is clearly high
        assert not texcore.Material.from_color(color).doubts
    with pytest.warns(UserWarning, match="upside down, set invert"):
        texcore.Material.from_color(doubted[0])
    assert not texcore.Material.from_color(doubted[0], invert=True).doubts


def test_the_command_and_a_batch_take_the_controls(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texcore.imwrite("in.png", GRAVEL[:96, :96])
    flags = "--roughness 0.1 0.4 --metallic 1 --detail 2 --exposure -1 --width 2 --depth 0.05"
    succeed("material", "in.png", "-o", "one", "--as-is", *flags.split())
    succeed("batch", "material", "in.png", "-o", "many", "--as-is", *flags.split())
    wanted = texcore.Material.from_color(
        "in.png", roughness=(0.1, 0.4), metallic=1, detail=2, exposure=-1, width=2, depth=0.05
    )
    for folder in Path("one"), Path("many/in"):
        found = texcore.Material.read(folder)
        assert (found.width, found.depth) == (2, 0.05)
        for role in "normal", "roughness", "metallic":
            assert np.array_equal(found.maps[role], wanted.maps[role])
    succeed("material", "one", "-o", "again", "--width", "3")
    assert texcore.Material.read("again").width == 3
