"""`texcore variational`."""

from __future__ import annotations

import texcore
from texcore.cli.arguments import Arguments, Commands
from texcore.cli.command_job import CommandJob
from texcore.cli.flags import variational as variational_flags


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
    parser.size("twice the exemplar's, or the starting image's")
    variational_flags.add_fitting(parser)
    variational_flags.add_growing(parser)
    parser.run_options()


def run(args: Arguments) -> None:
    """Grow a new tile with the patches, spectrum and histogram of an example."""
    job = CommandJob(args)
    exemplar = job.read(args.exemplar)
    options = variational_flags.prepare_growing(job, exemplar.shape)
    result = texcore.variational(exemplar, **options)
    job.write_result(result, args.exemplar)
