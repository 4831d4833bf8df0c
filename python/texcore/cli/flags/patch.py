"""The flags of every command that places patches."""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence

from texcore.cli.arguments import Parser
from texcore.cli.command_job import CommandJob
from texcore.jobs.job import Source, paired
from texcore.patches.exemplars import AUGMENTS, NAMED_MASKS, Masks, usable_pixels
from texcore.pixels.axes import AXES
from texcore.runtime.types import Array

NO_MASK = "none"


def add_tileable(parser: Parser) -> None:
    parser.switch("--tileable", "make the right edge continue the left, and the bottom the top")


def add_axes(parser: Parser) -> None:
    parser.keyword(
        "--axes", "the directions in which the tile repeats (default: both)", choices=AXES
    )


def add_placement(parser: Parser) -> None:
    parser.pixels("--patch-size", "the side of a patch (default: chosen from the images)")
    parser.pixels("--overlap", "how far neighbouring patches overlap, at most half a patch")
    parser.number("--tolerance", "how much worse than the best a patch may match (default: 0.1)")
    parser.switch("--blend", "blend away the differences in brightness across cuts")
    parser.keyword(
        "--refine",
        "cut the worst seams again, N of them for each patch in the output",
        nargs="?",
        const=True,
        type=float,
        metavar="N",
    )
    parser.add_argument(
        "--no-refine",
        dest="refine",
        action="store_false",
        default=argparse.SUPPRESS,
        help="leave the seams as they were first cut",
    )


def add_sampling(parser: Parser) -> None:
    parser.files(
        "--sample-mask",
        f"an image that is white where patches may come from: a file, or {NO_MASK}, "
        "for each exemplar. Or give opaque, to leave out transparent parts, or all, to keep them",
    )
    parser.keyword(
        "--augment",
        "also copy patches mirrored, flipped both ways, or in quarter turns; "
        "with no value, all of these",
        nargs="?",
        const="all",
        choices=AUGMENTS,
    )


def sample_masks(job: CommandJob, exemplars: Sequence[Source]) -> Masks:
    def is_named(path: str) -> bool:
        return path in NAMED_MASKS and not os.path.isfile(path)

    paths = job.args.sample_mask
    if paths is None:
        return None
    is_for_all = len(paths) == 1 and is_named(paths[0])
    masks: list[Array | str | None] = []
    for path, source in paired(
        "--sample-mask", paths * len(exemplars) if is_for_all else paths, exemplars
    ):
        if path == NO_MASK or is_named(path):
            masks.append(None if path == NO_MASK else path)
        else:
            masks.append(job.read_over(path, Source(source.path, source.image)))
        if (usable := usable_pixels(masks[-1], source.image, source.path)) is not None:
            source.ignore(~usable)
        source.require_known(source.image, source.path)
    return paths[0] if is_for_all else masks


def add_seed_patch(parser: Parser) -> None:
    parser.keyword(
        "--seed-patch",
        "the top left corner, in the exemplar, of the first patch (default: at random)",
        type=lambda text: tuple(map(round, point(text))),
        metavar="X,Y",
    )


def point(text: str) -> tuple[float, float]:
    """The row and the column."""
    try:
        across, down = map(float, text.split(","))
        round(across + down)  # which NaN and infinity fail
    except (ValueError, OverflowError):
        raise argparse.ArgumentTypeError(f"must be X,Y, such as 120,45, got {text!r}") from None
    return down, across
