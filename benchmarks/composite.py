"""Speed of composite synthesis on two threads, beside G'MIC's syntexturize_matchpatch.

    python benchmarks/composite.py [--rounds 3] [--large-rounds 1]

The rows for a whole photo need TEXCORE_DATA. The exit status is 1 if a target is missed.
"""

from __future__ import annotations

import os
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import texcore
from harness import Arguments, Image, Table, best_times
from quilting import GMIC, process

THREADS = 2
PHOTO = "photos/gravel_creek_scalebar.jpg"


def against_gmic(table: Table, image: Image, rounds: int) -> None:
    side = len(image)
    ours = partial(texcore.composite, image, (side, side), rng=0, threads=THREADS)
    name = f"fit, layout and Gibbs fill, {side} to {side}"
    if find_spec("gmic") is None:
        table.row(name, best_times({"ours": ours}, rounds)["ours"], "s")
        table.skip("that time over G'MIC's", "it needs gmic, from the bench extra")
        return
    with tempfile.TemporaryDirectory() as folder:
        texcore.imwrite(Path(folder, "in.png"), image)
        times = best_times({"ours": ours, "peer": process(Path(folder), "-c", GMIC)}, rounds)
    table.row(name, times["ours"], "s")
    table.row(f"G'MIC syntexturize_matchpatch, {side} to 1024, with start-up", times["peer"], "s")
    table.row("our time over G'MIC's", times["ours"] / times["peer"], "x", at_most=1)


def by_stage(table: Table, image: Image, model: texcore.CompositeModel, rounds: int) -> None:
    side = len(image)
    grow = partial(model.synthesize, (side, side), rng=0, threads=THREADS)
    jobs: dict[str, Callable[[], object]] = {
        "segmentation and fit": partial(texcore.CompositeModel.fit, image, rng=0, threads=THREADS),
        "Gibbs fill of the exemplar's layout": partial(grow, layout="exemplar"),
        "the same on one thread": partial(grow, layout="exemplar", threads=1),
        "new layout and Gibbs fill": grow,
        "new layout and quilted fill": partial(grow, fill="quilt", exemplar=image),
    }
    for name, seconds in best_times(jobs, rounds).items():
        table.row(name, seconds, "s")
    differing = int(np.count_nonzero(grow().image != grow(threads=1).image))
    table.row("values that differ between one thread and two", differing, "", at_most=0)


def by_area(table: Table, model: texcore.CompositeModel, side: int, rounds: int) -> None:
    grow = partial(model.synthesize, rng=0, threads=THREADS)
    jobs = {f"new layout and Gibbs fill, {n}x{n}": partial(grow, (n, n)) for n in (side, 2 * side)}
    times = best_times(jobs, rounds)
    for name, seconds in times.items():
        table.row(name, seconds, "s")
    small, large = times.values()
    table.row("growth in time at 4 times the area", large / small, "x", at_most=5)


def by_exemplar_and_threads(table: Table, image: Image, fill: str, rounds: int) -> None:
    """Whole calls, from the exemplar to an output of four times its side."""
    side = 4 * len(image)
    grow = partial(texcore.composite, shape=(side, side), fill=fill, rng=0, threads=THREADS)
    jobs = {"two threads": partial(grow, image), "one thread": partial(grow, image, threads=1)}
    path = Path(os.environ.get("TEXCORE_DATA", ""), PHOTO)
    if path.is_file():
        jobs["a 3-megapixel photo"] = partial(grow, texcore.imread(path))
    times = best_times(jobs, rounds)
    for name, seconds in times.items():
        table.row(f"{fill}: whole call to {side}x{side}, {name}", seconds, "s")
    two, one, *photo = times.values()
    table.row(f"{fill}: speed-up of two threads over one", one / two, "x", at_least=1.5)
    name = f"{fill}: time for the photo over the small exemplar"
    if photo:
        table.row(name, photo[0] / two, "x", at_most=3)
    else:
        table.skip(name, f"TEXCORE_DATA has no {PHOTO}")


def main() -> int:
    parser = Arguments(__doc__, texture="lichen-moss-rock")
    parser.add_count("--side", 256, "the targets are set for 256")
    parser.add_count("--large-rounds", 1, "the rounds for outputs larger than the exemplar")
    args = parser.parse_args()
    image, origin = parser.exemplar(args.texture, args.side)

    table = Table(f"{args.side}x{args.side}: {origin}, on {THREADS} threads")
    model = texcore.CompositeModel.fit(image, rng=0, threads=THREADS)  # this also imports SciPy
    against_gmic(table, image, args.rounds)
    by_stage(table, image, model, args.rounds)
    by_area(table, model, 2 * args.side, args.large_rounds)
    for fill in ("gibbs", "quilt"):
        by_exemplar_and_threads(table, image, fill, args.large_rounds)
    return int(table.missed > 0)


if __name__ == "__main__":
    sys.exit(main())
