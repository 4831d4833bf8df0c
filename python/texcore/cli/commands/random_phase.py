"""`texcore random-phase`."""

from __future__ import annotations

import texcore
from texcore.cli.arguments import Arguments, Commands
from texcore.cli.commands.generic import grow
from texcore.options.common import Preset, Running, Size


def register(commands: Commands) -> None:
    parser = commands.add("random-phase", run, "random-phase sand.png -o out.png --size 2048x2048")
    parser.add_argument("exemplar", help="a fine, even texture such as sand or paper")
    parser.output()
    parser.options(Size(), Preset, Running)


def run(args: Arguments) -> None:
    grow(texcore.random_phase, args)
