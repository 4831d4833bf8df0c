"""The tools with which a person rescues a photo and finishes its material, in a real browser."""

import shlex

import numpy as np
import pytest

import texcore
from photos import gravel, lit
from studios import download_as_the_command_does, pixels, start_with
from texcore.files import encode_picture
from texcore.studio.workspace import MOST_OUTPUTS
from textures import brick_wall, noise

pytestmark = pytest.mark.xdist_group("browser")

GRAVEL = gravel(320)[:256]


def test_the_photo_zooms_and_pans_and_a_corner_is_magnified_onto_a_grid(user, tmp_path):
    wall = brick_wall((240, 336), brick=(24, 56))
    start_with(user, tmp_path, wall)
    user.type("Repeats across", 6)
    with user.awaiting_a_new_picture():
        user.type("Repeats down", 5)
    assert user.page.locator(".periods").count() == 7 + 6
    assert np.array_equal(pixels(user.picture())[..., 0], wall)
    assert "--periods 6x5" in user.command()

    user.click("Corners")
    picture, mouse = user.page.locator(".painter .picture"), user.page.mouse
    user.page.locator(".handle").first.hover()
    whole = picture.bounding_box()
    mouse.wheel(0, -600)
    user.page.wait_for_function("document.querySelector('.painter').viewBox.baseVal.width < 300")
    user.drag((0.6, 0.6), (0.65, 0.65), over=".painter")
    zoomed = picture.bounding_box()
    assert zoomed["width"] > 4 * whole["width"]
    assert zoomed["x"] > whole["x"] + 10

    user.page.locator(".handle").first.hover()
    mouse.down()
    mouse.move(zoomed["x"] + zoomed["width"] * 7 / 336, zoomed["y"] + zoomed["height"] * 4 / 240)
    assert pixels(user.page.locator(".magnifier-rim").screenshot()).std() > 20
    mouse.up()
    user.wait_for_text(".command", "--corners 7,4 336,0")
    user.page.locator(".handle").first.press("ArrowRight")
    user.wait_for_text(".command", "--corners 8,4 336,0")


def test_the_brush_redoes_only_its_spot_and_each_press_gives_another(user, tmp_path):
    start_with(user, tmp_path, GRAVEL)
    seen = [pixels(user.picture())]
    user.page.get_by_role("switch", name="Redo").click()
    user.page.locator(".repeats.brushing").wait_for()
    for _ in range(2):
        with user.awaiting_a_new_picture():
            user.drag((0.5, 0.5), over=".repeats")
        seen.append(pixels(user.picture()))
    for before, after in (0, 1), (1, 2), (0, 2):
        changed = np.abs(seen[before] - seen[after]).max(axis=2) > 3
        assert 0.002 < changed.mean() < 0.06
        assert np.abs(np.argwhere(changed).mean(axis=0) / changed.shape - 0.5).max() < 0.05
    assert np.array_equal(
        pixels(download_as_the_command_does(user, tmp_path).read_bytes()), seen[2]
    )
    with user.awaiting_a_new_picture():
        user.page.keyboard.press("Control+z")
    assert np.array_equal(pixels(user.picture()), seen[1])


def test_a_doubt_stands_by_its_remedy_and_a_bad_value_loses_nothing(user, tmp_path):
    start_with(user, tmp_path, GRAVEL // 9)
    doubt = user.page.locator(".group", has_text="Exposure").locator(".doubt", has_text="darker")
    doubt.wait_for()
    user.slide("Exposure", 0.95)
    doubt.wait_for(state="hidden")
    user.type("Width (m)", -2)
    user.wait_for_text(".message.error", "Width must be")
    with user.awaiting_a_new_picture():
        user.type("Width (m)", 2)
    user.slide("Metallic", 0.999)
    user.wait_for_text(".slider:has-text('Metallic')", "100%")
    user.slide("Detail", 0.5)
    user.page.locator(".q-range").click(position={"x": 20, "y": 8})
    user.click("Blender")
    user.wait_for_text(".command", "--roughness 0.1 0.95")
    material = texcore.Material.read(download_as_the_command_does(user, tmp_path))
    assert (material.width, material.maps["metallic"].min()) == (2, 255)
    assert {"--exposure", "--detail"} <= set(shlex.split(user.command()))
    user.look_at_the_lit_surface()
    assert pixels(user.page.locator(".surface[data-shown]").screenshot()).std() > 0


def test_a_key_shows_the_tile_before_and_each_map_and_light_can_be_seen(user, tmp_path):
    def unevenness():
        return np.ptp([part.mean() for part in np.array_split(pixels(user.picture()), 4, axis=1)])

    start_with(user, tmp_path, lit(GRAVEL))
    evened = unevenness()
    with user.awaiting_a_new_picture():
        user.page.keyboard.down("b")
    assert unevenness() > 1.5 * evened
    with user.awaiting_a_new_picture():
        user.page.keyboard.up("b")
    assert unevenness() == evened

    with user.awaiting_a_new_picture():
        user.choose("Map", "Normal")
    assert pixels(user.picture())[..., 2].mean() > 220
    user.look_at_the_lit_surface()
    surface = user.page.locator(".surface[data-shown]")
    before = pixels(surface.screenshot())
    user.click("Light")
    user.page.locator(".q-btn[aria-pressed=true]", has_text="Light").wait_for()
    user.page.wait_for_timeout(300)
    user.drag((0.2, 0.5), (0.8, 0.5), over=".surface")
    after = pixels(surface.screenshot())
    assert np.abs(after - before).mean() > 2
    assert np.array_equal(after[:, :3], before[:, :3])  # the shape has not turned


def test_fine_grain_does_not_shimmer_where_smoothing_quality_is_ignored(user, tmp_path):
    user.page.evaluate("delete CanvasRenderingContext2D.prototype.imageSmoothingQuality")
    start_with(user, tmp_path, noise((1000, 1000)))
    tile = pixels(user.picture())
    assert pixels(user.page.locator(".repeats").screenshot()).std() < 0.35 * tile.std()


def test_a_picture_is_drawn_by_transfer(user, tmp_path):
    start_with(user, tmp_path, GRAVEL[::2, ::2])
    user.page.get_by_role("tab", name="Grow and paint").click()
    user.choose("Size", "512 \u00d7 512")
    user.click("Transfer")
    user.wait_for_text(".message", "redrawn")
    halves = np.uint8(np.indices((60, 120))[1] // 60 * 255)
    file = {"name": "t.png", "mimeType": "image/png", "buffer": encode_picture("t.png", halves)}
    with user.awaiting_a_new_picture():
        user.page.locator("#second-input").set_input_files(file)
    drawn = pixels(user.picture())
    assert drawn.shape == (256, 512, 3)
    assert drawn[:, 256:].mean() > drawn[:, :256].mean() + 20
    download_as_the_command_does(user, tmp_path, "in-example.png", "in-target.png")


def test_temporary_files_stay_few(only_user, tmp_path):
    for number in range(MOST_OUTPUTS + 2):
        start_with(only_user, tmp_path, np.roll(gravel(32), number, 0))
        only_user.download(tmp_path)
    files = [path.name for path in (tmp_path / "tmp").rglob("in*.png")]
    assert files.count("in-tile.png") == MOST_OUTPUTS
    assert files.count("in.png") <= 3


def test_a_stroke_adds_or_removes_a_joint_and_the_command_gets_the_picture(user, tmp_path):
    start_with(user, tmp_path, brick_wall((240, 336), brick=(40, 84)))
    user.click("Joints")
    user.page.locator(".painter .blemishes").wait_for()

    def count_after(*points):
        with user.awaiting_a_new_picture():
            user.drag(*points)
        assert "--elements in-elements.png" in user.command()
        colours = texcore.imread(user.download(tmp_path, "in-elements.png"))
        return len(np.unique(colours.reshape(-1, 3), axis=0))

    count = count_after((0.4, 0.58), (0.401, 0.58))
    assert count_after((0.31, 0.025), (0.31, 1.02)) == count + 6  # one more in each course
    user.click("Remove")
    assert count_after((0.6, 0.42), (0.6, 0.58)) == count + 5
    download_as_the_command_does(user, tmp_path, "in-elements.png")


def test_a_trend_is_kept_and_the_picture_repeats_across_it(user, tmp_path):
    start_with(user, tmp_path, np.uint8(GRAVEL[:96, :96] * np.linspace(0.2, 1, 96)[:, None, None]))
    user.page.get_by_role("tab", name="Grow and paint").click()
    user.choose("Size", "512 \u00d7 512")
    user.choose("Keep a trend", "Top to bottom")
    user.page.get_by_text("Make it tile").click()
    user.wait_for_text(".message.error", "change Repeat")
    with user.awaiting_a_new_picture():
        user.choose("Repeat", "Left to right")
    grown = pixels(user.picture())
    assert grown[-100:].mean() > 2 * grown[:100].mean()
    assert "--tileable --axes horizontal --trend vertical" in user.command()
