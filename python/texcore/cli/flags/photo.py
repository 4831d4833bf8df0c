"""The flags of the commands that start from a whole photo."""

from __future__ import annotations

from typing import Any

from texcore.cli.arguments import Parser
from texcore.cli.command_job import CommandJob
from texcore.cli.flags.patch import sample_masks
from texcore.jobs.job import Source
from texcore.options.photos import Preparing


def add_preparation(parser: Parser) -> None:
    parser.options(Preparing)
    help = "an image that is white where the photo may be used, or all to keep transparent parts"
    parser.add_argument("--sample-mask", nargs=1, metavar="FILE", help=help)


def photo_keywords(job: CommandJob, photo: Source) -> dict[str, Any]:
    sampled = sample_masks(job, [photo])
    return {"sample_mask": sampled[0] if isinstance(sampled, list) else sampled} | job.keywords(
        photo
    )
