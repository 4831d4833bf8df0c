import pytest

from studios import User, running


@pytest.fixture(autouse=True, scope="module")
def needs_the_extra():
    pytest.importorskip("nicegui", reason="the studio extra is not installed")


@pytest.fixture
def user(browser, tmp_path, monkeypatch):
    """On the page of a new studio, which must raise no error and ask no other host for anything."""
    faults = []
    monkeypatch.chdir(tmp_path)
    with running(tmp_path) as studio, browser.new_context() as context:
        page, own = context.new_page(), (f"http://127.0.0.1:{studio.port}/", "blob:", "data:")
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))
        page.goto(studio.address)
        yield User(page)
        assert faults == []
