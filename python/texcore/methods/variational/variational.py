"""Variational synthesis, after Tartavel, Gousseau and Peyre."""

from __future__ import annotations

from collections.abc import Sequence

from numpy.typing import ArrayLike

from texcore.methods.variational.fitting import ATOMS, PATCH_SIZE, SCALES, SPARSITY, FitPlan
from texcore.methods.variational.sampling import SynthesisRequest
from texcore.pixels.arrays import as_image
from texcore.result import Synthesis
from texcore.runtime.run import Progress, Run, Seed
from texcore.runtime.types import Shape


def variational(
    exemplar: ArrayLike,
    shape: Shape | None = None,
    *,
    patch_size: int = PATCH_SIZE,
    atoms: int = ATOMS,
    sparsity: int = SPARSITY,
    scales: int = SCALES,
    binary: bool = False,
    weights: Sequence[float] | None = None,
    iterations: int | Sequence[int] | None = None,
    refinements: int | None = None,
    start: str | ArrayLike | None = None,
    spectrum: str | None = None,
    alternate: bool = False,
    step: int | None = None,
    random_offsets: bool = True,
    quotas: bool = True,
    post_process: bool = True,
    preset: str = "tuned",
    rng: Seed = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Synthesis:
    """Grow a tileable texture with the exemplar's patches, spectrum and histogram.

    This is the same as ``VariationalModel.fit`` and then ``synthesize``, both with this seed.

    Parameters
    ----------
    exemplar : array_like, shape (H, W) or (H, W, C)
    shape : (int, int), optional
        The output's height and width. Twice the exemplar's by default, or the starting image's.
    patch_size, atoms, sparsity, scales : int
        At each of `scales` resolutions, the method learns a dictionary of `atoms` small images,
        `patch_size` pixels a side. Each patch of the output is a weighted sum of `sparsity` of
        them. The defaults shrink to fit a small exemplar.
    binary : bool
        Make each patch exactly one atom, without a weight (section 4.3.3).
    weights : three numbers, optional
        How much the patches, the spectrum and the histogram each count. Zero leaves that term out.
    iterations : int or sequence of int, optional
        The number of iterations at every scale, or one number for each scale, the coarsest first.
        The paper preset uses 30. The tuned one uses 10, 3 and 1, or 10, 5 and 2 without
        refinements, or 3 if it starts from an image.
    refinements : int, optional
        The rounds that follow each scale's iterations. A round blends the image anew from a random
        sample of the exemplar's patches, which restores sharp edges and small objects. There are 10
        when the tuned preset starts from noise, and otherwise none. The finest scale runs half as
        many.
    start : {"noise", "quilt"} or array_like, optional
        The image that is improved: noise, which is the default, a quilt, or your own image of the
        output's size. A quilt or an image keeps its arrangement and fine detail, so only noise
        gives new structure. The tuned preset chooses its other defaults to suit the start.
    spectrum : {"exact", "smooth"}, optional
        Match the exemplar's strength at every frequency, as the paper does, or only in broad bands
        of frequencies, as the tuned preset does unless it starts from noise.
    alternate : bool
        Impose the patches, spectrum and histogram one after another, instead of averaging the three
        results.
    step : int, optional
        The distance between neighbouring patches, 4 pixels by default.
    random_offsets : bool
        Shift the grid of patches at each iteration, so that the grid does not show.
    quotas : bool
        Use each atom about as often as the exemplar does. Without quotas, with a spectrum
        weight of 0 and with `alternate`, this is Peyre's method.
    post_process : bool
        Finish by imposing the exemplar's spectrum and then its histogram.
    preset, rng, threads, progress
        As for `quilt`.

    Returns
    -------
    Synthesis
        Its `energy` has a row for each iteration, coarsest scale first. The three columns say how
        far the image is from the exemplar's patches, spectrum and histogram. They are the terms of
        eq. 3 divided by the number of values in the image, with the exemplar's range scaled to
        about 255. It need not fall at every step, because the grid of patches moves.

    References
    ----------
    G. Tartavel, Y. Gousseau and G. Peyre, "Variational Texture Synthesis with Sparsity and Spectrum
    Constraints", Journal of Mathematical Imaging and Vision 52, 2015.

    Examples
    --------
    >>> import texcore, skimage.data
    >>> texcore.variational(skimage.data.grass()[:64, :64], rng=1).image.shape
    (128, 128)
    """
    run = Run(preset, rng, threads, progress)
    image = as_image(exemplar, "exemplar")
    plan = FitPlan.checked(image, patch_size, atoms, sparsity, scales, binary)
    request = SynthesisRequest.checked(
        image,
        plan,
        run,
        shape,
        start,
        weights=weights,
        iterations=iterations,
        refinements=refinements,
        spectrum=spectrum,
        alternate=alternate,
        step=step,
        random_offsets=random_offsets,
        quotas=quotas,
        post_process=post_process,
    )
    work = request.scheme.work()
    with run.working(2 * work):
        with run.part(work, plan.steps(run)):
            fit = plan.fit(image, run)
        run.restart()
        return request.synthesize(fit, run, fit.options())
