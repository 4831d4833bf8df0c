"""`texcore segment`."""

from __future__ import annotations

import numpy as np

import texcore
from texcore.cli.arguments import Arguments, Batching, Commands, keywords
from texcore.cli.command_job import CommandJob
from texcore.cli.terminal import say
from texcore.jobs.job import Source
from texcore.options.common import Preset, Running
from texcore.options.composite import Segmenting
from texcore.pixels.label_images import as_labels, label_picture, with_boundaries
from texcore.runtime.errors import InputError
from texcore.runtime.run import resolve_seed
from texcore.runtime.types import Array


def register(commands: Commands) -> None:
    parser = commands.add(
        "segment",
        run,
        "segment photo.png -o labels.png --overlay boundaries.png",
        "segment photo.png -o finer.png --labels labels.png --split 0",
        batching=Batching(extension=".png"),
    )
    parser.add_argument("image", help="a picture of several textures")
    parser.output("the label image to write, with a flat colour for each region; not a JPEG")
    parser.side_output("--overlay", "write the image with the regions' boundaries drawn on it")
    parser.options(Segmenting)
    parser.add_argument("--labels", metavar="FILE", help="an earlier label image, for --split")
    parser.add_argument(
        "--split", type=int, metavar="N", help="divide region N of --labels, and keep the others"
    )
    parser.options(Preset, Running)


def run(args: Arguments) -> None:
    """
    It prints each region's number, colour and area. It refuses JPEG, which would mix the colours.
    --split keeps the other regions, and the largest part keeps the number N. --labels takes up to
    256 flat colours: those of texcore's palette are numbered first, and then the others in order
    of red, green and blue.
    """
    job = CommandJob(args)
    source = job.source(args.image)
    earlier = _earlier_labels(job, source)
    job.reserve_labels(args.output, source.image.shape)
    job.reserve(args.overlay, (*source.image.shape[:2], 3))
    options = keywords(args)
    options["rng"] = resolve_seed(options.get("rng"))

    if earlier is None:
        labels = texcore.segment(source.image, **options)
        say(f"found {_regions(labels)}")
    else:
        region = earlier == args.split
        parts = texcore.segment(source.image, within=region, **options)[region]
        parts -= parts.min()
        labels = earlier.copy()  # the largest part keeps the region's number, and so its colour
        labels[region] = np.where(parts == 0, args.split, earlier.max() + parts)
        say(f"found {_regions(parts)} in region {args.split}, making {_regions(labels)} in all")

    picture = label_picture(labels)
    for number, area in enumerate(np.bincount(labels.ravel())):
        colour = label_picture(np.array([number])).tobytes().hex()
        say(f"  region {number}: #{colour}, {area / labels.size:.1%}")
    job.write(args.output, picture)
    if args.overlay:
        job.write(args.overlay, with_boundaries(source.image, labels))
    job.tell_seed(options["rng"])


def _earlier_labels(job: CommandJob, source: Source) -> Array | None:
    path, number = job.args.labels, job.args.split
    if (path is None) != (number is None):
        raise InputError("--labels and --split go together: a label image, and a region of it")
    if path is None:
        return None
    labels = as_labels(job.read_over(path, source), path)
    if not 0 <= number <= labels.max():
        raise InputError(f"--split must be a region of {path}, 0 to {labels.max()}, got {number}")
    return labels


def _regions(labels: Array) -> str:
    return f"{labels.max() + 1} region{'s' * bool(labels.max())}"
