"""The page, in a real browser."""

import shlex
import zipfile

import numpy as np
import pytest

import texcore
from material_sets import encoded, surface, zipped
from photos import gravel, lit, photographed
from studios import User, count_of, download_as_the_command_does, pixels, start_with
from texcore.files import encode_picture
from textures import box_mask, brick_wall

pytestmark = pytest.mark.xdist_group("browser")

GRAVEL = lit(gravel(320)[:256])
SMALL = GRAVEL[:96, :112]
RED, BLUE = (250, 20, 20), (20, 20, 250)


def test_from_a_photo_to_every_download(user, tmp_path):
    wall = lit(photographed(brick_wall((720, 896), brick=(18, 44)), (300, 400), tilt=(0.2, 0)))
    start_with(user, tmp_path, wall)
    user.wait_for_text(".message", "undid the perspective")
    assert user.page.locator(".lattice").count() > 10
    assert pixels(user.page.locator(".repeats").screenshot()).std() > 15

    user.slide("Relief", 0.7)
    user.wait_for_text(".slider", "210%")
    tile = download_as_the_command_does(user, tmp_path)
    assert np.array_equal(pixels(tile.read_bytes()), pixels(user.picture()))
    for kind, last in ("Unreal", "in_orm.png"), (".glb", None):
        user.click(kind)
        user.wait_for_text(".command", kind.split()[0].lower())
        assert "--relief 2.1" in user.command()
        download = download_as_the_command_does(user, tmp_path)
        assert last in zipfile.ZipFile(download).namelist() if last else download.suffix == ".glb"


def test_a_zip_is_lit_as_its_normals_say_and_can_be_turned(user, tmp_path):
    user.look_at_the_lit_surface()
    down, right = (np.indices((128, 128)) + 0.5) / 64 - 1
    x, y = right * (np.hypot(down, right) < 0.8), -down * (np.hypot(down, right) < 0.8)
    dome = np.uint8(127.5 + 127 * np.dstack([x, y, np.sqrt(1 - x * x - y * y)]))
    maps = {"color": np.full((128, 128, 3), 160, np.uint8), "normal_gl": dome}
    with user.awaiting_a_new_picture():
        user.open("dome.zip", zipped(encoded(maps)))
    user.page.locator(".surface[data-shown]").wait_for()
    canvas = user.page.locator(".surface")
    before = pixels(canvas.screenshot()).mean(axis=2)
    # Four domes meet at the centre. The light is to the upper left, so it falls on the fourth.
    (row, col), reach = np.array(before.shape) // 2, min(before.shape) // 5
    around = before[row - reach : row + reach, col - reach : col + reach]
    (first, second), (third, fourth) = around.reshape(2, reach, 2, reach).mean(axis=(1, 3))
    assert fourth > max(second, third) + 3
    assert first < min(second, third) - 3
    user.drag((0.5, 0.5), (0.7, 0.5), over=".surface")
    assert np.abs(pixels(canvas.screenshot()).mean(axis=2) - before).mean() > 3


def test_a_zip_grows_to_the_size_chosen(user, tmp_path):
    (tmp_path / "wall.zip").write_bytes(content := zipped(encoded(surface(128))))
    with user.awaiting_a_new_picture():
        user.drop("wall.zip", content)
    with user.awaiting_a_new_picture():
        user.choose("Size", "512 \u00d7 512")
    assert texcore.imread(user.download(tmp_path)).shape[:2] == (512, 512)
    user.click("Blender")
    user.wait_for_text(".command", "separate")
    grown = texcore.Material.read(download_as_the_command_does(user, tmp_path))
    assert grown.maps["height"].shape == (512, 512)


def test_maps_that_are_chosen_together_are_one_set(user, tmp_path):
    maps = surface(64)
    files = {
        f"old wall_{role}.png": encode_picture("a.png", maps[role]) for role in ("color", "height")
    }
    files["old wall_roughness.png"] = encode_picture(
        "a.png", np.full((64, 64, 3), RED, np.uint8) - gravel(64) // 16
    )
    with user.awaiting_a_new_picture():
        user.open_together(files)
    user.wait_for_text(".message", "height")
    warning = user.page.locator(".doubt", has_text="old wall_roughness.png is in colour")
    assert warning.text_content().endswith("taken as the roughness.")
    user.click("Blender")
    user.wait_for_text(".command", "separate")
    material = texcore.Material.read(download_as_the_command_does(user, tmp_path, "old wall.zip"))
    assert {"color", "height", "roughness"} <= material.maps.keys()


def test_the_brush_keeps_and_leaves_out_and_can_be_undone(user, tmp_path):
    photo = GRAVEL.copy()
    photo[box_mask(photo.shape, (115, 141), (99, 125))] = RED
    start_with(user, tmp_path, photo)
    assert count_of(RED, user.picture()) == 0
    assert user.page.locator(".blemishes").count() == 1

    over_it = [(x, y) for y in (0.42, 0.47, 0.52, 0.58) for x in (0.28, 0.42)]
    over_it = [(0.42, 0.42), *over_it, (0.28, 0.58), (0.28, 0.42)]
    for tool, is_kept in ("Keep", True), ("Leave out", False):
        user.click(tool)
        user.page.locator(".brushing").wait_for()
        with user.awaiting_a_new_picture():
            user.drag(*over_it)
        assert (count_of(RED, user.picture()) > 500) == is_kept
    download_as_the_command_does(user, tmp_path, "in-use.png", "in-keep.png")
    used = texcore.imread("in-use.png")
    assert not used[128, 112]
    assert used[128, 208]

    with user.awaiting_a_new_picture():
        user.click("Undo")
    assert count_of(RED, user.picture()) > 500
    with user.awaiting_a_new_picture():
        user.page.keyboard.press("Control+z")
    assert "mask" not in user.command()

    with user.awaiting_a_new_picture():
        user.drag(*over_it)
    with user.awaiting_a_new_picture():
        user.click("Clear")
    with user.awaiting_a_new_picture():
        user.choose("Repeat", "Left to right")
    user.page.keyboard.press("Control+z")
    user.wait_for_text(".command", "--sample-mask")


def test_corners_are_dragged_and_crossed_ones_are_explained(user, tmp_path):
    start_with(user, tmp_path, GRAVEL)
    user.click("Corners")
    user.page.locator(".handle").first.wait_for()
    with user.awaiting_a_new_picture():
        user.drag((0.1, 0.1), (0.25, 0.25))
    words = shlex.split(user.command())
    corners = [word.split(",") for word in words[words.index("--corners") + 1 :][:4]]
    assert np.abs(np.array(corners, int) - [(80, 64), (288, 26), (288, 230), (32, 230)]).max() <= 1
    assert pixels(user.picture()).size < 0.7 * GRAVEL.size
    download_as_the_command_does(user, tmp_path)

    user.drag((0.25, 0.25), (0.97, 0.5))
    user.wait_for_text(".message.error", "Corners")
    with user.awaiting_a_new_picture():
        user.click("Automatic")
    assert "--corners" not in user.command()


def test_a_bad_file_or_a_reload_loses_no_work_and_names_stay_text(only_user, tmp_path):
    user = only_user
    name = "-a &amp; {{1+1}} `b` $(c) ${d} <i>:1? it's.png"
    start_with(user, tmp_path, SMALL, name)
    with user.awaiting_a_new_picture():
        user.click("Another variation")
    user.wait_for_text(".file", name)
    command, picture = user.command(), user.picture()
    download_as_the_command_does(user, tmp_path)

    user.open("<b>notes.txt", b"no picture")
    user.wait_for_text(".q-notification", "Cannot read <b>notes.txt")
    assert (user.command(), user.picture()) == (command, picture)
    user.page.reload()
    user.page.locator(".repeats[data-shown]").wait_for()
    assert (user.command(), user.picture()) == (command, picture)


def test_each_tab_keeps_its_own_work_and_a_download_outlives_a_change_of_view(only_user, tmp_path):
    user = only_user
    start_with(user, tmp_path, SMALL, "first.png")
    other = User(user.page.context.new_page())
    other.page.goto(user.page.url)
    other.wait_for_text(".file", "first.png")
    start_with(other, tmp_path, SMALL[::-1], "second.png")
    user.page.bring_to_front()
    user.click("Another variation")
    user.wait_for_text(".command", "--seed 2")
    for each, words in (user, "first.png"), (other, "second.png"):
        each.page.reload()
        each.wait_for_text(".command", words)

    with user.page.expect_download() as started:
        user.click("Download")
        user.page.get_by_role("tab", name="Grow and paint").click()
    assert started.value.suggested_filename == "first-tile.png"


def test_a_sample_is_offered_and_long_work_can_be_cancelled(user, tmp_path):
    with user.awaiting_a_new_picture():
        user.click("Gravel")
    download_as_the_command_does(user, tmp_path, "gravel.png")
    with user.awaiting_a_new_picture():
        user.page.get_by_role("tab", name="Grow and paint").click()
    user.choose("Size", "4096 \u00d7 4096")
    user.choose("Method", "Variational, from a quilt")
    user.wait_for_text(".command", "--start quilt")
    user.click("Download")
    user.wait_for_text(".busy", "full size")
    user.click("Cancel")
    user.wait_for_text(".message", "Cancelled")
    with user.awaiting_a_new_picture():
        user.choose("Method", "Random phase")
    user.page.locator(".busy").wait_for(state="hidden")
    assert pixels(user.picture()).shape == (1024, 1024, 3)


def test_a_layout_and_a_hole_are_painted(user, tmp_path):
    halves = np.where(box_mask((128, 160), (0, 128), (0, 60))[..., None], BLUE, RED)
    start_with(user, tmp_path, np.uint8(0.85 * halves + 0.15 * gravel(160)[:128]))
    with user.awaiting_a_new_picture():
        user.page.get_by_role("tab", name="Grow and paint").click()
    with user.awaiting_a_new_picture():
        user.choose("Size", "512 \u00d7 512")
    with user.awaiting_a_new_picture():
        user.click("Paint a layout")
    assert count_of(BLUE, user.picture()) < 200
    user.slide("Brush size", 0.9)
    user.page.locator(".brushing").hover()
    user.page.wait_for_function("document.querySelector('.cursor').getAttribute('r') > 100")
    with user.awaiting_a_new_picture():
        user.drag((0.02, 0.25), (0.98, 0.25))
    needed = "in-example.png", "in-labels.png", "in-layout.png"
    for content in (
        user.picture(),
        download_as_the_command_does(user, tmp_path, *needed).read_bytes(),
    ):
        blue = pixels(content)[..., 2].mean(axis=1)
        assert blue[len(blue) // 4] > 180 > 80 > blue[3 * len(blue) // 4]

    with user.awaiting_a_new_picture():
        user.click("Fill a hole")
    before = pixels(user.picture())
    with user.awaiting_a_new_picture():
        user.drag((0.7, 0.5), (0.72, 0.5))
    changed = (pixels(user.picture()) != before).any(axis=2)
    assert changed[54:74, 105:125].mean() > 0.5
    assert not changed[:, :80].any()
    download_as_the_command_does(user, tmp_path, "in-hole.png")
