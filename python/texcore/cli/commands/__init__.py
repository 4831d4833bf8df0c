"""One module for each command, with `register(commands)` and `run(args)`."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec

from texcore import __version__
from texcore.cli.arguments import Commands, Parser
from texcore.cli.help_text import command_list
from texcore.methods import registry

_NOT_METHODS = (
    "detile",
    "mix",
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
    parser = Parser(
        prog="texcore",
        epilog="example:\n  texcore tile wall.jpg -o wall.png\n\n"
        "texcore COMMAND --help explains one command.",
    )
    parser.add_argument("--version", action="version", version=f"texcore {__version__}")
    parser.verbose()
    commands = Commands(parser)
    names = [*registry.by_command(), *_NOT_METHODS]
    for name in [name for name in argv[:1] if name in names] or names:
        add_command(commands, name)
    summary = "Make tiles, materials and textures of any size from one example."
    parser.description = f"{summary}\n\n{command_list(commands.summaries)}"
    return parser


def add_command(commands: Commands, name: str) -> None:
    """Add a command from the module of its name, or the generic command if there is none."""
    module = f"{__name__}.{name.replace('-', '_')}"
    if find_spec(module):
        import_module(module).register(commands)
    else:
        import_module(f"{__name__}.generic").register(commands, registry.by_command()[name])
