"""The options of the functions that start from a whole photo."""

from __future__ import annotations

from argparse import ArgumentTypeError
from typing import Any, TypeAlias

import numpy as np

from texcore.options.common import Size, Wrapping, point
from texcore.options.elements import ELEMENTS
from texcore.options.kinds import (
    Number,
    Option,
    Options,
    Pair,
    Picture,
    Switch,
)
from texcore.runtime.errors import InputError

Stroke: TypeAlias = tuple[tuple[float, ...], ...]  # of (down, across, radius), as in `tile`

MOST_STROKES, _MOST_POINTS = 200, 500


def _checked_strokes(redo: Any) -> tuple[Stroke, ...]:
    try:
        strokes = [np.atleast_2d(np.array(stroke, float)) for stroke in redo]
    except (TypeError, ValueError):
        strokes = [np.empty(0)]
    if any(stroke.shape[1:] != (3,) or not len(stroke) for stroke in strokes):
        raise InputError(f"redo must be a list of (down, across, radius), got {redo!r}")
    if len(strokes) > MOST_STROKES or any(len(stroke) > _MOST_POINTS for stroke in strokes):
        raise InputError(f"redo may have {MOST_STROKES} strokes of {_MOST_POINTS} points at most")
    for *place, radius in (spot for stroke in strokes for spot in stroke):
        if not (np.all(np.abs(place) <= 8) and 0 < radius <= 0.5):
            raise InputError(
                "redo takes fractions of the tile, not pixels, and a radius above 0 and up to "
                f"0.5, got {place[1]:g} across, {place[0]:g} down and a radius of {radius:g}"
            )
    return tuple(tuple(map(tuple, stroke.tolist())) for stroke in strokes)


def _spot(text: str) -> tuple[float, float, float]:
    try:
        across, down, radius = map(float, text.split(","))
    except ValueError:
        raise ArgumentTypeError(f"must be X,Y,RADIUS, such as 0.3,0.5,0.05, got {text!r}") from None
    return down, across, radius


def _stroke_words(strokes: tuple[Stroke, ...]) -> list[str]:
    words = []
    for stroke in strokes:
        words += ["--redo", *(f"{x},{y},{radius}" for y, x, radius in stroke)]
    return words[1:]


def _on_or_off(value: Any) -> Any:
    """A strength may also be True or False."""
    return float(value) if isinstance(value, bool) else value


class Tiling(Options):
    shape = Size("as much of the photo as can be kept", label="Size")
    scale = Number[float | None](
        "the scale of the tile relative to the photo; 0.5 makes everything half as large",
        low=0.01,
        high=16,
    )
    axes = Wrapping.axes
    whole_periods = Switch[bool](
        "fit a pattern or its rows a whole number of times (default: {default})", True
    )
    periods = Pair(
        "the photo, or the part inside --corners, holds exactly this many repeats",
        "ACROSSxDOWN",
        "5x3",
        label="Repeats",
    )
    power_of_two = Switch[bool](
        "resample the tile so that each side is the nearest power of two",
        False,
        action="store_true",
    )
    hide_repeat = Number[float](
        "how strongly to hide the repeat of a fine-grained surface by leaving out its least "
        "typical parts, from {low} to {high} (default: {default})",
        1.0,
        high=2,
        check=_on_or_off,
        label="Hide the repeat",
        slider=(0, 2),
        everyday=True,
    )
    elements = ELEMENTS
    redo = Option(
        "refill a spot of the tile with other patches; the numbers are fractions of the tile's "
        "size, several spots make a stroke, and giving a spot again tries another variation",
        (),
        check=_checked_strokes,
        words=_stroke_words,
        action="append",
        nargs="+",
        type=_spot,
        metavar="X,Y,RADIUS",
    )


class Preparing(Options):
    equalize = Number[float](
        "how fully to even out the light, from {low} to {high} (default: {default})",
        1.0,
        high=1,
        check=_on_or_off,
        label="Even the light",
        slider=(0, 1),
        everyday=True,
    )
    clean = Number[float](
        "how readily to leave out litter, from {low} to {high} (default: {default})",
        1.0,
        high=4,
        check=_on_or_off,
        label="Clean",
        slider=(0, 4),
        everyday=True,
    )
    straighten = Switch[bool](
        "undo perspective, tilt and gentle warping (default: {default})", True, label="Straighten"
    )
    corners = Option[Any](
        "the corners of something rectangular, clockwise from the top left",
        words=lambda corners: [f"{col},{row}" for row, col in corners],
        nargs=4,
        type=point,
        metavar="X,Y",
    )
    keep_mask = Picture(
        "an image that is white over the parts that must not be removed as blemishes"
    )


# A scan needs no preparing, so `Material.tile` has these defaults.
FOR_SCANS = {"hide_repeat": 0.0, "equalize": 0.0, "clean": 0.0, "straighten": False}
