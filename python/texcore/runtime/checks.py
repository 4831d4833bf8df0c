"""Checks on options. Each error names the option, its value and its range."""

from __future__ import annotations

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np

from texcore.runtime.errors import InputError, InputTypeError
from texcore.runtime.types import Shape

MAX_SIDE = 1_000_000


class Default(int):
    """Marks a default size. It may shrink to fit a small image, where a user's value may not."""


def whole_number(name: str, value: Any, low: int = 1, high: int | None = MAX_SIDE) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputTypeError(f"{name} must be a whole number, got {value!r}")
    _require_within(name, int(value), low, high)
    return int(value)


def real_number(name: str, value: Any, low: float = 0, high: float | None = None) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputTypeError(f"{name} must be a number, got {value!r}")
    try:
        number = float(value)
    except OverflowError:  # an integer too large for a float
        number = -math.inf if value < 0 else math.inf
    _require_within(name, number, low, high)
    return number


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputTypeError(f"{name} must be True or False, got {value!r}")
    return bool(value)


def one_of(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, got {value!r}")
    return value


def pair(name: str, value: Any, form: str) -> tuple[Any, Any]:
    try:
        first, second = value
    except (TypeError, ValueError) as error:
        kind = InputTypeError if isinstance(error, TypeError) else InputError
        raise kind(f"{name} must be {form}, got {value!r}") from None
    return first, second


def output_shape(shape: Any, exemplar: tuple[int, ...]) -> Shape:
    """Check an output's (height, width). None means twice the exemplar's."""
    if shape is None:
        return 2 * exemplar[0], 2 * exemplar[1]
    height, width = pair("shape", shape, "(height, width)")
    return whole_number("shape's height", height), whole_number("shape's width", width)


def _require_within(name: str, value: float, low: float, high: float | None) -> None:
    if not low <= value < math.inf or (high is not None and value > high):
        allowed = f"at least {low}" if high is None else f"from {low} to {high}"
        raise InputError(f"{name} must be {allowed}, got {value}")
