"""The command line: arguments -> public API -> files."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence


def main(argv: Sequence[str] | None = None) -> int:
    """Run `texcore` with these arguments, and return its exit status."""
    if "numpy" not in sys.modules:
        # We never use BLAS's own threads, and a new pool of them spins for a tenth of a second.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from texcore.cli.program import run_program

    return run_program(argv)
