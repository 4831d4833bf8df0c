"""The screenshots of the studio, which need Chromium."""

from __future__ import annotations

import io
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import Page, sync_playwright
from sheets import Row
from sources import paving_photo

from texcore.files import encode_picture
from texcore.runtime.types import Array

sys.path.append(str(Path(__file__).parents[2] / "tests" / "support"))
from studios import CHROMIUM_FLAGS, User, chromium_path, running


@contextmanager
def new_page(height: int) -> Iterator[tuple[Page, Path]]:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        path = chromium_path(playwright)
        with playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS) as browser:
            yield browser.new_page(viewport={"width": 1366, "height": height}), Path(folder)


def screenshot(page: Page) -> Array:
    page.wait_for_timeout(1500)  # for the buttons' ripples to fade
    return np.asarray(Image.open(io.BytesIO(page.screenshot())).convert("RGB"))


@contextmanager
def studio_with_paving() -> Iterator[User]:
    with new_page(720) as (page, folder), running(folder) as server:
        page.goto(server.address)
        user = User(page)
        with user.awaiting_a_new_picture():
            user.open("paving.png", encode_picture("paving.png", paving_photo()))
        page.locator(".surface[data-shown]").wait_for()
        yield user


def studio() -> list[Row]:
    with studio_with_paving() as user:
        return [[screenshot(user.page)]]


def studio_floor() -> list[Row]:
    with studio_with_paving() as user:
        user.page.get_by_role("tab", name="Floor").click()
        user.page.locator(".ground[data-shown]").wait_for()
        return [[screenshot(user.page)]]


PICTURES = studio, studio_floor
