"""Lets threadpoolctl limit texcore, in every thread and with or without OpenMP.

OpenMP's own limit would not do, since it holds only in the thread that set it.
"""

from __future__ import annotations

import threadpoolctl

MAX_THREADS = 1024


class Limit(threadpoolctl.LibController):  # type: ignore[misc]  # the library has no stubs
    # threadpoolctl only lists what it finds as a loaded library, so we name one of our modules.
    filename_prefixes, check_symbols = ("_openmp.",), ("PyInit__openmp",)
    user_api, internal_api = "openmp", "texcore"
    threads = MAX_THREADS

    def get_num_threads(self) -> int:
        return Limit.threads

    def set_num_threads(self, num_threads: int) -> None:
        Limit.threads = num_threads

    def get_version(self) -> None:
        return None


threadpoolctl.register(Limit)
