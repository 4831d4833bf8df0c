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
        "make the dark parts high, or with --no-invert the bright ones (default: decided from "
        "the picture, with the joints low)",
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
        "the roughness, from 0 (a mirror) to 1: one value, or the lowest and the highest "
        "(default: {} {})".format(*USUAL_ROUGHNESS),
        check=_checked_roughness,
        words=lambda ends: list(map(str, ends)),
        label="Roughness",
        everyday=True,
        nargs="+",
        type=float,
        metavar="X",
    )
    metallic = Number[float](
        "how metallic the surface is, from 0 to 1 for bare metal (default: {default})",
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
        "the real depth of the relief, from its lowest point to its highest, in metres",
        high=_LONGEST,
        label="Depth (m)",
        everyday=True,
    )


class Controls(Estimating, TrueSize):
    pass


class Colouring(Options):
    match_color = Option[Any](
        "match the mean and spread of the colours to this picture or set of maps", metavar="OTHER"
    )


class SetTiling(Options):
    height_weight = Number[float](
        "how much the height map counts in choosing and cutting patches, where the colour counts "
        "1 (default: {default})",
        0.5,
    )


class Mixing(Options):
    mask = Picture(
        "an image that is white where the second material goes; FILE:r takes only its red channel",
        has_own_size=True,
        everyday=True,
    )
    share = Number[float](
        "with no mask, the fraction of the area that the second material covers (default: "
        "{default})",
        0.5,
        high=1,
        label="Its share",
        slider=(0, 1),
        everyday=True,
    )
    softness = Number[float](
        "how soft the border is, from {low} for a crisp one between whole stones to {high} for a "
        "wide fade (default: {default})",
        0.0,
        high=1,
        label="Softness",
        slider=(0, 1),
        everyday=True,
    )
    bias = Number[float](
        "where the second material appears first, from {low} for the hollows to {high} for the "
        "tops (default: {default})",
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
        "the directions in which patches move; choose one to keep the lines of a road or a trim "
        "in place (default: {default})",
        Wrapping.axes.choices,
        "both",
    )
    width = TrueSize.width
    check = Switch[bool]("refuse a surface whose edges do not meet (default: {default})", True)
    mask = Picture(
        "an image, stretched over the whole floor, that is white where the second material goes "
        "(default: the mesh's vertex colour)",
        has_own_size=True,
        everyday=True,
    )
