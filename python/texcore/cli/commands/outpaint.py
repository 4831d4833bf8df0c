"""`texcore outpaint`."""

from __future__ import annotations

import argparse

import texcore
from texcore.cli.arguments import Arguments, Batching, Commands, keywords
from texcore.cli.command_job import CommandJob
from texcore.cli.flags import patch as patch_flags
from texcore.cli.flags.material import add_outputs, prepare_outputs
from texcore.methods.inpainting.outpaint import Padding, checked_margin


def register(commands: Commands) -> None:
    parser = commands.add(
        "outpaint",
        run,
        "outpaint wall.png -o larger.png --margin 128",
        "outpaint wall.png -o wider.png --margin 0,0,200,200",
        batching=Batching(example_flags="--margin 128"),
    )
    parser.add_argument("image", help="the picture to extend")
    parser.output()
    parser.keyword(
        "--margin",
        "how many pixels to add: one number, or TOP,BOTTOM,LEFT,RIGHT",
        type=_margin,
        required=True,
        metavar="PIXELS",
    )
    parser.files("--exemplar", "where patches come from (default: the picture)")
    patch_flags.add_placement(parser)
    patch_flags.add_sampling(parser)
    add_outputs(parser)
    parser.run_options()


def run(args: Arguments) -> None:
    """Extend a picture outward with its own texture."""
    job = CommandJob(args)
    photo = job.source(args.image)
    exemplars = [job.source(path) for path in args.exemplar or ()]
    masks = patch_flags.sample_masks(job, exemplars or [photo])
    photo.require_known(photo.image, photo.path)
    shape = Padding.around(photo.image.shape, args.margin).shape + photo.image.shape[2:]
    outputs = prepare_outputs(job, [photo, *exemplars], shape)
    result = texcore.outpaint(
        photo.image,
        exemplar=[exemplar.image for exemplar in exemplars] or None,
        sample_mask=masks,
        maps=outputs.maps,
        **keywords(args),
    )
    outputs.write(result)


def _margin(text: str) -> tuple[int, ...]:
    try:
        sides = [int(side) for side in text.split(",")]
        return checked_margin(sides if len(sides) > 1 else sides[0])
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"must be a number of pixels from 0, or four as TOP,BOTTOM,LEFT,RIGHT, got {text!r}"
        ) from None
