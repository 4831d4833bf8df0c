"""The command line: arguments -> public API -> files."""

from texcore.cli.program import main

__all__ = ["main"]
