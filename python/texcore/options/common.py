"""The options that most functions share."""

from __future__ import annotations

from argparse import ArgumentTypeError
from typing import Any

from texcore.options.kinds import (
    Choice,
    Option,
    Options,
    Pair,
    Switch,
)
from texcore.runtime import checks
from texcore.runtime.run import PRESETS
from texcore.runtime.types import Shape


class Size(Pair):
    """The option `shape`. `usual` says in words what it is when it is not given."""

    def __init__(self, usual: str = "twice the exemplar's", label: str | None = None) -> None:
        help = f"the output's size in pixels (default: {usual})"
        super().__init__(
            help, "WIDTHxHEIGHT", "1024x768", flag="--size", label=label, everyday=True
        )
        self.__set_name__(Options, "shape")

    def __reduce__(self) -> tuple[Any, ...]:
        return Size, ()

    def checked(self, value: Any) -> Shape:
        return checks.output_shape(value, ())


def point(text: str) -> tuple[float, float]:
    """The row and the column, from a flag's X,Y."""
    try:
        across, down = map(float, text.split(","))
        round(across + down)  # which NaN and infinity fail
    except (ValueError, OverflowError):
        raise ArgumentTypeError(f"must be X,Y, such as 120,45, got {text!r}") from None
    return down, across


_PRESET = (
    "tuned gives the best picture, and paper follows the published algorithm, with the "
    "departures that the manual lists"
)


class Preset(Options):
    preset = Choice(
        _PRESET + " (default: {default})",
        dict(zip(PRESETS, ("Tuned", "As in the paper"), strict=True)),
        "tuned",
        label="Preset",
    )


class ModelPreset(Options):
    preset = Choice(_PRESET + " (default: the model's)", PRESETS)


class Running(Options):
    rng = Option[Any](
        "the random seed; the same seed repeats a result",
        flag="--seed",
        everyday=True,
        type=int,
        metavar="N",
    )
    threads = Option[Any](
        "how many threads to use, which never changes the result (default: every CPU allowed)",
        type=int,
        metavar="N",
    )


class Wrapping(Options):
    tileable = Switch[bool](
        "make the right edge continue the left, and the bottom the top",
        False,
        label="Make it tile",
        everyday=True,
    )
    axes = Choice(
        "the directions in which the tile repeats (default: {default})",
        {"both": "Both ways", "horizontal": "Left to right", "vertical": "Top to bottom"},
        "both",
        label="Repeat",
        everyday=True,
    )


class Trending(Options):
    trend = Choice(
        "keep the exemplar's top at the top (vertical) or its left at the left (horizontal), as a "
        "landscape needs (default: auto, or none in the paper preset)",
        {
            "auto": "If the picture has one",
            "vertical": "Top to bottom",
            "horizontal": "Left to right",
            "none": "None",
        },
        label="Keep a trend",
        everyday=True,
    )
