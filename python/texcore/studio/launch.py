"""Starting the studio, with every check made before the slow import of NiceGUI."""

from __future__ import annotations

import errno
import os
import secrets
import signal
import socket
import tempfile
from collections.abc import Callable
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from texcore.runtime.checks import whole_number
from texcore.runtime.signals import ENDING
from texcore.studio.source import Source
from texcore.studio.workspace import Workspace

_HOST = "127.0.0.1"


def launch(photo: str | None, port: int, on_ready: Callable[[str], object]) -> None:
    """Serve until Ctrl-C. Port 0 means any free one. `on_ready` receives the page's address."""
    if not (find_spec("nicegui") and find_spec("pygltflib")):
        raise ImportError('the studio needs its extra: pip install "texcore[studio]"')
    source = None if photo is None else Source.read(Path(photo), photo)
    with (
        suppress(KeyboardInterrupt),
        _listening(whole_number("--port", port, 0, 65535)) as listener,
        tempfile.TemporaryDirectory(prefix="texcore-studio-", ignore_cleanup_errors=True) as folder,
    ):
        for number in ENDING:  # these too should remove the temporary folder
            signal.signal(number, signal.default_int_handler)
        # NiceGUI would else use the current folder, and import Matplotlib.
        os.environ.update(NICEGUI_STORAGE_PATH=os.path.join(folder, "nicegui"), MATPLOTLIB="false")
        from texcore.studio.server import serve

        token, host = secrets.token_hex(16), f"{_HOST}:{listener.getsockname()[1]}"
        workspace = Workspace(Path(folder), f"/{token}")
        serve(listener, host, workspace, source, lambda: on_ready(f"http://{host}/?token={token}"))


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((_HOST, port))
    except OSError as error:
        cause = "it is in use" if error.errno == errno.EADDRINUSE else os.strerror(error.errno or 0)
        raise OSError(
            f"cannot listen on port {port}: {cause}. Give another --port, or leave it out"
        ) from None
