"""The time that analysis takes, against default quilting and as the image grows."""

from __future__ import annotations

import sys
from functools import partial

import texcore
from harness import Arguments, Table, best_times

SIDE = 1024
LINEAR = 4.4  # four times the area, and a tenth for noise


def main() -> int:
    parser = Arguments(__doc__, texture="olives")
    args = parser.parse_args()
    image, origin = parser.exemplar(args.texture)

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
