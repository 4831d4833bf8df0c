"""`texcore gaussian`."""

from __future__ import annotations

import texcore
from texcore.cli.arguments import Arguments, Commands
from texcore.cli.commands.generic import grow
from texcore.options.common import Preset, Running, Size
from texcore.options.gaussian import Gaussian


def register(commands: Commands) -> None:
    parser = commands.add(
        "gaussian",
        run,
        "gaussian photo.png -o out.png --size 1024x768 --seed 7",
        "gaussian photo.png -o out.png --preset paper --model rclg --neighbors 10",
    )
    parser.add_argument("exemplar", help="the example texture")
    parser.output()
    parser.options(Size(), Gaussian, Preset, Running)


def run(args: Arguments) -> None:
    grow(texcore.gaussian, args)
