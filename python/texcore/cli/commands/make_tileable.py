"""`texcore make-tileable`."""

from __future__ import annotations

import texcore
from texcore.cli.arguments import Arguments, Commands, keywords
from texcore.cli.command_job import CommandJob
from texcore.cli.flags import patch as patch_flags
from texcore.cli.flags.material import add_outputs, prepare_outputs
from texcore.options.common import Preset, Running, Wrapping
from texcore.options.patches import MakingTileable


def register(commands: Commands) -> None:
    parser = commands.add(
        "make-tileable",
        run,
        "make-tileable photo.png -o tile.png",
        "make-tileable albedo.png -o tile.png --border 64 --normal-map normal.png",
    )
    parser.add_argument("image", help="the texture, which is its own exemplar")
    parser.output()
    parser.options(Wrapping.axes, MakingTileable)
    patch_flags.add_patches(parser)
    add_outputs(parser)
    parser.options(Preset, Running)


def run(args: Arguments) -> None:
    job = CommandJob(args)
    photo = job.source(args.image)
    masks = patch_flags.sample_masks(job, [photo])
    outputs = prepare_outputs(job, [photo], photo.image.shape)
    maps = outputs.maps
    result = texcore.make_tileable(photo.image, sample_mask=masks, maps=maps, **keywords(args))
    outputs.write(result)
