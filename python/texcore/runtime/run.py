"""The options that every method takes: preset, seed, threads and progress."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

import numpy as np

from texcore.runtime.checks import one_of, whole_number
from texcore.runtime.errors import InputTypeError
from texcore.runtime.threads import thread_count
from texcore.runtime.types import Array

Seed: TypeAlias = "int | np.random.Generator | None"
Progress: TypeAlias = "bool | Callable[[int, int], object] | None"

PRESETS = ("tuned", "paper")
_SLICE_SECONDS = 0.1


def resolve_seed(rng: Seed) -> int:
    """Turn `rng` into a whole-number seed, which the result records so that it can be repeated."""
    if rng is None:
        return int.from_bytes(os.urandom(4))
    if isinstance(rng, np.random.Generator):
        return int(rng.integers(2**63))
    try:
        return whole_number("rng", rng, 0, None)
    except TypeError:
        raise InputTypeError(
            f"rng must be a whole number or a NumPy Generator, got {rng!r}"
        ) from None


class Run:
    """The preset, random numbers, thread count and progress of one call of a method."""

    def __init__(self, preset: str, rng: Seed, threads: int | None, progress: Progress) -> None:
        self.preset = one_of("preset", preset, PRESETS)
        self.threads = thread_count(threads)
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise InputTypeError(
                f"progress must be True or a function of (done, total): {progress!r}"
            )
        self.seed = resolve_seed(rng)
        self.rng = np.random.default_rng(self.seed)
        self._progress = progress
        self._report: Callable[[int, int], object] = lambda done, total: None
        self._done, self._total, self._step_worth = 0.0, 0, 1.0
        self._slice_lengths: dict[str, int] = {}

    @property
    def tuned(self) -> bool:
        return self.preset == "tuned"

    def options(self, **resolved: Any) -> dict[str, Any]:
        return {**resolved, "preset": self.preset, "rng": self.seed}

    def restart(self) -> None:
        """Reset the random numbers to those of a new run with the same seed."""
        self.rng = np.random.default_rng(self.seed)

    def seeds(self, count: int) -> Array:
        """Draw a seed for each patch or pixel, so that no result depends on its thread."""
        return self.rng.integers(2**64, size=count, dtype=np.uint64)

    @contextmanager
    def working(self, total: int) -> Iterator[None]:
        """Report progress toward `total` steps during the block, and report all done after it."""
        self._done, self._total = 0, total
        with _reporter(self._progress, total) as self._report:
            self._report(0, total)
            yield
            if self._done < total:
                self.advance(total)

    @contextmanager
    def part(self, worth: float, steps: int) -> Iterator[None]:
        """Let the `steps` steps taken in this block advance the progress by `worth` in all."""
        outer = self._step_worth
        self._step_worth *= worth / max(steps, 1)
        yield
        self._step_worth = outer

    def advance(self, steps: int = 1) -> None:
        self._done = min(self._done + steps * self._step_worth, self._total)
        self._report(int(self._done), self._total)

    def slices(self, kernel: str, count: int) -> Iterator[slice]:
        """Split a batch into short kernel calls, since Ctrl-C only takes effect between calls."""
        start = 0
        while start < count:
            length = self._slice_lengths.get(kernel, self.threads)
            stop = min(start + length, count)
            began = time.perf_counter()
            yield slice(start, stop)
            rounds = -(-(stop - start) // self.threads)
            affordable = int(rounds * _SLICE_SECONDS / max(time.perf_counter() - began, 1e-6))
            self._slice_lengths[kernel] = max(1, min(affordable, 4 * rounds)) * self.threads
            start = stop


@contextmanager
def _reporter(progress: Progress, total: int) -> Iterator[Callable[[int, int], object]]:
    if progress is True:
        from tqdm import tqdm

        with tqdm(total=total, leave=False, bar_format="{l_bar}{bar}| {remaining} left") as bar:
            yield lambda done, _: bar.update(done - bar.n)
    else:
        yield progress or (lambda done, total: None)
