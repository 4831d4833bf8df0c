"""Runs one command, and turns its errors and warnings into single lines."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Sequence

from texcore.cli.arguments import Parser, UsageError, in_flag_terms
from texcore.cli.terminal import complain, say

USER_ERROR, INTERRUPTED = 2, 130


def run_program(parser: Parser, argv: Sequence[str]) -> int:
    try:
        args = parser.parse_args(argv)
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: complain("warning", message)
            try:
                return args.run(args) or 0
            except (ValueError, TypeError, OSError, ImportError) as error:
                raise UsageError(in_flag_terms(str(error), args)) from None
    except UsageError as error:
        complain("error", error)
    except MemoryError:
        complain("error", "the memory ran out: ask for a smaller output")
    except KeyboardInterrupt:
        say("texcore: interrupted", sys.stderr)
        return INTERRUPTED
    return USER_ERROR
