"""Runs one command, and turns its errors and warnings into single lines."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from texcore.cli.arguments import Parser, UsageError, in_flag_terms
from texcore.cli.terminal import complain, say
from texcore.runtime.errors import USER_ERRORS

INTERNAL_ERROR, USER_ERROR, INTERRUPTED = 1, 2, 130


def run_program(parser: Parser, argv: Sequence[str]) -> int:
    is_verbose = False
    try:
        args = parser.parse_args(argv)
        is_verbose = hasattr(args, "verbose")
        with warnings.catch_warnings(), _logging(is_verbose):
            warnings.showwarning = lambda message, *_, **__: complain("warning", message)
            return args.run(args) or 0
    except UsageError as error:
        complain("error", error)
    except MemoryError:
        complain("error", "the memory ran out: ask for a smaller output")
    except KeyboardInterrupt:
        say("texcore: interrupted", sys.stderr)
        return INTERRUPTED
    except Exception as error:
        if isinstance(error, USER_ERRORS):
            complain("error", in_flag_terms(str(error), args))
            return USER_ERROR
        if is_verbose:
            sys.excepthook(type(error), error, error.__traceback__)
        hint = "This is a fault in texcore" + ", and --verbose shows where" * (not is_verbose)
        complain("internal error", type(error).__name__, f"{error}. {hint}.")
        return INTERNAL_ERROR
    return USER_ERROR


@contextmanager
def _logging(is_verbose: bool) -> Iterator[None]:
    if not is_verbose:
        yield
        return
    import logging

    log, handler = logging.getLogger("texcore"), logging.StreamHandler()
    handler.setFormatter(logging.Formatter("texcore: %(message)s"))
    level = log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)
