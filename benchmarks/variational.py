"""Speed and memory of variational synthesis, beside SPAMS's sparse coding.

    python benchmarks/variational.py [--texture olives] [--rounds 2]

The exit status is 1 if a target is missed.
"""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import texcore
from harness import (
    Arguments,
    Image,
    Table,
    Unavailable,
    best_times,
    exemplar,
    peak_memory,
    usable_cpus,
)
from texcore._kernels import blas
from texcore._kernels import variational as kernels
from texcore.methods.variational.assignment import quotas
from texcore.methods.variational.dictionary import Codes, Dictionary, encode, learn
from texcore.runtime.run import Run

PATCH, ATOMS, SPARSITY, STEP, SCALES, ITERATIONS = 12, 384, 4, 4, 3, 30
SIDE, LARGE = 256, 1024
LINEAR = 1.25  # time for each pixel, which the FFT, the sort and the heap raise a little
PHOTO = "gravel_creek_scalebar.jpg"


def job(
    model: texcore.VariationalModel, side: int, preset: str = "paper"
) -> Callable[[], texcore.Synthesis]:
    return partial(model.synthesize, (side, side), preset=preset, rng=0, threads=1)


def spams_job(patches: Image, atoms: Image) -> Callable[[], object]:
    import spams

    return partial(spams.omp, patches.T, atoms.T, L=SPARSITY, numThreads=1)


def against_spams(table: Table, image: Image, model: texcore.VariationalModel, rounds: int) -> None:
    run = Run("paper", 0, 1, None)
    planes = np.ascontiguousarray(np.moveaxis(image, 2, 0), np.float32)
    corners = run.rng.integers(
        len(image) - PATCH + 1, size=((SIDE // STEP) ** 2, 2), dtype=np.int32
    )
    patches = kernels.extract_patches(planes, corners, PATCH)
    [(atoms, _)] = learn([planes], PATCH, ATOMS, SPARSITY, False, run)
    jobs: dict[str, Callable[[], object]] = {
        "bare matrix product": partial(np.matmul, patches, atoms.T),
        "OMP": partial(encode, patches, atoms, SPARSITY, False, run),
    }
    try:
        peers = [spams_job(patches[:: 4**scale].copy(), atoms) for scale in range(SCALES)]
    except ImportError:
        table.skip("SPAMS", 'pip install ".[bench]"')
        peers = []
    jobs |= {f"SPAMS omp, scale {scale}": peer for scale, peer in enumerate(peers)}
    with blas.one_thread():
        times = best_times(jobs, 5 * rounds)
    for name, seconds in times.items():
        table.row(name, 1000 * seconds, "ms")
    if not peers:
        return
    coding = [times[f"SPAMS omp, scale {scale}"] for scale in range(SCALES)]
    table.row("OMP: speed-up over SPAMS", coding[0] / times["OMP"], "x", at_least=2)
    whole = best_times({"whole": partial(job(model, SIDE), iterations=ITERATIONS)}, rounds)["whole"]
    label = f"paper synthesis over SPAMS coding its {ITERATIONS} iterations a scale"
    table.row(label, whole / (ITERATIONS * sum(coding)), "x", at_most=0.8)


def growth(table: Table, model: texcore.VariationalModel, preset: str, rounds: int) -> None:
    small, large = (job(model, side, preset) for side in (SIDE, LARGE))
    # The large job is long, so it runs once. Fewer iterations would hide its growth behind set-up.
    times = best_times({"small": small}, rounds) | best_times({"large": large}, 1)
    for side, seconds in zip((SIDE, LARGE), times.values(), strict=True):
        table.row(f"{preset} to {side}x{side}, one thread", seconds, "s")
    ratio = times["large"] / times["small"] / (LARGE / SIDE) ** 2
    table.row(f"{preset}: growth in time for each pixel", ratio, "x", at_most=LINEAR)
    label = f"{preset}: peak memory at {LARGE}x{LARGE}"
    try:
        table.row(label, peak_memory(partial(large, iterations=1)) / 1e9, "GB", at_most=1.5)
    except Unavailable as reason:
        table.skip(label, reason)


def greedy_growth(table: Table, image: Image, rounds: int) -> None:
    """The paper's greedy steps alone. They read a table that outgrows the cache, in no order."""
    run = Run("paper", 0, 1, None)
    planes = np.ascontiguousarray(np.moveaxis(image, 2, 0), np.float32)

    def for_each_patch(side: int) -> float:
        count = (side // STEP) ** 2
        corners = run.rng.integers(len(image), size=(count, 2), dtype=np.int32)
        limits, codes = quotas(uses, ATOMS, count, SPARSITY), Codes.empty(count, SPARSITY)
        projection = kernels.Projection(Dictionary.of(atoms), limits, codes, False, 1)
        projection.load(planes, corners, PATCH, 0, count)
        began = time.perf_counter()
        while projection.advance(count):
            pass
        return (time.perf_counter() - began) / count

    with blas.one_thread():
        [(atoms, uses)] = learn([planes], PATCH, ATOMS, SPARSITY, False, run)
        small, large = (min(for_each_patch(side) for _ in range(rounds)) for side in (SIDE, LARGE))
    table.row("paper: growth in time for each patch, greedy steps alone", large / small, "x")


def whole_calls(table: Table, rounds: int) -> None:
    """Fitting and synthesis together, with the default options."""
    if folder := os.environ.get("TEXCORE_DATA"):
        photo, origin = texcore.imread(Path(folder, "photos", PHOTO)), "photo"
    else:
        photo, origin = np.tile(exemplar(side=500)[0], (3, 4, 1)), "repeated picture"
    top, left = ((length - SIDE) // 2 for length in photo.shape[:2])
    crop = photo[top : top + SIDE, left : left + SIDE]
    images: dict[int, bytes] = {}

    def grow(image: Image, threads: int) -> None:
        result = texcore.variational(image, (LARGE, LARGE), rng=0, threads=threads)
        if image is crop:
            images[threads] = result.image.tobytes()

    jobs = {"one": (crop, 1), "two": (crop, 2), "photo": (photo, 2)}
    times = best_times({name: partial(grow, *given) for name, given in jobs.items()}, rounds)
    table.row(f"whole call, {SIDE}x{SIDE} to {LARGE}x{LARGE}, one thread", times["one"], "s")
    table.row("two threads give the same bytes (1 is yes)", images[1] == images[2], "", at_least=1)
    label = "whole call: speed-up of two threads over one"
    if usable_cpus() > 1:
        table.row(label, times["one"] / times["two"], "x", at_least=1.5)
    else:
        table.skip(label, "this process may use only one CPU")
    label = f"whole call: {photo[..., 0].size / 1e6:.0f}-megapixel {origin} over its crop"
    table.row(label, times["photo"] / times["two"], "x", at_most=3)


def from_noise(table: Table, model: texcore.VariationalModel, rounds: int) -> None:
    grow = job(model, SIDE, preset="tuned")
    times = best_times({start: partial(grow, start=start) for start in ("quilt", "noise")}, rounds)
    table.row(f'tuned with start="noise" to {SIDE}x{SIDE}, one thread', times["noise"], "s")
    table.row('start="noise" over start="quilt"', times["noise"] / times["quilt"], "x")


def main() -> int:
    parser = Arguments(__doc__, rounds=2, texture="olives")
    args = parser.parse_args()
    image, origin = parser.exemplar(args.texture, 128)

    table = Table(
        f"{origin}, 128x128 RGB; {ATOMS} atoms of {3 * PATCH**2} values, sparsity {SPARSITY}; "
        f"OMP codes the {(SIDE // STEP) ** 2:,} patches of scale 0"
    )
    fit = partial(texcore.VariationalModel.fit, image, preset="paper", rng=0, threads=1)
    model = fit()
    table.row("fitting, one thread", best_times({"fit": fit}, args.rounds)["fit"], "s")
    against_spams(table, image, model, args.rounds)
    for preset in ("paper", "tuned"):
        growth(table, model, preset, args.rounds)
    greedy_growth(table, image, args.rounds)
    from_noise(table, model, args.rounds)
    whole_calls(table, args.rounds)
    return int(table.missed > 0)


if __name__ == "__main__":
    sys.exit(main())
