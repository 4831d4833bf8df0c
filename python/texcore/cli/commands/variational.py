"""`texcore variational`."""

from __future__ import annotations

from typing import Any

import texcore
from texcore.cli.arguments import Arguments, Commands
from texcore.cli.command_job import CommandJob
from texcore.options.common import Preset, Running, Size
from texcore.options.variational import VariationalFitting, VariationalGrowing
from texcore.pixels.arrays import require_size
from texcore.runtime.checks import output_shape


def register(commands: Commands) -> None:
    parser = commands.add(
        "variational",
        run,
        "variational photo.png -o out.png --size 512x512 --seed 7",
        "variational photo.png -o out.png --start noise",
        "variational photo.png -o out.png --preset paper --weights 1 0 1 --no-quotas",
    )
    parser.add_argument("exemplar", help="the example texture")
    parser.output()
    parser.options(
        Size("twice the exemplar's, or the starting image's"),
        VariationalFitting,
        VariationalGrowing,
        Preset,
        Running,
    )


def run(args: Arguments) -> None:
    job = CommandJob(args)
    exemplar = job.read(args.exemplar)
    options = prepare_growing(job, exemplar.shape)
    result = texcore.variational(exemplar, **options)
    job.write_result(result, args.exemplar)


def prepare_growing(job: CommandJob, exemplar_shape: tuple[int, ...]) -> dict[str, Any]:
    """Read any starting image and reserve the output. Returns the API's keywords."""
    args = job.args
    options = job.keywords()
    size = output_shape(options.get("shape"), exemplar_shape)
    if len(options.get("iterations", ())) == 1:
        (options["iterations"],) = options["iterations"]
    if not isinstance(options.get("start", ""), str):
        size = options.get("shape", options["start"].shape[:2])
        require_size(options["start"], size, args.start, "the output")
    job.reserve(args.output, size + exemplar_shape[2:])
    return options
