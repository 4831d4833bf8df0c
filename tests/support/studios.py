"""Starting a studio, and driving its page in Chromium as a user does."""

import io
import os
import re
import shlex
import shutil
import subprocess
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from PIL import Image

from commands import interrupt, spawn, succeed
from texcore.files import encode_picture

PATIENCE = int(
    os.environ.get("TEXCORE_TEST_PATIENCE", 120_000)
)  # milliseconds: tests share the CPUs
# WebGL, on a machine that has no graphics card. The rest of a page is far quicker drawn without it.
CHROMIUM_FLAGS = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-gpu-compositing",
    "--disable-gpu-rasterization",
    "--disable-accelerated-2d-canvas",
]


class Studio(NamedTuple):
    process: subprocess.Popen
    address: str
    port: int
    token: str


@contextmanager
def running(folder, *arguments):
    """It runs in `folder`, and keeps its temporary files in `folder`/tmp."""
    (folder / "tmp").mkdir(exist_ok=True)
    # NiceGUI changes its ways if it sees pytest.
    env = {name: value for name, value in os.environ.items() if "PYTEST" not in name}
    env |= dict.fromkeys(("TMPDIR", "TEMP"), str(folder / "tmp"))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with spawn("studio", "--no-browser", *arguments, cwd=folder, env=env, **pipes) as process:
        try:
            found = re.search(r"http://127\.0\.0\.1:(\d+)/\?token=(\w+)", process.stdout.readline())
            assert found, process.stderr.read()
            yield Studio(process, found[0], int(found[1]), found[2])
            interrupt(process)
            assert process.communicate(timeout=60)[1] == ""
        finally:
            process.kill()


def chromium_path(playwright):
    paths = shutil.which("chromium"), shutil.which("chromium-browser")
    paths = *paths, playwright.chromium.executable_path
    return next((path for path in paths if path and os.path.exists(path)), None)


class User:
    def __init__(self, page):
        self.page = page
        page.set_default_timeout(PATIENCE)

    def look_at_the_lit_surface(self):
        """It is slow to draw, so it stays hidden from the tests that do not ask."""
        self.page.evaluate("document.body.classList.add('lit')")

    def open(self, name, content):
        self.open_together({name: content})

    def open_together(self, contents, picker="#file-input"):
        kind = "application/octet-stream"
        files = [{"name": n, "mimeType": kind, "buffer": each} for n, each in contents.items()]
        self.page.locator(picker).set_input_files(files)

    def drop(self, name, content):
        self.page.locator("#file-input").wait_for(state="attached")
        self.page.evaluate(
            """([name, bytes]) => {
                const dataTransfer = new DataTransfer();
                dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
                document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
            }""",
            [name, list(content)],
        )

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def choose(self, label, option):
        self.page.locator(".q-select", has=self.page.get_by_text(label, exact=True)).click()
        self.page.get_by_role("option", name=option, exact=True).click()

    def slide(self, name, share):
        slider = self.page.get_by_role("slider", name=name)
        slider.scroll_into_view_if_needed()
        box = slider.bounding_box()
        slider.click(position={"x": share * box["width"], "y": box["height"] / 2})

    def type(self, label, value):
        self.page.get_by_label(label, exact=True).fill(str(value))

    def drag(self, *points, over=".painter .picture"):
        """Through points that are (across, down), from 0 to 1."""
        box, mouse = self.page.locator(over).bounding_box(), self.page.mouse
        for number, (x, y) in enumerate(points):
            mouse.move(box["x"] + x * box["width"], box["y"] + y * box["height"], steps=4)
            if number == 0:
                mouse.down()
        mouse.up()

    @contextmanager
    def awaiting_a_new_picture(self):
        shown = "document.querySelector('.repeats')?.dataset.shown"
        before = self.page.evaluate(f"{shown} ?? null")
        yield
        is_new = f"(before) => ({shown} ?? before) !== before"
        self.page.wait_for_function(is_new, arg=before, polling=50)

    def picture(self):
        """The file that the page now repeats."""
        path = self.page.locator(".repeats").get_attribute("data-shown")
        return self.page.request.get(self.page.url.partition("/?")[0] + path).body()

    def command(self):
        return self.page.locator(".command .text").text_content()

    def wait_for_text(self, selector, text):
        self.page.locator(selector, has_text=text).wait_for()

    def download(self, folder, button="Download"):
        with self.page.expect_download() as started:
            self.click(button)
        started.value.save_as(path := folder / started.value.suggested_filename)
        return path


def pixels(content):
    return np.asarray(Image.open(io.BytesIO(content)).convert("RGB"), int)


def count_of(colour, content):
    return np.count_nonzero(np.abs(pixels(content) - colour).max(axis=2) < 90)


def start_with(user, tmp_path, image, name="in.png"):
    (tmp_path / name).write_bytes(content := encode_picture("in.png", image))
    with user.awaiting_a_new_picture():
        user.drop(name, content)


def download_as_the_command_does(user, tmp_path, *needed):
    for name in needed:
        user.download(tmp_path, name)
    (tmp_path / "downloads").mkdir(exist_ok=True)
    download = user.download(tmp_path / "downloads")
    for line in user.command().splitlines():
        succeed(*(words := shlex.split(line))[1:])
    assert download.read_bytes() == (tmp_path / words[words.index("-o") + 1]).read_bytes()
    return download
