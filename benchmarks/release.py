"""Our times over those of an earlier release, taken in turns on two threads.

    python benchmarks/release.py --python OTHER_ENVIRONMENT/bin/python

The targets are for the commit a930ece.
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import texcore
from harness import Arguments, Table, Unavailable, photo_path

GROWN = {"quilt": (2048, 0.6), "gaussian": (1024, 0.7), "variational": (1024, 0.5)}
GROWN |= {"composite": (1024, 0.5)}
PHOTOS, MATERIALS = ("wood_vignette", "grey_weave_uneven"), ("Ground037", "Bricks075B")
TIMED = (
    "import texcore, time\n{}\nbegan = time.perf_counter()\n{}\nprint(time.perf_counter() - began)"
)
# The first call loads the modules.
GROW = "image = texcore.imread('in.png'); texcore.{}(image[:32, :32], (32, 32), rng=0)"
LARGE = """from texcore.materials.maps import at_size
maps = texcore.Material.read({!r}).maps
large = texcore.Material({{r: at_size(r, m, (4096, 4096)) for r, m in maps.items()}})"""


def seconds(python: str, arguments: list[str], folder: Path) -> float:
    """Of a whole command, or what a program given with -c prints."""
    began = time.perf_counter()
    done = subprocess.run([python, *arguments], cwd=folder, check=True, capture_output=True)
    return float(done.stdout) if arguments[0] == "-c" else time.perf_counter() - began


def jobs() -> dict[str, tuple[list[str], float | None]]:
    """Each one's arguments to Python, and the most that its ratio may be."""
    listed: dict[str, tuple[list[str], float | None]] = {}
    for name, (side, most) in GROWN.items():
        call = f"texcore.{name}(image, ({side}, {side}), rng=0, threads=2)"
        listed[f"{name}, to {side}"] = ["-c", TIMED.format(GROW.format(name), call)], most
    try:
        photos = [photo_path(name) for name in PHOTOS]
    except Unavailable:
        return listed
    for photo in photos:
        for command, output, bound in ("tile", "out.jpg", 0.85), ("material", "out.zip", None):
            words = ["-m", "texcore", command, str(photo), "-o", output, "--seed", "1"]
            listed[f"texcore {command}, {photo.stem}"] = [*words, "--threads", "2"], bound
    for name in MATERIALS:
        setup = LARGE.format(str(Path(os.environ["TEXCORE_DATA"], "material", name).resolve()))
        call = "texcore.detile(large, rng=1, threads=2)"
        listed[f"detile, {name} at 4K"] = ["-c", TIMED.format(setup, call)], 0.8
    return listed


def main() -> int:
    parser = Arguments(__doc__)
    parser.add_argument("--python", help="that of an environment with the earlier release")
    parser.add_argument("--only", default="", help="only the jobs whose names hold this text")
    args, table = parser.parse_args(), Table("Against an earlier release")
    if not args.python:
        table.skip("every figure", "--python does not name an earlier release's environment")
        return 0
    with tempfile.TemporaryDirectory() as folder:
        texcore.imwrite(Path(folder, "in.png"), parser.exemplar()[0])
        for name, (arguments, most) in jobs().items():
            if args.only in name:
                pythons = (sys.executable, args.python) * args.rounds
                times = [seconds(python, arguments, Path(folder)) for python in pythons]
                ours, theirs = min(times[::2]), min(times[1::2])
                table.row(
                    f"{name}: {ours:.2f} s over {theirs:.2f} s", ours / theirs, "x", at_most=most
                )
    return int(table.missed > 0)


if __name__ == "__main__":
    sys.exit(main())
