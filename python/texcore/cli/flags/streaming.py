"""The flag that streams the output of `texcore quilt`, and the flags that prevent streaming."""

from __future__ import annotations

import argparse
from collections.abc import Sequence

from texcore.cli.arguments import Arguments, Parser, keywords
from texcore.cli.command_job import CommandJob
from texcore.cli.flags.material import map_requests
from texcore.jobs import streaming
from texcore.jobs.job import Source
from texcore.patches.exemplars import Masks

_NOT_FOR_CANVAS = ("shape", "tileable", "axes", "blocks", "feather", "progress")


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
