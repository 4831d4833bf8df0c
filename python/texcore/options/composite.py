"""The options of composite synthesis, and of its segmentation."""

from __future__ import annotations

from typing import Any

from texcore.options.common import Trending, Wrapping
from texcore.options.kinds import (
    Choice,
    Number,
    Option,
    Options,
    Picture,
    Pixels,
    Switch,
    Whole,
)


class CompositeFitting(Options):
    labels = Picture(
        "an image that marks each of the exemplar's subtextures with a flat colour", everyday=True
    )
    subtextures = Whole[int](
        "the largest number of subtextures to model, counting the shades within them (default: "
        "{default})",
        5,
        high=16,
    )
    split = Option[Any](
        "divide each of these labels in two, or every label if none is given",
        False,
        nargs="*",
        type=int,
        metavar="N",
    )
    interactions = Switch[bool](
        "model pixel pairs that cross the border of two subtextures (default: {default})", True
    )
    clique_length = Pixels[int](
        "the greatest distance between the two pixels of a modelled pair (default: 14, or 20 for "
        "one label)",
        high=64,
    )
    rounds = Whole[int](
        "the largest number of rounds of choosing which pixel pairs to model (default: 40)",
        low=0,
        high=200,
    )
    cliques = Whole[int]("model exactly this many kinds of pixel pair")


class CompositeGrowing(Options):
    layout = Picture(
        "where each subtexture goes: synthesized (the default), exemplar, or a picture painted in "
        "the labels' colours",
        names=("synthesized", "exemplar"),
        has_own_size=True,
        everyday=True,
        metavar="LAYOUT",
    )
    fill = Choice(
        "fill the layout with new pixels (gibbs, the default), or with copied patches (quilt), "
        "which can carry a material's maps",
        {"gibbs": "New pixels", "quilt": "Copied patches"},
        "gibbs",
        label="Fill with",
        everyday=True,
    )
    tileable, axes = Wrapping.tileable, Wrapping.axes
    trend = Trending.trend
    sweeps = Whole[int]("how many times the Gibbs sampler visits every pixel")
    patch_size = Pixels[int](
        "the side of a patch for --fill quilt (default: a tenth of the exemplar's side)"
    )


class FromSavedModel(Options):
    exemplar = Picture(
        "the image that the model was fitted to, for --fill quilt", has_own_size=True, everyday=True
    )


class Segmenting(Options):
    regions = Whole[int](
        "how many regions there are, if you know (default: found from the image)", high=32
    )
    threshold = Number[float](
        "how similar pixels must be to group together, from {low} to {high}; a higher value "
        "gives more regions (default: chosen from the image)",
        high=1,
    )
    radius = Number[float]("the radius of the disc that each histogram covers, in pixels", low=1)
    soft_bins = Switch[bool](
        "share each pixel among nearby histogram bins (default: {default})", True
    )
    shifts = Switch[bool](
        "let each histogram's disc move to where it matches best (default: {default})", True
    )
