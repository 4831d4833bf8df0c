"""How many threads a kernel may use, and threads for NumPy's own work."""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeVar

from texcore import _openmp
from texcore.runtime.checks import whole_number
from texcore.runtime.container import cpu_quota
from texcore.runtime.thread_limit import MAX_THREADS, Limit

_VALUES_FOR_A_THREAD = 2**18

Item = TypeVar("Item")
Result = TypeVar("Result")


def thread_count(threads: int | None = None) -> int:
    """Check `threads`. None means as many as this process is allowed."""
    return _allowed() if threads is None else whole_number("threads", threads, 1, MAX_THREADS)


def threads_worth(values: int, threads: int) -> int:
    """How many threads are worth starting for an array of this many values."""
    return max(min(threads, values // _VALUES_FOR_A_THREAD), 1)


def in_threads(work: Callable[[Item], Result], items: Sequence[Item], threads: int) -> list[Result]:
    """Map `work` over `items` in threads. This only helps if it releases the GIL, as sorts do."""
    if min(threads, len(items)) <= 1:
        return list(map(work, items))
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, items))


def _allowed() -> int:
    """The least of the CPUs, a container's quota, OMP_NUM_THREADS and threadpoolctl's limit."""
    cpus = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    # OpenMP reads the variable only as it loads, and a build may have no OpenMP.
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    limits = [cpus or 1, cpu_quota(), _openmp.thread_limit(), Limit.threads]
    if asked.isdecimal():
        limits.append(int(asked))
    return min(MAX_THREADS, *filter(None, limits))


def _unlock_cached_properties() -> None:
    """Python 3.11 gives each one a lock, which a thread that the fork left behind may hold."""
    for name, module in list(sys.modules.items()):
        if name.startswith("texcore.") and module:
            for owner in [value for value in vars(module).values() if isinstance(value, type)]:
                for member in vars(owner).values():
                    if isinstance(member, cached_property):
                        vars(member)["lock"] = threading.RLock()


if sys.version_info < (3, 12) and hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_unlock_cached_properties)
