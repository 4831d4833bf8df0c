"""The time that analysis takes, against default quilting and as the image grows."""

from __future__ import annotations

import argparse
import sys
from functools import partial

import texcore
from harness import Table, Unavailable, best_times, exemplar

SIDE = 1024
LINEAR = 4.4  # four times the area, and a tenth for noise


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--texture", default="olives", help="a name in TEXCORE_DATA/textures")
    parser.add_argument("--rounds", type=int, default=3, help="take the best of this many runs")
    args = parser.parse_args()
    if args.rounds < 1:
        parser.error(f"--rounds must be at least 1, got {args.rounds}")
    try:
        image, origin = exemplar(args.texture)
    except (Unavailable, OSError) as reason:
        parser.error(str(reason))

    table = Table(f"{origin}, 256x256 RGB to {SIDE}x{SIDE}")
    quilt = partial(texcore.quilt, image, (SIDE, SIDE), rng=0)
    outputs = {
        "a quilt": quilt(),
        "random phase, which copies nothing": texcore.random_phase(image, (SIDE, SIDE), rng=0),
        "large": texcore.quilt(image, (2 * SIDE, 2 * SIDE), rng=0),
    }
    jobs = {name: partial(texcore.analyze, image, output) for name, output in outputs.items()}
    times = best_times({**jobs, "quilting": quilt}, args.rounds)
    quilting, large = times.pop("quilting"), times.pop("large")
    table.row("default quilting", quilting, "s")
    for name, seconds in times.items():
        table.row(f"analysing {name}", seconds, "s")
        table.row("  over default quilting", seconds / quilting, "x", at_most=5)
    table.row("growth at four times the area", large / times["a quilt"], "x", at_most=LINEAR)
    return int(table.missed > 0)


if __name__ == "__main__":
    sys.exit(main())
