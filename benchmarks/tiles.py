"""The speed and memory of `texcore tile` on camera photos, beside other tools that make tiles.

The 5 and 50 megapixel photos are a 13 megapixel one, resized.
"""

from __future__ import annotations

import contextlib
import io
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from PIL import Image

import measures
import texcore
from harness import (
    Arguments,
    Table,
    Unavailable,
    best_times,
    peak_memory,
    photo_path,
    process,
)
from texcore.cli import main as command_line

LARGE = {"wood_vignette": 1.7, "grey_weave_uneven": 2.5}  # a plain one, and one that is warped
COMPARED = "brick_red", "slabs_rotated"  # G'MIC takes a minute for each
COPY = "from PIL import Image; Image.open('in.jpg').save('copy.jpg', quality=95)"
PEERS = {
    "img2texture": "from img2texture import file_to_seamless as f; f('in.jpg', 'out.jpg')",
    "gmic": "import gmic; gmic.run('in.jpg frame_seamless 32 output out.jpg,95')",
}


def tile_command(folder: Path, name: str = "in.jpg") -> Callable[[], object]:
    return process(folder, "-m", "texcore", "tile", name, "-o", "out.jpg", "--seed", 1)


def tile_quietly(folder: Path) -> None:
    with contextlib.redirect_stdout(io.StringIO()):
        command_line(["tile", str(folder / "in.jpg"), "-o", str(folder / "out.jpg"), "--seed", "1"])


def against_pillow(table: Table, folder: Path, rounds: int) -> None:
    jobs = {
        "tile": tile_command(folder),
        "copy": process(folder, "-c", COPY),
        "material": process(
            folder, *["-m", "texcore", "material", "in.jpg", "-o", "out/", "--seed", "1"]
        ),
    }
    for name, most in LARGE.items():
        (folder / "in.jpg").write_bytes(photo_path(name).read_bytes())
        times = best_times(jobs, rounds)
        table.row(f"texcore tile, {name}, 13 megapixels", times["tile"], "s")
        ratio = times["tile"] / times["copy"]
        table.row("  over reading and writing it with Pillow", ratio, "x", at_most=most)
        ratio = times["material"] / times["tile"]
        table.row("  texcore material, over texcore tile", ratio, "x", at_most=2)
        peak = peak_memory(partial(tile_quietly, folder)) / texcore.imread(folder / "in.jpg").nbytes
        table.row("  peak memory, over the decoded photo", peak, "x", at_most=10)


def by_size(table: Table, folder: Path, rounds: int) -> None:
    with Image.open(photo_path("wood_vignette")) as photo:
        for megapixels in (5, 50):
            scale = (megapixels * 1e6 / (photo.width * photo.height)) ** 0.5
            resized = photo.resize((round(photo.width * scale), round(photo.height * scale)))
            resized.save(folder / f"{megapixels}.jpg", quality=95)
    times = best_times({name: tile_command(folder, f"{name}.jpg") for name in ("5", "50")}, rounds)
    table.row("texcore tile, 50 megapixels", times["50"], "s")
    table.row(
        "  time for each pixel, over 5 megapixels", times["50"] / times["5"] / 10, "x", at_most=1.1
    )


def against_peers(table: Table, folder: Path, rounds: int) -> None:
    jobs = {"texcore": tile_command(folder)}
    for peer, program in PEERS.items():
        if find_spec(peer):
            jobs[peer] = process(folder, "-c", program)
        else:
            table.skip(peer, "it comes with the bench extra")
    for name in COMPARED:
        (folder / "in.jpg").write_bytes(photo_path(name).read_bytes())
        for tool, job in jobs.items():
            seconds = best_times({tool: job}, 1 if tool == "gmic" else rounds)[tool]
            tile = texcore.imread(folder / "out.jpg")
            table.row(f"{name}, {tool}", seconds, "s")
            table.row("  blotch", measures.blotch(tile), "")
            table.row("  regularity", measures.regularity(tile), "")


def start_up(table: Table, folder: Path, rounds: int) -> None:
    jobs = {"help": ("-m", "texcore", "--help"), "numpy": ("-c", "import numpy")}
    times = best_times({name: process(folder, *job) for name, job in jobs.items()}, 3 * rounds)
    ratio = times["help"] / times["numpy"]
    table.row("texcore --help, over importing NumPy", ratio, "x", at_most=1)


def main() -> int:
    rounds, table = Arguments(__doc__).parse_args().rounds, Table("Tiles from camera photos")
    with tempfile.TemporaryDirectory() as folder:
        for part in (start_up, against_pillow, by_size, against_peers):
            try:
                part(table, Path(folder), rounds)
            except Unavailable as reason:
                table.skip(part.__name__, reason)
    return int(table.missed > 0)


if __name__ == "__main__":
    sys.exit(main())
