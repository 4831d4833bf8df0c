"""`texcore prepare`."""

from __future__ import annotations

import texcore
from texcore.cli.arguments import Arguments, Commands
from texcore.cli.command_job import CommandJob
from texcore.cli.flags import photo as photo_flags
from texcore.cli.flags.material import add_outputs, prepare_outputs
from texcore.options.common import Running


def register(commands: Commands) -> None:
    parser = commands.add(
        "prepare",
        run,
        "prepare wall.jpg -o flat.png",
        "prepare wall.jpg -o flat.png --corners 40,30 950,80 900,700 20,640 --mask-output own.png",
    )
    parser.add_argument("photo", help="a photo of a surface")
    parser.output()
    parser.side_output("--mask-output", "write a mask that is black where the photo was filled in")
    photo_flags.add_preparation(parser)
    add_outputs(parser, weights=False)
    parser.options(Running.threads)


def run(args: Arguments) -> None:
    job = CommandJob(args)
    photo = job.source(args.photo)
    options = photo_flags.photo_keywords(job, photo)
    outputs = prepare_outputs(job, [photo], photo.image.shape)
    job.reserve(args.mask_output, photo.image.shape[:2])
    prepared = texcore.prepare(photo.image, **outputs.within_palette(options))
    job.say(prepared.findings.summary)
    outputs.write(prepared._synthesis, prepared.findings.coverage)
    if args.mask_output:
        job.write(args.mask_output, prepared.sample_mask)
