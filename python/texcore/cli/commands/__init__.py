"""One module for each command, with `register(commands)` and `run(args)`.

`register` names the command's files and its groups of options, which are declared in `options/`.
Its help is its line in `overview.py`, followed by any docstring of `run`.

Start from `gaussian.py` for a method with options, from `make_tileable.py` for one that copies
pixels and so can carry maps, and from `inpaint.py` for one with several input files.

A batch derives its flags from the command's. Each input fills the first positional argument, and
the others become flags, unless `commands.add` is given `batching`.
"""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec

from texcore.cli.arguments import Commands, Parser
from texcore.cli.overview import version_text
from texcore.methods import registry

_NOT_METHODS = (
    "detile",
    "mix",
    "elements",
    "material",
    "studio",
    "fit",
    "sample",
    "analyze",
    "compare",
    "batch",
    "demo",
)


def build_parser(argv: Sequence[str] = ()) -> Parser:
    """If `argv` starts with a command, only that one is loaded, which keeps start-up short."""
    parser = Parser(prog="texcore")
    parser.add_argument("--version", action="version", version=version_text())
    parser.verbose()
    commands = Commands(parser)
    names = [*registry.by_command(), *_NOT_METHODS]
    for name in [name for name in argv[:1] if name in names] or names:
        add_command(commands, name)
    return parser


def add_command(commands: Commands, name: str) -> None:
    """Add a command from the module of its name, or the generic command if there is none."""
    module = f"{__name__}.{name.replace('-', '_')}"
    if find_spec(module):
        import_module(module).register(commands)
    else:
        import_module(f"{__name__}.generic").register(commands, registry.by_command()[name])
