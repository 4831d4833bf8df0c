"""`texcore transfer`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import texcore
from texcore.cli.arguments import Arguments, Batching, Commands, keywords
from texcore.cli.command_job import CommandJob
from texcore.cli.flags import patch as patch_flags
from texcore.cli.flags.material import add_outputs, prepare_outputs
from texcore.jobs.job import Source, common_shape, paired
from texcore.options.common import Preset, Running, Size, Wrapping
from texcore.options.patches import Transfer
from texcore.runtime.errors import InputError


def register(commands: Commands) -> None:
    parser = commands.add(
        "transfer",
        run,
        "transfer rice.png face.png -o out.png --size 1024x1024",
        "transfer photo.png plan.png -o out.png --exemplar-guide regions.png",
        batching=Batching(input="target", example_flags="--exemplar rice.png"),
    )
    parser.add_argument("exemplar", nargs="+", help="the texture, or several")
    parser.add_argument("target", help="the picture to redraw")
    parser.output()
    parser.options(Size("the target's"), Transfer)
    parser.files("--exemplar-guide", "your own correspondence map, one for each exemplar")
    parser.add_argument(
        "--target-guide",
        metavar="FILE",
        help="the correspondence map of the target (default: the target itself)",
    )
    parser.options(Wrapping.tileable)
    patch_flags.add_patches(parser)
    add_outputs(parser)
    parser.options(Preset, Running)


def run(args: Arguments) -> None:
    job = CommandJob(args)
    exemplars = [job.source(path) for path in args.exemplar]
    images = [exemplar.image for exemplar in exemplars]
    target = Source(args.target, job.read(args.target))
    masks = patch_flags.sample_masks(job, exemplars)
    options = keywords(args) | _own_correspondence(job, exemplars, target)
    size = options.get("shape") or target.image.shape
    outputs = prepare_outputs(job, exemplars, common_shape(size, images))
    maps = outputs.maps
    outputs.write(texcore.transfer(images, target.image, sample_mask=masks, maps=maps, **options))


def _own_correspondence(
    job: CommandJob, exemplars: Sequence[Source], target: Source
) -> dict[str, Any]:
    args = job.args
    if args.exemplar_guide is None:
        if args.target_guide is not None:
            raise InputError("--target-guide needs an --exemplar-guide to be compared with")
        return {}
    if hasattr(args, "correspondence"):
        raise InputError("--exemplar-guide replaces --correspondence: give only one of them")
    pairs = paired("--exemplar-guide", args.exemplar_guide, exemplars)
    ours = [job.read_over(path, exemplar) for path, exemplar in pairs]
    theirs = target.image if args.target_guide is None else job.read_over(args.target_guide, target)
    return {"correspondence": (ours, theirs)}
