"""The studio's floor and mix, in a real browser."""

import zipfile

import numpy as np
import pytest

from material_sets import encoded, zipped
from studios import download_as_the_command_does, pixels
from surfaces import ground, wall

pytestmark = pytest.mark.xdist_group("browser")


def open_in(tab, user, tmp_path):
    (tmp_path / "wall.zip").write_bytes(content := zipped(encoded(wall(64).maps)))
    with user.awaiting_a_new_picture():
        user.drop("wall.zip", content)
    user.page.get_by_role("tab", name=tab, exact=True).click()


def test_a_floor_is_drawn_repeated_or_detiled_and_downloaded(user, tmp_path):
    open_in("Floor", user, tmp_path)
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
