"""The options of the methods that copy patches."""

from __future__ import annotations

from argparse import ArgumentTypeError
from typing import Any

import numpy as np

from texcore.options.common import point
from texcore.options.kinds import (
    Choice,
    Number,
    Option,
    Options,
    Pixels,
    Switch,
    Whole,
)
from texcore.runtime import checks
from texcore.runtime.errors import InputError


class Placement(Options):
    patch_size = Pixels[int]("the side of a patch (default: chosen from the images)")
    overlap = Pixels[int]("how far neighbouring patches overlap, at most half a patch", low=0)
    tolerance = Number[float](
        "choose each patch at random among those whose error exceeds the best one's by at most "
        "this fraction (default: {default})",
        0.1,
    )
    blend = Switch[bool]("blend away the differences in brightness across cuts")
    refine = Number[float](
        "cover the worst seams with new patches, trying N for each patch in the output",
        high=100,
        nargs="?",
        const=True,
        metavar="N",
    )


class Sampling(Options):
    augment = Choice(
        "also copy patches mirrored, flipped both ways, or in quarter turns; with no value, all of "
        "these",
        ("mirror", "flips", "turns", "all"),
        nargs="?",
        const="all",
    )


class Quilting(Options):
    blocks = Choice(
        "how patches are joined: along the least visible path (cut, the default), or along "
        "straight lines, with matching patches (matched) or random ones (random)",
        ("cut", "matched", "random"),
        "cut",
    )
    feather = Switch[bool]("smooth each cut's mask, as in the paper", False)
    seed_patch = Option[Any](
        "the top left corner, in the exemplar, of the first patch (default: at random)",
        type=lambda text: tuple(map(round, point(text))),
        metavar="X,Y",
    )


class Transfer(Options):
    correspondence = Choice(
        "what a patch should share with its place in the target (default: {default})",
        ("luminance", "blurred", "orientation"),
        "luminance",
    )
    likeness = Number[float](
        "how closely to follow the target, from {low}, which keeps the texture's objects whole, "
        "to {high} (default: 0.5, or 1 with orientation or a guide)",
        high=1,
        label="Likeness",
        slider=(0, 1),
        everyday=True,
    )
    shading = Number[float](
        "how far to brighten and darken the result toward the target, from {low} to {high} "
        "(default: 0.5 when the tuned preset follows luminance, otherwise 0)",
        high=1,
        label="Shading",
        slider=(0, 1),
    )
    iterations = Whole[int](
        "the number of passes, each with smaller patches (default: {default})", 3, high=10
    )
    alpha = Number[float](
        "the texture's weight in the last pass; the target's weight is 1 - X", low=0.01, high=1
    )


class MakingTileable(Options):
    border = Pixels[int](
        "the width of the border that may change (default: a fifth of the shorter side)"
    )


class Inpainting(Options):
    tileable = Switch[bool](
        "the image is a tile: continue the fill across its edges", False, everyday=True
    )


def _checked_margin(margin: Any) -> tuple[int, ...]:
    """The top, bottom, left and right margins."""
    sides = list(margin) if isinstance(margin, tuple | list | np.ndarray) else [margin] * 4
    if len(sides) != 4:
        raise InputError(f"margin must be one number or (top, bottom, left, right), got {margin!r}")
    return tuple(checks.whole_number("margin", side, 0) for side in sides)


def _margin(text: str) -> tuple[int, ...]:
    try:
        sides = [int(side) for side in text.split(",")]
        return _checked_margin(sides if len(sides) > 1 else sides[0])
    except ValueError:
        raise ArgumentTypeError(
            f"must be a number of pixels from 0, or four as TOP,BOTTOM,LEFT,RIGHT, got {text!r}"
        ) from None


class Outpainting(Options):
    margin = Option(
        "how many pixels to add: one number, or TOP,BOTTOM,LEFT,RIGHT",
        check=_checked_margin,
        everyday=True,
        type=_margin,
        required=True,
        metavar="PIXELS",
    )
