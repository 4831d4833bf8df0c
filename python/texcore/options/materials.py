"""The options of materials, mixes and floors."""

from __future__ import annotations

from typing import Any

import numpy as np

from texcore.options.common import Size, Wrapping
from texcore.options.elements import ELEMENTS
from texcore.options.kinds import (
    Choice,
    Number,
    Option,
    Options,
    Picture,
    Switch,
    Whole,
)
from texcore.runtime import checks
from texcore.runtime.errors import InputError

USUAL_ROUGHNESS = 0.55, 0.95
_LONGEST = 1e6  # metres


def _checked_roughness(given: Any) -> float | tuple[float, float] | None:
    if not np.iterable(given) or isinstance(given, str):
        return checks.real_number("roughness", given, 0, 1)
    values = [checks.real_number("roughness", value, 0, 1) for value in given]
    if len(values) not in (1, 2) or values[0] > values[-1]:
        raise InputError(f"roughness must be one value, or a low one and a high one, got {given!r}")
    return (values[0], values[1]) if len(values) == 2 else values[0]


class Estimating(Options):
    """The artist's controls over the maps that are estimated from a colour map."""

    relief = Number[float](
        "how strong the estimated relief is (default: {default})",
        1.0,
        high=100,
        label="Relief",
        slider=(0, 3),
        everyday=True,
    )
    invert = Switch[bool | None](
        "raise dark parts, or bright ones (default: joints sink)",
        label="Raised parts",
        titles={None: "Automatic", False: "Bright ones", True: "Dark ones"},
        everyday=True,
    )
    detail = Number[float](
        "how strong the fine detail is (default: {default})",
        1.0,
        high=100,
        label="Detail",
        slider=(0, 3),
        everyday=True,
    )
    roughness = Option(
        "one value, or the lowest and the highest (default: {} {})".format(*USUAL_ROUGHNESS),
        check=_checked_roughness,
        words=lambda ends: list(map(str, ends)),
        label="Roughness",
        everyday=True,
        nargs="+",
        type=float,
        metavar="X",
    )
    metallic = Number[float](
        "1 for bare metal (default: {default})",
        0.0,
        high=1,
        label="Metallic",
        slider=(0, 1),
        everyday=True,
    )
    exposure = Number[float](
        "brighten the colour by this many stops (default: {default})",
        0.0,
        low=-10,
        high=10,
        label="Exposure",
        slider=(-4, 4),
        unit="stops",
        everyday=True,
    )


class TrueSize(Options):
    width = Number[float | None](
        "the tile's real width, in metres",
        low=1e-6,
        high=_LONGEST,
        label="Width (m)",
        everyday=True,
    )
    depth = Number[float | None](
        "its relief from lowest to highest, in metres",
        high=_LONGEST,
        label="Depth (m)",
        everyday=True,
    )


class Controls(Estimating, TrueSize):
    pass


class Colouring(Options):
    match_color = Option[Any](
        "move the colour's mean and spread to those of this picture or set", metavar="OTHER"
    )


class SetTiling(Options):
    height_weight = Number[float]("how much the height guides the cuts (default: {default})", 0.5)


class Mixing(Options):
    mask = Picture(
        "an image that is white where the second goes, or one channel of it, as FILE:r",
        has_own_size=True,
        everyday=True,
    )
    share = Number[float](
        "with no mask, how much of the area the second covers (default: {default})",
        0.5,
        high=1,
        label="Its share",
        slider=(0, 1),
        everyday=True,
    )
    softness = Number[float](
        "from {low}, a crisp border between whole stones, to {high}, a wide fade (default: "
        "{default})",
        0.0,
        high=1,
        label="Softness",
        slider=(0, 1),
        everyday=True,
    )
    bias = Number[float](
        "from {low}, where the second fills the hollows first, to {high}, where it covers the tops "
        "first (default: {default})",
        0.0,
        low=-1,
        high=1,
        label="Hollows or tops",
        slider=(-1, 1),
        everyday=True,
    )
    scale = Number[float](
        "enlarge the second material by this factor (default: {default})",
        1.0,
        low=0.05,
        high=20,
        label="Its scale",
        slider=(0.25, 4),
        everyday=True,
    )
    shape = Size("the mask's, or the materials' if that is larger")


class Detiling(Options):
    repeats = Whole[int](
        "how many tiles the offset map covers each way (default: {default})",
        16,
        low=2,
        high=64,
        label="Floor",
        offered={count: f"{count} \u00d7 {count} tiles" for count in (4, 8, 16, 32)},
        everyday=True,
    )
    elements = ELEMENTS
    axes = Choice(
        "move patches only this way, so that the lines of a road or a trim stay where they are "
        "(default: {default})",
        Wrapping.axes.choices,
        "both",
    )
    width = TrueSize.width
    check = Switch[bool]("refuse a surface whose edges do not meet (default: {default})", True)
    mask = Picture(
        "with a second material, an image over the whole floor that is white where it goes "
        "(default: the mesh's vertex colour)",
        has_own_size=True,
        everyday=True,
    )
