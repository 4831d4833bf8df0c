"""`texcore quilt`."""

from __future__ import annotations

import texcore
from texcore.cli.arguments import Arguments, Commands, keywords
from texcore.cli.command_job import CommandJob
from texcore.cli.flags import patch as patch_flags
from texcore.cli.flags import streaming
from texcore.cli.flags.material import add_outputs, prepare_outputs
from texcore.methods.quilting.quilt import BLOCKS


def register(commands: Commands) -> None:
    parser = commands.add(
        "quilt",
        run,
        "quilt photo.png -o out.png --size 1024x768 --seed 7",
        "quilt albedo.png -o wall.png --tileable --map height.png --normal-map normal.png",
        "quilt rock.png -o terrain.tif --size 32768 --stream",
    )
    parser.add_argument("exemplar", nargs="+", help="the example texture, or several")
    parser.output()
    parser.size()
    patch_flags.add_tileable(parser)
    patch_flags.add_axes(parser)
    patch_flags.add_placement(parser)
    patch_flags.add_sampling(parser)
    parser.keyword("--blocks", "cut (the default), or a baseline without cuts", choices=BLOCKS)
    parser.switch("--feather", "smooth each cut's mask, as in the paper")
    patch_flags.add_seed_patch(parser)
    streaming.add_stream(parser)
    add_outputs(parser)
    parser.run_options()


def run(args: Arguments) -> None:
    """Grow a texture by stitching together patches of an example."""
    job = CommandJob(args)
    exemplars = [job.source(path) for path in args.exemplar]
    images = [exemplar.image for exemplar in exemplars]
    masks = patch_flags.sample_masks(job, exemplars)
    shape = job.grown_shape(*images)
    if streaming.is_streamed(args, shape):
        streaming.stream(job, exemplars, masks, shape)
        return
    outputs = prepare_outputs(job, exemplars, shape)
    maps = outputs.maps
    outputs.write(texcore.quilt(images, sample_mask=masks, maps=maps, **keywords(args)))
