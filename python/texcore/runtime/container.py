"""The limits that Linux's control groups put on this process, as a container or a cluster does."""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from pathlib import Path

ROOT, MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def group_settings(controller: str, *names: str) -> list[str]:
    """The text of each such file, in this process's group and in the groups round it."""
    own = [Path()]
    with suppress(OSError):
        entries = (line.split(":", 2) for line in MEMBERSHIP.read_text().splitlines())
        own += [
            Path(at.lstrip("/"))
            for _, kinds, at in entries
            if controller in (kinds or controller).split(",")
        ]
    texts = []
    for group in {each for path in own for each in (path, *path.parents)}:
        for folder in (ROOT / group, ROOT / controller / group):  # versions 2 and 1
            with suppress(OSError):
                texts += [
                    (folder / name).read_text().strip()
                    for name in names
                    if (folder / name).exists()
                ]
    return texts


@cache
def cpu_quota() -> int | None:
    """How many CPUs' worth of time this process may use, rounded up, if that is limited."""
    pairs = [text.split() for text in group_settings("cpu", "cpu.max")]
    older = group_settings("cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us")
    pairs += map(list, zip(older[::2], older[1::2], strict=False))
    numbers = [[int(word) for word in pair if word.isdecimal()] for pair in pairs]
    return min(
        (-(-each[0] // each[1]) for each in numbers if len(each) == 2 and each[1]), default=None
    )
