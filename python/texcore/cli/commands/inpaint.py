"""`texcore inpaint`."""

from __future__ import annotations

import texcore
from texcore.cli.arguments import Arguments, Batching, Commands, keywords
from texcore.cli.command_job import CommandJob
from texcore.cli.flags import patch as patch_flags
from texcore.cli.flags.material import add_outputs, prepare_outputs
from texcore.jobs.job import Source
from texcore.methods.inpainting.inpaint import hole_mask
from texcore.options.common import Preset, Running, Wrapping
from texcore.options.patches import Inpainting


def register(commands: Commands) -> None:
    parser = commands.add(
        "inpaint",
        run,
        "inpaint photo.png mask.png -o mended.png",
        "inpaint erased.png -o mended.png",
        "inpaint photo.png mask.png -o mended.png --exemplar grass.png",
        batching=Batching(example_flags="--mask mask.png", allows_nan=True),
    )
    parser.add_argument("image", help="the picture to repair")
    parser.add_argument(
        "mask",
        nargs="?",
        help="an image that is white at the pixels to fill (default: the transparent parts)",
    )
    parser.output()
    parser.files("--exemplar", "where patches come from (default: each hole's surroundings)")
    parser.options(Inpainting, Wrapping.axes)
    patch_flags.add_patches(parser)
    add_outputs(parser)
    parser.options(Preset, Running)


def run(args: Arguments) -> None:
    """With --exemplar, a map takes a file for the image and then one for each exemplar."""
    job = CommandJob(args)
    image = job.read(args.image, finite=False)
    mask = None if args.mask is None else job.read(args.mask)
    hole = hole_mask(image, mask, args.mask, args.image)
    photo = Source(args.image, image, hole)
    exemplars = [job.source(path) for path in args.exemplar or ()]
    masks = patch_flags.sample_masks(job, exemplars or [photo])
    photo.require_known(image, args.image)
    outputs = prepare_outputs(job, [photo, *exemplars], image.shape)
    result = texcore.inpaint(
        image,
        hole,
        exemplar=[exemplar.image for exemplar in exemplars] or None,
        sample_mask=masks,
        maps=outputs.maps,
        **keywords(args),
    )
    outputs.write(result)
