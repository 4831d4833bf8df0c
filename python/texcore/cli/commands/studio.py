"""`texcore studio`."""

from __future__ import annotations

import sys
import threading

from texcore.cli.arguments import Arguments, Commands
from texcore.cli.terminal import say


def register(commands: Commands) -> None:
    parser = commands.add("studio", run, "studio", "studio wall.jpg --port 8400 --no-browser")
    parser.add_argument("photo", nargs="?", help="a photo, or a folder or zip of maps, to open")
    parser.add_argument(
        "--port", type=int, default=0, metavar="N", help="the port to use (default: any free one)"
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the page's address")


def run(args: Arguments) -> None:
    """Only this computer can reach the page. It needs the studio extra."""
    import webbrowser

    from texcore.studio.launch import launch

    def on_ready(address: str) -> None:
        say(f"The studio is at {address}")
        say("Press Ctrl-C to stop it.")
        sys.stdout.flush()
        if not args.no_browser:  # some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    launch(args.photo, args.port, on_ready)
