"""Refusing a job that cannot fit in memory, before it starts."""

from __future__ import annotations

import ctypes
import os
import sys
from contextlib import suppress
from pathlib import Path

from texcore.runtime.container import group_settings
from texcore.runtime.errors import InputError


def require_memory(need: int, job: str, hint: str) -> None:
    """Raise ValueError if `need` bytes are more than this process can have."""
    limit = memory_limit()
    if need > limit:
        raise InputError(
            f"{job} needs about {need / 1e9:,.2f} GB of memory and the limit is "
            f"{limit / 1e9:,.2f} GB: {hint}, or set TEXCORE_MEMORY_GB to another limit"
        )


def memory_limit() -> int:
    """TEXCORE_MEMORY_GB if it is set, else the least that any limit leaves to us, in bytes."""
    if setting := os.environ.get("TEXCORE_MEMORY_GB"):
        try:
            if (limit := int(float(setting) * 1e9)) > 0:
                return limit
        except (ValueError, OverflowError):
            pass
        raise InputError(f"TEXCORE_MEMORY_GB must be a number above 0, got {setting!r}")
    return max(min(_physical_memory(), *_container_limits(), *_process_limits(), sys.maxsize), 0)


def _physical_memory() -> int:
    if sys.platform == "win32":
        kilobytes = ctypes.c_ulonglong()
        known = ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.byref(kilobytes))
        return kilobytes.value * 1024 if known else sys.maxsize
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")


def _container_limits() -> list[int]:
    settings = group_settings("memory", "memory.max", "memory.limit_in_bytes")
    return [int(text) - _in_use("RssAnon") for text in settings if text.isdigit()]


def _process_limits() -> list[int]:
    """What `ulimit -v` and `ulimit -d` leave."""
    if sys.platform == "win32":
        return []
    import resource

    kinds = {"VmSize": resource.RLIMIT_AS, "VmData": resource.RLIMIT_DATA}
    limits = {field: resource.getrlimit(kind)[0] for field, kind in kinds.items()}
    return [n - _in_use(field) for field, n in limits.items() if n != resource.RLIM_INFINITY]


def _in_use(field: str) -> int:
    with suppress(OSError, IndexError):  # only Linux says
        return 1024 * int(Path("/proc/self/status").read_text().split(f"{field}:")[1].split()[0])
    return 0
