"""One module for each command, with `register(commands)` and `run(args)`."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module

from texcore import __version__
from texcore.cli.arguments import Commands, Parser

_PATCHWORK = "demo", "quilt", "make-tileable", "inpaint", "transfer"
_NEW_PIXELS = "gaussian", "variational", "random-phase", "composite"
_NAMES = *_PATCHWORK, *_NEW_PIXELS, "fit", "sample", "segment", "analyze", "compare", "batch"


def build_parser(argv: Sequence[str] = ()) -> Parser:
    """If `argv` starts with a command, only that one is loaded, which keeps start-up short."""
    parser = Parser(
        prog="texcore",
        description="Grow a texture of any size from one example.",
        epilog="example:\n  texcore quilt photo.png -o out.png --size 1024x1024",
    )
    parser.add_argument("--version", action="version", version=f"texcore {__version__}")
    commands = Commands(parser)
    for name in [name for name in argv[:1] if name in _NAMES] or _NAMES:
        import_module(f"{__name__}.{name.replace('-', '_')}").register(commands)
    return parser
