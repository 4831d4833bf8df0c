"""How a step says what it decided, and why."""

from __future__ import annotations

import logging
from dataclasses import dataclass

from texcore.runtime.doubts import Doubt

log = logging.getLogger("texcore")


@dataclass(frozen=True)
class Declined:
    """What an estimator returns in place of an estimate that the evidence does not support."""

    reason: str
    doubt: Doubt | None = None  # if it declined in spite of strong evidence

    def __post_init__(self) -> None:
        log.info(self.reason)
