"""`texcore quilt`, which can also stream its output."""

from __future__ import annotations

import argparse
from collections.abc import Sequence

import texcore
from texcore.cli.arguments import Arguments, Commands, Parser, keywords
from texcore.cli.command_job import CommandJob
from texcore.cli.flags import patch as patch_flags
from texcore.cli.flags.material import add_outputs, map_requests, prepare_outputs
from texcore.jobs import streaming
from texcore.jobs.job import Source
from texcore.options.common import Preset, Running, Size, Trending, Wrapping
from texcore.options.patches import Quilting
from texcore.patches.exemplars import Masks

_NOT_FOR_CANVAS = ("shape", "tileable", "axes", "trend", "blocks", "feather", "progress")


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
    parser.options(Size(), Wrapping, Trending)
    patch_flags.add_patches(parser)
    parser.options(Quilting)
    add_stream(parser)
    add_outputs(parser)
    parser.options(Preset, Running)


def run(args: Arguments) -> None:
    job = CommandJob(args)
    exemplars = [job.source(path) for path in args.exemplar]
    images = [exemplar.image for exemplar in exemplars]
    masks = patch_flags.sample_masks(job, exemplars)
    shape = job.grown_shape(*images)
    if is_streamed(args, shape):
        stream(job, exemplars, masks, shape)
        return
    outputs = prepare_outputs(job, exemplars, shape)
    maps = outputs.maps
    outputs.write(texcore.quilt(images, sample_mask=masks, maps=maps, **keywords(args)))


def add_stream(parser: Parser) -> None:
    parser.add_argument(
        "--stream",
        action=argparse.BooleanOptionalAction,
        help="write a .tif or .zarr piece by piece, in bounded memory "
        "(default: for Zarr, and for a TIFF of 2^27 pixels or more if the other flags allow)",
    )


def is_streamed(args: Arguments, shape: tuple[int, ...]) -> bool:
    needs_whole_image = {
        "--no-stream": args.stream is False,
        "--tileable": getattr(args, "tileable", False),
        "--axes": getattr(args, "axes", "both") != "both",
        "--trend": getattr(args, "trend", "none") != "none",
        "--feather": getattr(args, "feather", False),
        "--blocks": getattr(args, "blocks", "cut") != "cut",
        "--seed-patch": hasattr(args, "seed_patch"),
        "--position-map": args.position_map,
        "--synthesis-map": args.synthesis_map,
    }
    conflicts = [flag for flag, given in needs_whole_image.items() if given]
    return streaming.is_streamed(
        args.output, shape, maps=args.map_requests, required=bool(args.stream), conflicts=conflicts
    )


def stream(
    job: CommandJob,
    exemplars: Sequence[Source],
    masks: Masks,
    shape: tuple[int, ...],
) -> None:
    given = keywords(job.args)
    options = {name: value for name, value in given.items() if name not in _NOT_FOR_CANVAS}
    options["sample_mask"] = masks
    maps, progress = map_requests(job.args), given["progress"]
    streaming.stream(job, exemplars, shape, job.args.output, options, maps=maps, progress=progress)
