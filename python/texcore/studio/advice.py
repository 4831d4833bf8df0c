"""The two halves of a warning: what was found, and after a colon what to do about it."""

from __future__ import annotations

import re

_OF_A_COMMAND = re.compile(r"texcore [a-z]|\bas in \w+=| --[a-z]")


def halves_of(warning: str) -> tuple[str, str]:
    """The advice is empty if there is none, or if it can be followed only in a terminal."""
    finding, colon, advice = warning.rpartition(": ")
    if not colon:
        return warning.removesuffix("."), ""
    return finding, "" if _OF_A_COMMAND.search(advice) else advice.removesuffix(".")


def finding_of(warning: str) -> str:
    return halves_of(warning)[0]
