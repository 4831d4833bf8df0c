"""The command of a method that has no module here, and so takes only the common flags."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from texcore.cli.arguments import Arguments, Commands, keywords
from texcore.cli.command_job import CommandJob
from texcore.methods.registry import Method
from texcore.options.common import Preset, Running, Size


def register(commands: Commands, method: Method) -> None:
    parser = commands.add(
        method.command,
        partial(_run, method),  # unlike a closure, this can be sent to a batch's workers
        f"{method.command} photo.png -o out.png --size 1024x768 --seed 7",
        description=f"{method.summary}.",
    )
    parser.add_argument("exemplar", help="the example texture")
    parser.output()
    parser.options(Size(), Preset, Running)


def grow(function: Callable[..., Any], args: Arguments) -> None:
    """Read the exemplar, call a method with the flags as keywords, and write its image."""
    job = CommandJob(args)
    exemplar = job.read(args.exemplar)
    job.reserve(args.output, job.grown_shape(exemplar))
    job.write_result(function(exemplar, **keywords(args)), args.exemplar)


def _run(method: Method, args: Arguments) -> None:
    grow(method.load(), args)
