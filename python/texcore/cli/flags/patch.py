"""The flags of every command that places patches."""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence

from texcore.cli.arguments import Parser
from texcore.cli.command_job import CommandJob
from texcore.jobs.job import Source, paired
from texcore.options.patches import Placement, Sampling
from texcore.patches.exemplars import NAMED_MASKS, Masks, usable_pixels
from texcore.runtime.types import Array

NO_MASK = "none"


def add_patches(parser: Parser) -> None:
    parser.options(Placement)
    help = "leave the seams as they were first cut"
    parser.add_argument(
        "--no-refine", dest="refine", action="store_false", default=argparse.SUPPRESS, help=help
    )
    parser.files(
        "--sample-mask",
        f"an image that is white where patches may come from: a file, or {NO_MASK}, "
        "for each exemplar. Or give opaque, to leave out transparent parts, or all, to keep them",
    )
    parser.options(Sampling)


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
