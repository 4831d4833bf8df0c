"""`texcore outpaint`."""

from __future__ import annotations

import texcore
from texcore.cli.arguments import Arguments, Batching, Commands, keywords
from texcore.cli.command_job import CommandJob
from texcore.cli.flags import patch as patch_flags
from texcore.cli.flags.material import add_outputs, prepare_outputs
from texcore.methods.inpainting.outpaint import Padding
from texcore.options.common import Preset, Running
from texcore.options.patches import Outpainting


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
    parser.options(Outpainting)
    parser.files("--exemplar", "where patches come from (default: the picture)")
    patch_flags.add_patches(parser)
    add_outputs(parser)
    parser.options(Preset, Running)


def run(args: Arguments) -> None:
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
