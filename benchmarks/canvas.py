"""The endless canvas: memory and time of a streamed output, and the gain from a second worker.

python benchmarks/canvas.py [--side 16384]
"""

from __future__ import annotations

import contextlib
import io
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import texcore
from harness import Arguments, Image, Table, Unavailable, best_times, peak_memory, usable_cpus
from texcore.cli import main as command_line

_QUILT_SIDE, _CLUSTER_SIDE = 4096, 8192  # at most


def stream(folder: str, side: int) -> None:
    arguments = ["quilt", f"{folder}/in.png", "-o", f"{folder}/out.tif", "--size", str(side)]
    with contextlib.redirect_stdout(io.StringIO()):
        if status := command_line([*arguments, "--stream", "--seed", "1"]):
            raise RuntimeError(f"texcore quilt ended with status {status}")


def streaming(table: Table, image: Image, side: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        texcore.imwrite(Path(folder, "in.png"), image)
        began = time.perf_counter()
        peak = peak_memory(partial(stream, folder, side))
        seconds = time.perf_counter() - began
    small = min(side, _QUILT_SIDE)
    quilt = best_times({"": lambda: texcore.quilt(image, (small, small), rng=1)}, 2)[""]
    table.row(f"{side}x{side} to BigTIFF, with start-up", seconds, "s")
    table.row("  peak memory", peak / 1e9, "GB", at_most=1)
    table.row(f"quilt, {small}x{small} in memory", quilt, "s")
    ratio = (seconds / side**2) / (quilt / small**2)
    table.row("time for each pixel, streamed over quilt's", ratio, "x", at_most=2)


def on_cluster(image: Image, side: int, workers: int) -> float:
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        raise Unavailable("needs the dask extra") from None
    with (
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster) as client,
    ):
        client.run(texcore.Canvas(image, rng=0, threads=1).region, 0, 0, 1, 1)  # imports
        array = texcore.Canvas(image, rng=1).to_dask((side, side), chunks=min(2048, -(-side // 2)))
        began = time.perf_counter()
        array.max().compute()
        return time.perf_counter() - began


def scaling(table: Table, image: Image, side: int) -> None:
    if usable_cpus() < 2:
        raise Unavailable("needs two CPUs")
    one, two = (on_cluster(image, side, workers) for workers in (1, 2))
    table.row(f"to_dask, {side}x{side}, one one-thread worker", one, "s")
    table.row("  speed-up with two", one / two, "x", at_least=1.6)


def main() -> int:
    parser = Arguments(__doc__, rounds=None)
    parser.add_count("--side", 16384, "of the streamed output")
    side = parser.parse_args().side
    image, origin = parser.exemplar()
    table = Table(f"Endless canvas, from {origin}")
    for part, its_side in ((streaming, side), (scaling, min(side, _CLUSTER_SIDE))):
        try:
            part(table, image, its_side)
        except Unavailable as reason:
            table.skip(part.__name__, reason)
    return int(table.missed > 0)


if __name__ == "__main__":
    sys.exit(main())
