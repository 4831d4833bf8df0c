"""`texcore gaussian`."""

from __future__ import annotations

import texcore
from texcore.cli import patch_flags
from texcore.cli.arguments import Arguments, Commands, keywords
from texcore.cli.job import Job
from texcore.methods.gaussian.model import MODELS, STITCHES


def register(commands: Commands) -> None:
    parser = commands.add(
        "gaussian",
        run,
        "gaussian photo.png -o out.png --size 1024x768 --seed 7",
        "gaussian photo.png -o out.png --preset paper --model rclg --neighbors 10",
    )
    parser.add_argument("exemplar", help="the example texture")
    parser.output()
    parser.size()
    patch_flags.add_tileable(parser)
    parser.keyword(
        "--model",
        "a free sample (lg, the default), or one that follows the overlap closely or loosely",
        choices=MODELS,
    )
    parser.count("--scales", "work from coarse to fine, each scale twice the size of the last")
    parser.pixels("--patch-size", "the side of a patch (default: chosen from the image)")
    parser.pixels("--overlap", "between neighbouring patches, at most half a patch")
    parser.count("--neighbors", "patches that define each Gaussian: more is newer but blurrier")
    parser.keyword("--stitch", "how a patch joins those already placed", choices=STITCHES)
    parser.switch("--most-probable", "take each Gaussian's mean, not a sample")
    parser.number("--sigma", "the noise that regularises clg and rclg, in 8-bit levels")
    parser.number("--theta", "how far rclg may stray from the overlap, in 8-bit levels")
    parser.keyword(
        "--statistics",
        "finish with N iterations of Portilla and Simoncelli's method (needs plenoptic)",
        nargs="?",
        const=True,
        type=int,
        metavar="N",
    )
    parser.run_options()


def run(args: Arguments) -> None:
    """Grow a texture of new pixels, drawn from Gaussians of similar patches."""
    job = Job(args)
    exemplar = job.read(args.exemplar)
    job.reserve(args.output, job.grown_shape(exemplar))
    result = texcore.gaussian(exemplar, **keywords(args))
    job.write_result(result, args.exemplar)
