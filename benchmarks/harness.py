"""What the benchmarks share: exemplars, timing, peak memory and a table of figures."""

from __future__ import annotations

import argparse
import math
import multiprocessing
import os
import platform
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import texcore

Image = NDArray[Any]


class Unavailable(Exception):
    """A figure cannot be measured here. The message says why."""


def exemplar(name: str = "olives", side: int = 256) -> tuple[Image, str]:
    """A square RGB texture and where it came from: TEXCORE_DATA if set, else scikit-image."""
    if folder := os.environ.get("TEXCORE_DATA"):
        image, origin = texcore.imread(Path(folder, "textures", f"{name}.png")), f"{name}.png"
    else:
        from skimage import data

        # Its only bundled picture that is both in colour and a texture.
        image = data.immunohistochemistry()
        origin = "scikit-image's immunohistochemistry (TEXCORE_DATA is not set)"
    if image.ndim != 3 or image.shape[2] < 3 or min(image.shape[:2]) < side:
        raise Unavailable(f"{origin} has shape {image.shape}, and we need {side}x{side} RGB")
    return np.ascontiguousarray(image[:side, :side, :3]), origin


def photo_path(name: str) -> Path:
    """A whole camera photo."""
    path = Path(os.environ.get("TEXCORE_DATA", ""), "photos", f"{name}.jpg").resolve()
    if not path.exists():
        raise Unavailable("TEXCORE_DATA does not name the folder that holds photos/")
    return path


def process(folder: Path, *arguments: object) -> Callable[[], object]:
    """A job that runs a new Python, so that start-up and files count."""
    command = [sys.executable, *map(str, arguments)]
    return partial(subprocess.run, command, cwd=folder, check=True, capture_output=True)


class Arguments(argparse.ArgumentParser):
    """A benchmark's command line. Its help is the first line of the script's docstring."""

    def __init__(
        self, docstring: str, *, rounds: int | None = 3, texture: str | None = None
    ) -> None:
        super().__init__(description=docstring.partition("\n")[0])
        if rounds:
            self.add_count("--rounds", rounds, "take the best of this many runs")
        if texture:
            self.add_argument("--texture", default=texture, help="a name in TEXCORE_DATA/textures")

    def add_count(self, flag: str, default: int, meaning: str) -> None:
        def count(text: str) -> int:
            if int(text) < 1:
                raise argparse.ArgumentTypeError(f"must be at least 1, got {text}")
            return int(text)

        self.add_argument(flag, type=count, default=default, help=meaning)

    def exemplar(self, name: str = "olives", side: int = 256) -> tuple[Image, str]:
        """As `exemplar`, but one that cannot be had is a usage error."""
        try:
            return exemplar(name, side)
        except (Unavailable, OSError) as reason:
            self.error(str(reason))


def best_times(jobs: Mapping[str, Callable[[], object]], rounds: int = 5) -> dict[str, float]:
    """Each job's least time in seconds. They take turns, so a busy spell slows them all."""
    best = dict.fromkeys(jobs, math.inf)
    for _ in range(rounds):
        for name, job in jobs.items():
            began = time.perf_counter()
            job()
            best[name] = min(best[name], time.perf_counter() - began)
    return best


def peak_memory(job: Callable[[], object]) -> int:
    """The peak resident bytes of a new Python process that runs `job`, which must pickle.

    That process imports the calling script, so import peers inside the functions that use them.
    """
    if sys.platform == "win32":
        raise Unavailable("peak memory is measured on Linux and macOS only")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_peak_after, job).result()


def _peak_after(job: Callable[[], object]) -> int:
    job()
    if sys.platform == "linux":
        # Here ru_maxrss starts at the parent's size, even after exec.
        status = Path("/proc/self/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def usable_cpus() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def machine() -> str:
    processor = platform.processor() or platform.machine()
    if sys.platform == "linux":
        model = Path("/proc/cpuinfo").read_text().partition("model name")[2].partition("\n")[0]
        processor = model.strip("\t :") or processor
    return (
        f"texcore {texcore.__version__}, Python {platform.python_version()}, "
        f"{platform.system()}, {processor}, {usable_cpus()} CPUs"
    )


class Table:
    """Prints each figure as it arrives, and counts the targets that were `missed`."""

    def __init__(self, title: str) -> None:
        self.missed = 0
        print(f"{title}\n{machine()}\n")
        self._print("figure", "measured", "target", "")

    def row(
        self,
        name: str,
        value: float,
        unit: str,
        *,
        at_least: float | None = None,
        at_most: float | None = None,
    ) -> None:
        bounds = {">=": at_least, "<=": at_most}
        target = ", ".join(
            f"{sign} {bound:.4g} {unit}" for sign, bound in bounds.items() if bound is not None
        )
        met = (at_least is None or value >= at_least) and (at_most is None or value <= at_most)
        self.missed += not met
        self._print(name, f"{value:,.2f} {unit}", target, target and ("met" if met else "MISSED"))

    def skip(self, name: str, reason: object) -> None:
        print(f"{name:<60}  skipped: {reason}", flush=True)

    @staticmethod
    def _print(name: str, measured: str, target: str, verdict: str) -> None:
        print(f"{name:<60}  {measured:>13}  {target:<12}  {verdict}".rstrip(), flush=True)
