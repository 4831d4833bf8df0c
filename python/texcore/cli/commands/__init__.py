"""One module for each command, with `register(commands)` and `run(args)`."""

from texcore import __version__
from texcore.cli.arguments import Commands, Parser
from texcore.cli.commands import (
    analyze,
    batch,
    compare,
    composite,
    demo,
    fit,
    gaussian,
    inpaint,
    make_tileable,
    quilt,
    random_phase,
    sample,
    segment,
    transfer,
    variational,
)


def build_parser() -> Parser:
    parser = Parser(
        prog="texcore",
        description="Grow a texture of any size from one example.",
        epilog="example:\n  texcore quilt photo.png -o out.png --size 1024x1024",
    )
    parser.add_argument("--version", action="version", version=f"texcore {__version__}")
    commands = Commands(parser)
    patchwork = demo, quilt, make_tileable, inpaint, transfer
    new_pixels = gaussian, variational, random_phase, composite
    for command in (*patchwork, *new_pixels, fit, sample, segment, analyze, compare, batch):
        command.register(commands)
    return parser
