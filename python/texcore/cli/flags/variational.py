"""The flags of variational synthesis, in one group for `fit` and one for `sample`."""

from __future__ import annotations

from typing import Any

from texcore.cli.arguments import Parser, keywords
from texcore.cli.command_job import CommandJob
from texcore.pixels.arrays import require_size
from texcore.runtime.checks import output_shape

# These repeat the method's lists, because importing it would slow the start of every command.
SPECTRA = ("exact", "smooth")
STARTS = ("noise", "quilt")


def add_fitting(parser: Parser) -> None:
    parser.pixels("--patch-size", "the side of a patch (default: 12)")
    parser.count("--atoms", "the number of atoms in each scale's dictionary (default: 384)")
    parser.count("--sparsity", "the most atoms in one patch (default: 4)")
    parser.count("--scales", "the number of scales, each twice the size of the last (default: 3)")
    parser.switch("--binary", "make each patch exactly one atom")


def add_growing(parser: Parser) -> None:
    parser.keyword(
        "--weights",
        "the weights of the energy's three terms; a weight of 0 leaves its term out",
        nargs=3,
        type=float,
        metavar=("PATCHES", "SPECTRUM", "HISTOGRAM"),
    )
    parser.keyword(
        "--iterations",
        "the number of iterations at every scale, or one number for each, coarsest first",
        nargs="+",
        type=int,
        metavar="N",
    )
    parser.count(
        "--refinements",
        "the rounds at each scale that blend the image anew from the exemplar's patches "
        "(default: 10 when the tuned preset starts from noise, otherwise 0)",
    )
    parser.keyword(
        "--start",
        "quilt gives a retouched quilt, whose objects are copies; noise gives new structure; an "
        "image of the output's size is retouched (default: noise)",
        metavar="START",
    )
    parser.keyword(
        "--spectrum",
        "match the amplitude of every frequency (exact), or only of broad bands (smooth)",
        choices=SPECTRA,
    )
    parser.switch(
        "--alternate", "impose the patches, spectrum and histogram in turn, and do not average them"
    )
    parser.pixels("--step", "the distance between patches (default: 4)")
    parser.switch("--random-offsets", "shift the grid of patches at each iteration (default: on)")
    parser.switch("--quotas", "use each atom as often as the exemplar does (default: on)")
    parser.switch(
        "--post-process", "finish by imposing the spectrum and the histogram (default: on)"
    )


def prepare_growing(job: CommandJob, exemplar_shape: tuple[int, ...]) -> dict[str, Any]:
    """Read any starting image and reserve the output. Returns the API's keywords."""
    args = job.args
    options = keywords(args)
    size = output_shape(options.get("shape"), exemplar_shape)
    if len(options.get("iterations", ())) == 1:
        (options["iterations"],) = options["iterations"]
    if "start" in options and args.start not in STARTS:
        options["start"] = job.read(args.start)
        size = options.get("shape", options["start"].shape[:2])
        require_size(options["start"], size, args.start, "the output")
    job.reserve(args.output, size + exemplar_shape[2:])
    return options
