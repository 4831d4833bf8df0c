"""The studio's floor and mix, in a real browser."""

import inspect
import json
import zipfile

import numpy as np
import pytest

import texcore
from material_sets import encoded, zipped
from photos import gravel
from studios import download_as_the_command_does, pixels, start_with
from surfaces import ground, wall
from texcore.options.photos import Tiling

pytestmark = pytest.mark.xdist_group("browser")


def open_in(tab, user, tmp_path, side=64):
    (tmp_path / "wall.zip").write_bytes(content := zipped(encoded(wall(side).maps)))
    with user.awaiting_a_new_picture():
        user.drop("wall.zip", content)
    user.page.get_by_role("tab", name=tab, exact=True).click()


def open_a_small_floor(user, tmp_path):
    """Choosing the size cancels the usual floor, which takes seconds."""
    open_in("Floor", user, tmp_path)
    usual = inspect.signature(texcore.detile).parameters["repeats"].default
    user.wait_for_text(".q-select", f"{usual} \u00d7 {usual} tiles")
    user.choose("Floor", "4 \u00d7 4 tiles")
    user.page.locator(""".ground[data-shown*='"repeats":4']""").wait_for()


def scene_of(user):
    return json.loads(user.page.locator(".ground[data-shown]").get_attribute("data-shown"))


def seen(user):
    user.page.wait_for_timeout(500)
    return pixels(user.page.locator(".ground[data-shown]").screenshot())


def test_a_floor_is_drawn_repeated_or_detiled_and_downloaded(user, tmp_path):
    open_a_small_floor(user, tmp_path)
    floor = user.page.locator(".ground[data-shown]")
    detiled = pixels(floor.screenshot())[..., 0]
    user.click("Repeated")
    user.page.wait_for_timeout(500)
    repeated = pixels(floor.screenshot())[..., 0]
    near = slice(len(detiled) // 2, None)
    assert repeated[near].mean(axis=1).std() > 10
    assert np.abs(detiled - repeated)[near].mean() > 8
    names = zipfile.ZipFile(download_as_the_command_does(user, tmp_path)).namelist()
    assert any(name.endswith("_offsets.png") for name in names)


def test_a_trim_stands_as_a_wall_under_a_light_that_moves(user, tmp_path):
    open_in("Tile and material", user, tmp_path)
    with user.awaiting_a_new_picture():
        user.choose(Tiling.axes.label, Tiling.axes.choices["horizontal"])
    user.page.get_by_role("tab", name="Floor", exact=True).click()
    assert scene_of(user)["tiles"] == [16, 1]
    user.click("Wall")
    before = seen(user)
    is_brick = before[..., 0] > before[..., 2] + 5
    # It recedes to the right, and has a top and a foot.
    assert is_brick[:, 10].sum() > 1.5 * is_brick[:, -10].sum() > 0
    assert not is_brick[[10, -10], -10].any()
    user.click("Light")
    user.page.wait_for_timeout(300)
    user.drag((0.3, 0.3), (0.7, 0.9), over=".ground")
    after = seen(user)
    assert np.abs(after - before)[is_brick].mean() > 8
    assert np.mean((after[..., 0] > after[..., 2] + 5) == is_brick) > 0.98
    assert "--axes horizontal" in user.command().splitlines()[-1]
    download_as_the_command_does(user, tmp_path)


def test_a_path_is_painted_across_the_floor_without_quilting_it_again(user, tmp_path):
    open_a_small_floor(user, tmp_path)
    (tmp_path / "grass.zip").write_bytes(zipped(encoded(ground(64).maps)))
    user.page.locator("#second-input").set_input_files(tmp_path / "grass.zip")
    user.page.locator(".ground[data-shown*=second_offsets]").wait_for()
    unpainted = scene_of(user)["maps"]
    assert "--with" in user.command()
    assert "--mask" not in user.command()

    user.drag((0.35, 0.02), (0.35, 0.98))
    user.page.locator(".ground[data-shown*=weights]").wait_for()
    assert unpainted.items() < scene_of(user)["maps"].items()
    red, green, _ = np.moveaxis(seen(user), 2, 0)
    is_grass = (green > red + 10)[len(red) // 2]
    left, right = np.array_split(is_grass, 2)
    assert 0.05 < left.mean() < 0.3
    assert not right.any()

    saved = zipfile.ZipFile(download_as_the_command_does(user, tmp_path, "wall-path.png"))
    weights = saved.read(next(name for name in saved.namelist() if name.endswith("_weights.png")))
    shown = user.page.request.get(
        user.page.url.partition("/?")[0] + scene_of(user)["maps"]["weights"]
    )
    assert np.array_equal(pixels(shown.body()), pixels(weights))

    user.click("Erase")
    user.slide("Brush size", 0.99)
    user.page.locator(".brushing").hover()
    user.page.wait_for_function("document.querySelector('.cursor').getAttribute('r') > 100")
    user.drag((0.35, 0.02), (0.35, 0.98))
    user.wait_for_text(".status .hint", "vertex colour")
    assert "--mask" not in user.command()
    user.click("Remove the second material")
    user.page.locator(".painter").wait_for(state="hidden")
    assert "--with" not in user.command()


def test_a_second_material_goes_where_it_is_painted(user, tmp_path):
    open_in("Mix", user, tmp_path)
    user.wait_for_text(".message", "Choose a second")
    (tmp_path / "grass.zip").write_bytes(zipped(encoded(ground(64).maps)))
    with user.awaiting_a_new_picture():
        user.page.locator("#second-input").set_input_files(tmp_path / "grass.zip")
    user.slide("Brush size", 0.99)
    user.page.locator(".brushing").hover()
    user.page.wait_for_function("document.querySelector('.cursor').getAttribute('r') > 100")
    with user.awaiting_a_new_picture():
        user.drag((0.02, 0.25), (0.98, 0.25))
    red, green, _ = np.moveaxis(pixels(user.picture()), 2, 0)
    assert (green > red)[16].mean() > 0.9
    assert not (green > red)[48].any()
    download_as_the_command_does(user, tmp_path, "wall-mask.png")


def test_a_narrow_path_of_a_namesake_follows_each_control(user, tmp_path):
    user.page.set_viewport_size({"width": 1400, "height": 860})
    open_in("Mix", user, tmp_path, side=256)
    user.wait_for_text(".message", "Choose a second")
    with user.awaiting_a_new_picture():
        user.open_together({"wall.zip": zipped(encoded(ground(256).maps))}, "#second-input")
    user.wait_for_text(".second", "wall.zip")
    with user.awaiting_a_new_picture():
        user.slide("Its share", 0.2)  # which the strokes then replace
    user.slide("Brush size", 0.01)
    user.page.locator(".brushing").hover()
    user.page.wait_for_function("document.querySelector('.cursor').getAttribute('r') < 8")
    with user.awaiting_a_new_picture():
        user.drag((0.4, 0.02), (0.4, 0.98))
    red, green, _ = np.moveaxis(pixels(user.picture()), 2, 0)
    assert (green > red)[8:-8, 100:105].any(axis=1).all()

    for control in "Softness", "Hollows or tops", "Its scale":
        before = user.picture()
        with user.awaiting_a_new_picture():
            user.slide(control, 0.8 if control != "Its scale" else 0.33)
        assert user.picture() != before
    assert {"--softness", "--bias", "--scale", "--mask"} <= set(user.command().split())
    assert user.page.locator(".command .text").evaluate("e => e.scrollHeight <= e.clientHeight")
    download_as_the_command_does(user, tmp_path, "wall-mask.png", "wall-other.zip")


def test_a_warning_gives_only_advice_that_its_view_can_follow(user, tmp_path):
    user.page.set_viewport_size({"width": 1400, "height": 860})
    start_with(user, tmp_path, gravel(128) // 9)
    user.wait_for_text(".doubt", "raise Exposure")
    user.wait_for_text(".status .hint", "estimate")
    depth, frame = user.page.get_by_label("Depth (m)"), user.page.locator(".controls")
    assert depth.bounding_box()["y"] + 40 < frame.bounding_box()["height"]
    user.page.get_by_role("tab", name="Mix", exact=True).click()
    user.wait_for_text(".doubt", "light badly: the Tile and material view")
    user.open_together({"dark.png": (tmp_path / "in.png").read_bytes()}, "#second-input")
    about_second = user.page.locator(".doubt", has_text="About dark.png: The colour is darker")
    assert about_second.text_content().endswith("light badly.")
