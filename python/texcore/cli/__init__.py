"""The command line, which turns arguments into calls of the public API and writes files."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Sequence


def main(argv: Sequence[str] | None = None) -> int:
    """Run `texcore` with these arguments, and return its exit status."""
    argv = sys.argv[1:] if argv is None else list(argv)
    if argv in (["--help"], ["-h"], ["--version"]):
        from texcore.cli.overview import help_text, version_text

        print(version_text() if argv == ["--version"] else help_text().rstrip())
        raise SystemExit(0)  # as argparse does
    is_new_process = "numpy" not in sys.modules
    if is_new_process:
        # We never use BLAS's own threads, and a new pool of them spins for a tenth of a second.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        gc.disable()
    from texcore.cli.commands import build_parser
    from texcore.cli.program import run_program

    parser = build_parser(argv)
    if is_new_process:  # loaded modules are never garbage, so spare the collector their objects
        gc.freeze()
        gc.enable()
    return run_program(parser, argv)
