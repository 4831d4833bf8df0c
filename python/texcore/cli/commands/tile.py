"""`texcore tile`."""

from __future__ import annotations

import texcore
from texcore.cli.arguments import Arguments, Commands
from texcore.cli.command_job import CommandJob
from texcore.cli.flags import photo as photo_flags
from texcore.cli.flags.material import add_outputs, prepare_outputs
from texcore.cli.preloading import LATE_NUMPY, preloading
from texcore.jobs.outputs import repeated, shrinkage
from texcore.options.common import Running
from texcore.options.photos import Tiling


def register(commands: Commands) -> None:
    parser = commands.add(
        "tile",
        run,
        "tile wall.jpg -o wall.png",
        "tile wall.jpg -o wall.png --size 2048x2048 --preview check.png",
    )
    parser.add_argument("photo", help="a photo of a surface")
    parser.output()
    parser.side_output("--preview", "also write a picture of the tile repeated three by three")
    parser.options(Tiling)
    photo_flags.add_preparation(parser)
    add_outputs(parser)
    parser.options(Running)


def run(args: Arguments) -> None:
    job = CommandJob(args)
    with preloading("texcore.photos.tile", *LATE_NUMPY):
        photo = job.source(args.photo)
    options = photo_flags.photo_keywords(job, photo)
    shape = getattr(args, "shape", photo.image.shape[:2]) + photo.image.shape[2:]
    outputs = prepare_outputs(job, [photo], shape)
    job.reserve(args.preview, (1, 1, *shape[2:]))
    options = outputs.within_palette(options)
    result = texcore.tile(photo.image, maps=outputs.maps, **options)
    job.say(result.findings.summary)
    written = outputs.write(result, result.findings.coverage)
    if args.preview:
        job.rescale(1 / shrinkage(written), 1 / shrinkage(written))
        job.write_for_viewing(args.preview, repeated(written, result.options["axes"]), args.photo)
