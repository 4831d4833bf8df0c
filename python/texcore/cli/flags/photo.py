"""The flags of the commands that start from a whole photo."""

from __future__ import annotations

from argparse import ArgumentTypeError
from typing import Any

from texcore.cli.arguments import Parser
from texcore.cli.command_job import CommandJob
from texcore.cli.flags.patch import add_axes, point, sample_masks
from texcore.jobs.job import Source


def add_preparation(parser: Parser) -> None:
    parser.number("--equalize", "how fully to even out the light, from 0 to 1 (default: 1)")
    parser.number("--clean", "how readily to leave out litter, from 0 to 4 (default: 1)")
    parser.switch("--straighten", "undo perspective, tilt and gentle warping (default: on)")
    parser.keyword(
        "--corners",
        "the corners of something rectangular, clockwise from the top left",
        nargs=4,
        type=point,
        metavar="X,Y",
    )
    parser.add_argument(
        "--sample-mask",
        nargs=1,
        metavar="FILE",
        help="an image that is white where the photo may be used, or all to keep transparent parts",
    )
    parser.add_argument(
        "--keep-mask", metavar="FILE", help="an image that is white where nothing is a blemish"
    )


def add_tiling(parser: Parser) -> None:
    parser.size("as much of the photo as can be kept")
    parser.number("--scale", "the size of things in the tile, over their size in the photo")
    add_axes(parser)
    parser.switch(
        "--whole-periods", "fit a pattern or its rows a whole number of times (default: on)"
    )
    parser.pair(
        "--periods",
        "the photo, or the part inside --corners, holds exactly this many repeats",
        "ACROSSxDOWN",
        "5x3",
    )
    parser.keyword(
        "--power-of-two", "resample the tile to the nearest such sides", action="store_true"
    )
    parser.keyword(
        "--redo",
        "fill a spot or a stroke of the tile anew, given in shares of its size; repeat it to vary",
        action="append",
        nargs="+",
        type=_spot,
        metavar="X,Y,RADIUS",
    )


def _spot(text: str) -> tuple[float, float, float]:
    try:
        across, down, radius = map(float, text.split(","))
    except ValueError:
        raise ArgumentTypeError(f"must be X,Y,RADIUS, such as 0.3,0.5,0.05, got {text!r}") from None
    return down, across, radius


def masks(job: CommandJob, photo: Source) -> dict[str, Any]:
    """The keywords for --sample-mask and --keep-mask."""
    sampled, kept = sample_masks(job, [photo]), job.args.keep_mask
    return {
        "sample_mask": sampled[0] if isinstance(sampled, list) else sampled,
        "keep_mask": None if kept is None else job.read_over(kept, photo),
    }
