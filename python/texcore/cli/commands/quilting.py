"""`texcore quilt`."""

from __future__ import annotations

import texcore
from texcore.cli.arguments import Arguments, Commands, keywords
from texcore.cli.job import Job
from texcore.methods.quilting.quilt import BLOCKS


def register(commands: Commands) -> None:
    parser = commands.add("quilt", quilt, "quilt photo.png -o out.png --size 1024x768 --seed 7")
    parser.add_argument("exemplar", help="the example texture")
    parser.output()
    parser.size()
    parser.pixels("--patch-size", "the side of a patch")
    parser.pixels("--overlap", "between neighbouring patches, at most half a patch")
    parser.number("--tolerance", "how much worse than the best a patch may match (default: 0.1)")
    parser.keyword("--blocks", "cut (the default), or a baseline without cuts", choices=BLOCKS)
    parser.switch("--feather", "smooth each cut's mask, as in the paper")
    parser.add_argument("--position-map", metavar="FILE", help="a colour for each exemplar pixel")
    parser.add_argument("--synthesis-map", metavar="FILE", help="each output pixel in that colour")
    parser.run_options()


def quilt(args: Arguments) -> None:
    """Grow a texture by stitching together patches of an example."""
    job = Job(args)
    exemplar = job.read(args.exemplar)
    shape = job.grown_shape(exemplar)
    job.reserve(args.output, shape)
    job.reserve(args.position_map, (*exemplar.shape[:2], 3))
    job.reserve(args.synthesis_map, (*shape[:2], 3))
    result = texcore.quilt(exemplar, **keywords(args))
    job.write(args.output, result.image, args.exemplar)
    if args.position_map:
        job.write(args.position_map, result.position_map())
    if args.synthesis_map:
        job.write(args.synthesis_map, result.synthesis_map())
    job.tell_seed(result.options["rng"])
