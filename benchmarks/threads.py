"""What a second thread gains, and what it costs while another process keeps one CPU busy."""

from __future__ import annotations

import subprocess
import sys
from functools import partial

import texcore
from harness import Arguments, Table, best_times, usable_cpus

METHODS = "quilt", "gaussian", "variational", "composite"


def main() -> int:
    parser = Arguments(__doc__, texture="olives")
    args = parser.parse_args()
    image, origin = parser.exemplar(args.texture)
    table = Table(f"Threads, growing {origin} to 1024x1024")
    if usable_cpus() < 2:
        table.skip("every figure", "it needs two CPUs")
        return 0
    for name in METHODS:
        grow = partial(getattr(texcore, name), image, (1024, 1024), rng=0)
        one, two = partial(grow, threads=1), partial(grow, threads=2)
        times = best_times({"one": one, "two": two}, args.rounds)
        table.row(f"{name}, two threads", times["two"], "s")
        table.row("  speed-up over one thread", times["one"] / times["two"], "x", at_least=1.7)
        with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as neighbour:
            try:
                times = best_times({"one": one, "default": grow}, args.rounds)
            finally:
                neighbour.kill()
        ratio = times["default"] / times["one"]
        table.row("  with one CPU busy, time relative to one thread", ratio, "x", at_most=1.3)
    return int(table.missed > 0)


if __name__ == "__main__":
    sys.exit(main())
