"""Composite texture synthesis, after Zalesny, Ferrari, Caenen and Van Gool."""

from __future__ import annotations

from collections.abc import Sequence

from numpy.typing import ArrayLike

from texcore.imageops.trend import Trend
from texcore.methods.composite.fitting import FitPlan
from texcore.methods.composite.regions import SUBTEXTURES
from texcore.methods.composite.sampling import FILL_WORK, LAYOUT_WORK, SampleOptions
from texcore.pixels.axes import Axes
from texcore.result import Synthesis
from texcore.runtime.run import Progress, Run, Seed
from texcore.runtime.types import Shape


def composite(
    exemplar: ArrayLike,
    shape: Shape | None = None,
    *,
    labels: ArrayLike | None = None,
    layout: str | ArrayLike | None = None,
    fill: str = "gibbs",
    tileable: bool = False,
    axes: str = "both",
    trend: str | None = None,
    subtextures: int = SUBTEXTURES,
    split: bool | int | Sequence[int] = False,
    interactions: bool = True,
    clique_length: int | None = None,
    rounds: int | None = None,
    cliques: int | None = None,
    sweeps: int | None = None,
    patch_size: int | None = None,
    preset: str = "tuned",
    rng: Seed = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Synthesis:
    """Learn a texture's subtextures and their layout, then grow a new layout and fill it.

    This is the same as calling ``CompositeModel.fit`` and then ``synthesize`` with one seed,
    unless the exemplar has a trend that this output does not follow.

    Parameters
    ----------
    exemplar : array_like, shape (H, W) or (H, W, C)
    shape : (int, int), optional
        The output's height and width. Twice the exemplar's by default, or the layout's.
    labels : array_like, optional
        A map of the exemplar's subtextures, with a number or a flat colour for each of at most
        16. Without it, the exemplar is segmented by colour and structure. In a picture of more
        than 16 colours, such as a JPEG, a label counts only if it fills a flat area of 7x7 pixels.
    layout : {"synthesized", "exemplar"} or array_like, optional
        The output's labels: new ones, the exemplar's own, or a picture in the numbers or colours
        of `labels`. Soft edges snap to the nearest label. For a tile, it must be tileable too.
    fill : {"gibbs", "quilt"}
        "gibbs" draws new pixels that have the exemplar's statistics of pixel pairs. "quilt" copies
        patches, which keeps objects whole and lets the result's `apply` carry other maps along.
    tileable : bool
        Make the right edge continue the left, and the bottom the top.
    axes, trend
        As for `quilt`. A painted layout follows no trend.
    subtextures : int
        The largest number of subtextures to model. The exemplar decides how many of them it needs,
        and with 1 it is a single texture. The tuned preset uses any that are left over to model
        shades within the labels.
    split : bool, or one or more labels
        Divide each of these labels into two finer subtextures, or every label if True (the
        paper's Figure 16). Both parts keep the label's colour.
    interactions : bool
        Whether pixels are influenced by neighbours in other subtextures. False fills each
        subtexture as if it were alone (the paper's Figure 3).
    clique_length : int, optional
        A clique is a pair of pixels at a fixed offset. This is the longest offset in pixels: by
        default 14, or 20 for one label, and at most 64.
    rounds : int, optional
        The most rounds of choosing offsets, 40 by default. Fitting stops sooner once a trial
        synthesis is as like the exemplar as the exemplar's parts are like each other.
    cliques : int, optional
        A budget: choose exactly this many clique types, if `rounds` allows, so that two models can
        be compared at one size (the paper's Figure 14).
    sweeps : int, optional
        How many times the Gibbs fill redraws every pixel: by default 70, or 150 for "paper".
        For outputs of about 725x725 or more, the tuned default is 20. The other 50 sweeps then run
        on a small trial image, whose statistics give the output its starting point.
    patch_size : int, optional
        The side of the quilted fill's patches. A tenth of the exemplar's side by default.
    preset, rng, threads, progress
        As for `quilt`.

    Returns
    -------
    Synthesis
        Its `labels` are the layout. After the Gibbs fill, its `energy` is the largest distance of
        a difference histogram from the exemplar's, at each sweep.

    References
    ----------
    A. Zalesny, V. Ferrari, G. Caenen and L. Van Gool, "Composite Texture Synthesis", International
    Journal of Computer Vision 62, 2005.

    Examples
    --------
    >>> import texcore, skimage.data
    >>> tissue = skimage.data.immunohistochemistry()[::4, ::4]
    >>> texcore.composite(tissue, (128, 192), rng=1).labels.shape
    (128, 192)
    """
    run = Run(preset, rng, threads, progress)
    plan = FitPlan.checked(
        exemplar, labels, subtextures, split, interactions, clique_length, rounds, cliques
    )
    followed = Trend.chosen(trend, [plan.image], run.tuned, Axes.checked(axes, tileable))
    sampling = SampleOptions.checked(
        plan.image.shape,
        run,
        shape=shape,
        layout=layout,
        fill=fill,
        tileable=tileable,
        axes=axes,
        trend=followed,
        sweeps=sweeps,
        patch_size=patch_size,
    )
    # With the user's labels, a bad layout can be refused before any work.
    requested = sampling.requested_layout(plan.labels[1]) if plan.labels else None

    with run.working(1 + LAYOUT_WORK + FILL_WORK * (2 if fill == "gibbs" else 1)):
        regions = plan.find_regions(followed, run)
        run.advance()
        requested = sampling.requested_layout(regions.key) if requested is None else requested
        if fill == "quilt":
            run.restart()
            return sampling.quilted_result(regions, requested, plan.image, plan.options, run)
        learned = plan.fit_subtextures(regions, sampling.trend, FILL_WORK, run)
        run.restart()
        return sampling.gibbs_result(regions, requested, learned, interactions, plan.options, run)
