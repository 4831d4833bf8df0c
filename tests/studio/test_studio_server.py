"""What the server refuses, and how it starts and stops."""

import http.client
import re
import signal
import socket
import sys

import pytest

from commands import interrupt, refuse
from studios import running

pytestmark = pytest.mark.xdist_group("studio server")

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "A" * 22 + "==",
}
REQUESTS = {
    "page": ("GET", "/", {}, 200),
    "upload": ("PUT", "/upload?name=a.png", {}, 200),
    "socket": ("GET", "/_nicegui_ws/socket.io/?EIO=4&transport=websocket", UPGRADE, 101),
    "polling": ("GET", "/_nicegui_ws/socket.io/?EIO=4&transport=polling", {}, 200),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("studio")


@pytest.fixture(scope="module")
def studio(folder):
    with running(folder) as started:
        yield started


def ask(studio, method, path, headers=None, body=None):
    connection = http.client.HTTPConnection("127.0.0.1", studio.port, timeout=60)
    try:
        connection.request(method, path, body, headers or {})
        response = connection.getresponse()
        return response.status, "" if response.status == 101 else response.read().decode()
    finally:
        connection.close()


@pytest.mark.parametrize("kind", REQUESTS)
def test_only_the_token_the_own_host_and_the_own_origin_get_in(studio, kind):
    method, path, headers, granted = REQUESTS[kind]
    own, prefix = f"127.0.0.1:{studio.port}", f"/{studio.token}"

    def status(prefix, **others):
        return ask(studio, method, prefix + path, headers | others)[0]

    assert status(prefix) == status(prefix, Origin=f"http://{own}") == granted
    assert {status(wrong) for wrong in ("", prefix[:-1], f"{prefix}0", "/%C3%A9")} == {403}
    for host in ("example.invalid", f"example.invalid:{studio.port}", "127.0.0.1"):
        assert status(prefix, Host=host) == 403
    for origin in ("http://example.invalid", "null", "http://127.0.0.1", f"https://{own}"):
        assert status(prefix, Origin=origin) == 403


def test_the_printed_address_opens_the_page_only_with_its_token(studio):
    assert ask(studio, "GET", f"/?token={studio.token}")[0] == 200
    for query in ("", "?token=", f"?token={studio.token[1:]}"):
        status, text = ask(studio, "GET", f"/{query}")
        assert status == 403
        assert studio.token not in text


def test_it_serves_no_file_but_its_own(studio, folder):
    (folder / "mine.txt").write_text("a private note")
    key = ask(studio, "PUT", f"/{studio.token}/upload?name=../../../up.txt", body=b"an upload")[1]
    assert [path.parent.name for path in folder.rglob("up.txt")] == [key]
    static = re.search(r"/\w+/_nicegui/[\d.]+/static", ask(studio, "GET", f"/{studio.token}/")[1])[
        0
    ]
    for base in (f"/{studio.token}", f"/{studio.token}/files", static):
        for path in ("mine.txt", "..%2F..%2Fmine.txt", f"{'../' * 20}{folder}/mine.txt", key):
            assert ask(studio, "GET", f"{base}/{path}")[0] == 404


def test_an_upload_past_the_limit_is_refused_before_it_is_sent(studio):
    path = f"/{studio.token}/upload?name=large.zip"
    status, text = ask(studio, "PUT", path, {"Content-Length": str(2 * 10**9 + 1)})
    assert (status, "2 GB" in text) == (413, True)
    assert ask(studio, "PUT", path, body=iter([b"of no stated size"]))[0] == 411


def test_it_listens_only_on_the_loopback_address():
    from texcore.studio.launch import _listening

    with _listening(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


def test_what_stops_it_starting_is_one_line(studio, monkeypatch):
    assert f"port {studio.port}: it is in use" in refuse("studio", "--port", studio.port)
    assert "--port" in refuse("studio", "--port", 70000)
    assert "absent.jpg" in refuse("studio", "absent.jpg")
    monkeypatch.setitem(sys.modules, "nicegui", None)
    assert 'pip install "texcore[studio]"' in refuse("studio")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_stopping_it_leaves_nothing_behind(tmp_path, stop):
    with running(tmp_path) as studio:
        assert ask(studio, "PUT", f"/{studio.token}/upload?name=a.png", body=b"a")[0] == 200
        assert list(tmp_path.rglob("a.png"))
        interrupt(studio.process, stop)
        assert studio.process.wait(60) == 0
    assert list(tmp_path.rglob("*")) == [tmp_path / "tmp"]
    socket.create_server(("127.0.0.1", studio.port)).close()
