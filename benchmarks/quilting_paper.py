"""Speed and memory of quilting as published, beside OpenCV's masked template matching.

    python benchmarks/quilting_paper.py [--texture olives] [--rounds 5]

The exit status is 1 if a target is missed.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from functools import partial

import numpy as np

import texcore
from harness import Arguments, Image, Table, Unavailable, best_times, peak_memory, usable_cpus

PATCH, OVERLAP = 40, 10
SIDE = 1024
LARGE_SIDE = round(SIDE * math.sqrt(10))
PATCHES = math.ceil((SIDE - OVERLAP) / (PATCH - OVERLAP)) ** 2


def quilting(image: Image, side: int, threads: int) -> Callable[[], object]:
    paper = partial(texcore.quilt, preset="paper", patch_size=PATCH, overlap=OVERLAP)
    return partial(paper, image, (side, side), rng=0, threads=threads)


def opencv_search(image: Image) -> tuple[Callable[[], object], str]:
    """One search with an L-shaped mask, in the fastest of the forms that give its distances."""
    try:
        import cv2
    except ImportError:
        raise Unavailable("it needs opencv-python-headless, from the bench extra") from None
    cv2.setNumThreads(1)
    known = np.ones((PATCH, PATCH, 1))
    known[OVERLAP:, OVERLAP:] = 0
    forms = {}
    for dtype in ("uint8", "float32"):
        pixels = image.astype(dtype)
        for channels in (1, 3):
            mask = known.repeat(channels, axis=2).astype(dtype)
            forms[f"{dtype}, {channels}-channel mask"] = partial(
                cv2.matchTemplate, pixels, pixels[:PATCH, :PATCH].copy(), cv2.TM_SQDIFF, mask=mask
            )
    times = best_times(forms, rounds=20)
    fastest = min(times, key=times.__getitem__)
    return forms[fastest], f"OpenCV {cv2.__version__}, {fastest}"


def against_opencv(table: Table, image: Image, rounds: int) -> None:
    name = "speed-up over matchTemplate, one thread"
    try:
        search, form = opencv_search(image)
    except Unavailable as reason:
        table.skip(name, reason)
        return

    def searches() -> None:
        for _ in range(PATCHES):
            search()

    times = best_times({"ours": quilting(image, SIDE, 1), "peer": searches}, rounds)
    table.row(f"quilt, {PATCHES:,} patches", 1000 * times["ours"], "ms")
    table.row(f"{PATCHES:,} searches: {form}", 1000 * times["peer"], "ms")
    table.row(name, times["peer"] / times["ours"], "x", at_least=15)


def on_two_threads(table: Table, image: Image, rounds: int) -> None:
    name = "speed-up of two threads over one"
    if usable_cpus() < 2:
        table.skip(name, "this process may use only one CPU")
        return
    # These runs are short, so they need more rounds to find a quiet moment.
    jobs = {"one": quilting(image, SIDE, 1), "two": quilting(image, SIDE, 2)}
    times = best_times(jobs, 4 * rounds)
    table.row("quilt, two threads", 1000 * times["two"], "ms")
    table.row(name, times["one"] / times["two"], "x", at_least=1.6)


def at_ten_times_the_area(table: Table, image: Image, rounds: int) -> None:
    jobs = {"small": quilting(image, SIDE, 1), "large": quilting(image, LARGE_SIDE, 1)}
    times = best_times(jobs, rounds)
    table.row(f"quilt to {LARGE_SIDE}x{LARGE_SIDE}, one thread", 1000 * times["large"], "ms")
    table.row(
        "growth in time at ten times the area", times["large"] / times["small"], "x", at_most=11
    )


def memory(table: Table, image: Image) -> None:
    for side in (SIDE, LARGE_SIDE):
        name = f"peak memory at {side}x{side}, two threads"
        try:
            peak = peak_memory(quilting(image, side, 2))
        except Unavailable as reason:
            table.skip(name, reason)
        else:
            table.row(name, peak / 1e6, "MB", at_most=150 + 32 * side**2 / 1e6)


def main() -> int:
    parser = Arguments(__doc__, rounds=5, texture="olives")
    args = parser.parse_args()
    image, origin = parser.exemplar(args.texture)

    table = Table(f"{origin}, 256x256 RGB to {SIDE}x{SIDE}, patch {PATCH}, overlap {OVERLAP}")
    against_opencv(table, image, args.rounds)
    on_two_threads(table, image, args.rounds)
    at_ten_times_the_area(table, image, args.rounds)
    memory(table, image)
    return int(table.missed > 0)


if __name__ == "__main__":
    sys.exit(main())
