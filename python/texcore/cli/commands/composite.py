"""`texcore composite`."""

from __future__ import annotations

import texcore
from texcore.cli.arguments import Arguments, Commands
from texcore.cli.command_job import CommandJob
from texcore.cli.flags import composite as composite_flags
from texcore.options.common import Preset, Running, Size
from texcore.options.composite import CompositeFitting


def register(commands: Commands) -> None:
    parser = commands.add(
        "composite",
        run,
        "composite photo.png -o out.png --size 512x512 --labels-output labels.png",
        "composite photo.png -o out.png --labels labels.png --layout painted.png",
        "composite albedo.png -o wall.png --fill quilt --normal-map normal.png",
    )
    parser.add_argument("exemplar", help="the example texture")
    parser.output()
    parser.options(Size("twice the exemplar's, or the layout's"), CompositeFitting)
    composite_flags.add_labels_output(parser)
    composite_flags.add_growing(parser)
    parser.options(Preset, Running)


def run(args: Arguments) -> None:
    job = CommandJob(args)
    exemplar = job.source(args.exemplar)
    options = composite_flags.fitting_options(job, exemplar)
    outputs = composite_flags.CompositeOutputs(
        job, exemplar.image.shape, exemplar, args.exemplar, options.get("layout")
    )
    outputs.write(texcore.composite(exemplar.image, **options))
