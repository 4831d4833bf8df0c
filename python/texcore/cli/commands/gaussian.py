"""`texcore gaussian`."""

from __future__ import annotations

import texcore
from texcore.cli.arguments import Arguments, Commands
from texcore.cli.commands.generic import grow
from texcore.cli.flags import patch as patch_flags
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
        "sample each patch freely (lg, the default), or make it follow the overlap "
        "closely (clg) or loosely (rclg)",
        choices=MODELS,
    )
    parser.count("--scales", "work from coarse to fine, each scale twice the size of the last")
    parser.pixels("--patch-size", "the side of a patch (default: chosen from the image)")
    parser.pixels("--overlap", "how far neighbouring patches overlap, at most half a patch")
    parser.count(
        "--neighbors",
        "how many similar patches define each Gaussian; more copy less, and keep fewer shapes",
    )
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
    patch_flags.add_seed_patch(parser)
    parser.run_options()


def run(args: Arguments) -> None:
    """Grow a texture of new pixels, drawn from Gaussians of similar patches."""
    grow(texcore.gaussian, args)
