"""The options of variational synthesis."""

from __future__ import annotations

from texcore.options.kinds import (
    Choice,
    Number,
    Options,
    Picture,
    Pixels,
    Switch,
    Whole,
)


class VariationalFitting(Options):
    patch_size = Pixels[int]("the side of a patch (default: {default})", 12, high=64)
    atoms = Whole[int](
        "the number of atoms in each scale's dictionary (default: {default})", 384, high=8192
    )
    sparsity = Whole[int](
        "the largest number of atoms that are combined in one patch (default: {default})", 4
    )
    scales = Whole[int](
        "the number of scales, each twice the size of the last (default: {default})", 3, high=12
    )
    binary = Switch[bool]("make each patch exactly one atom", False)


class VariationalGrowing(Options):
    weights = Number[float](
        "the weights of the energy's three terms; a weight of 0 leaves its term out",
        high=1e6,
        nargs=3,
        metavar=("PATCHES", "SPECTRUM", "HISTOGRAM"),
    )
    iterations = Whole[int](
        "the number of iterations at every scale, or one number for each, coarsest first",
        low=0,
        nargs="+",
    )
    refinements = Whole[int](
        "how many times, at each scale, to rebuild the image from the exemplar's patches, which "
        "sharpens it (default: 10 when the tuned preset starts from noise, otherwise 0)",
        low=0,
    )
    start = Picture(
        "what to start from: noise, which gives new structure; quilt, which keeps copied "
        "objects; or your own image of the output's size (default: noise)",
        names=("noise", "quilt"),
        has_own_size=True,
        everyday=True,
        metavar="START",
    )
    spectrum = Choice(
        "match the amplitude of every frequency (exact), or only of broad bands (smooth)",
        ("exact", "smooth"),
    )
    alternate = Switch[bool](
        "impose the patches, spectrum and histogram in turn, and do not average them", False
    )
    step = Pixels[int]("the distance between patches (default: 4)")
    random_offsets = Switch[bool](
        "shift the grid of patches at each iteration (default: {default})", True
    )
    quotas = Switch[bool]("use each atom as often as the exemplar does (default: {default})", True)
    post_process = Switch[bool](
        "finish by imposing the spectrum and the histogram (default: {default})", True
    )
