from contextlib import contextmanager

import pytest

from studios import PATIENCE, User, running

# A moving progress bar would be drawn for as long as a test waits.
LESS_DRAWING = """
    *, ::before, ::after { animation: none !important; transition: none !important }
    body:not(.lit) .surface:not(.ground) { display: none }
"""


@pytest.fixture(autouse=True, scope="module")
def needs_the_extra():
    pytest.importorskip("nicegui", reason="the studio extra is not installed")


def new_context(browser):
    """The usual layout in a quarter of the pixels, since no graphics card draws them."""
    return browser.new_context(device_scale_factor=0.5)


def new_tab(context, studio):
    """A loaded page, and a list that collects its errors and its requests to other hosts."""
    faults = []
    page, own = context.new_page(), (f"http://127.0.0.1:{studio.port}/", "blob:", "data:")
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    page.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))
    page.goto(studio.address, timeout=PATIENCE)
    page.locator("#file-input").wait_for(state="attached", timeout=PATIENCE)
    page.add_style_tag(content=LESS_DRAWING)
    return page, faults


@contextmanager
def using(page, faults):
    with page:
        page.bring_to_front()
        yield User(page)
        assert faults == []


@pytest.fixture(scope="module")
def take_blank_tab(browser, tmp_path_factory):
    """A new tab copies the work of the one loaded last, so each is loaded before its turn."""
    with running(tmp_path_factory.mktemp("studio")) as studio, new_context(browser) as context:
        tabs = [new_tab(context, studio)]

        def take():
            tabs.append(new_tab(context, studio))
            return tabs.pop(0)

        yield take


@pytest.fixture
def user(take_blank_tab, tmp_path, monkeypatch):
    """On a blank page of a shared studio. A test that loads a page again needs `only_user`."""
    monkeypatch.chdir(tmp_path)
    with using(*take_blank_tab()) as user:
        yield user


@pytest.fixture
def only_user(browser, tmp_path, monkeypatch):
    """On the page of a new studio, which runs in `tmp_path`."""
    monkeypatch.chdir(tmp_path)
    with (
        running(tmp_path) as studio,
        new_context(browser) as context,
        using(*new_tab(context, studio)) as user,
    ):
        yield user
