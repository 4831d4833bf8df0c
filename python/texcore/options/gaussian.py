"""The options of locally Gaussian synthesis."""

from __future__ import annotations

from texcore.options.common import Trending, Wrapping
from texcore.options.kinds import (
    Choice,
    Number,
    Options,
    Pixels,
    Switch,
    Whole,
)
from texcore.options.patches import Placement, Quilting


class Gaussian(Options):
    tileable = Wrapping.tileable
    trend = Trending.trend
    axes = Wrapping.axes
    model = Choice(
        "sample each patch freely (lg, the default), or make it follow the overlap closely (clg) "
        "or loosely (rclg)",
        ("lg", "clg", "rclg"),
        "lg",
    )
    scales = Whole[int]("the number of scales, each twice the size of the last", high=12)
    patch_size = Pixels[int]("the side of a patch (default: chosen from the image)")
    overlap = Placement.overlap
    neighbors = Whole[int](
        "how many similar patches define each Gaussian; a higher number copies less, but keeps "
        "fewer shapes",
        high=1000,
    )
    stitch = Choice("how a patch joins those already placed", ("none", "average", "cut"))
    most_probable = Switch[bool]("take each Gaussian's mean, not a sample", False)
    sigma = Number[float](
        "the noise that regularises clg and rclg, in 8-bit levels", low=0.1, high=1e4
    )
    theta = Number[float]("how far rclg may stray from the overlap, in 8-bit levels", high=1e4)
    statistics = Whole[int](
        "finish with N iterations of Portilla and Simoncelli's method (needs plenoptic)",
        False,
        low=0,
        nargs="?",
        const=True,
    )
    seed_patch = Quilting.seed_patch
