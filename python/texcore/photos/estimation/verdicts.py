"""How a step says what it decided, and why."""

from __future__ import annotations

import logging
from dataclasses import dataclass

log = logging.getLogger("texcore")


@dataclass(frozen=True)
class Declined:
    """What an estimator returns in place of an estimate that the evidence does not support."""

    reason: str

    def __post_init__(self) -> None:
        log.info(self.reason)
