"""Random phase noise, after Galerne, Gousseau and Morel."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from texcore.imageops.colour_pca import ColourPca
from texcore.imageops.histograms import matched
from texcore.methods.variational.presets import PRESET_VALUES
from texcore.methods.variational.spectrum import Spectrum
from texcore.pixels.arrays import as_image, channel_count, size_text
from texcore.pixels.normalization import Normalization, Range
from texcore.result import Synthesis
from texcore.runtime import checks
from texcore.runtime.memory import require_memory
from texcore.runtime.run import Progress, Run, Seed
from texcore.runtime.types import Shape


def random_phase(
    exemplar: ArrayLike,
    shape: Shape | None = None,
    *,
    preset: str = "tuned",
    rng: Seed = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Synthesis:
    """Grow a tileable texture with the exemplar's spectrum and random phases.

    It suits fine, even textures such as sand or paper. At each frequency, every channel's phase
    is shifted by the same random angle, so no false colours appear. The tuned preset then gives the
    result the exemplar's histogram.

    Parameters
    ----------
    exemplar : array_like, shape (H, W) or (H, W, C)
    shape, preset, rng, threads, progress
        As for `quilt`.

    Returns
    -------
    Synthesis

    References
    ----------
    B. Galerne, Y. Gousseau and J.-M. Morel, "Random Phase Textures: Theory and Synthesis", IEEE
    Transactions on Image Processing 20, 2011.

    Examples
    --------
    >>> import texcore, skimage.data
    >>> texcore.random_phase(skimage.data.grass(), (300, 900), rng=1).image.shape
    (300, 900)
    """
    run = Run(preset, rng, threads, progress)
    image = as_image(exemplar, "exemplar")
    shape = checks.output_shape(shape, image.shape)
    need = shape[0] * shape[1] * (32 + 36 * channel_count(image)) + 32 * image.size
    require_memory(need, f"an output {size_text(shape)}", "ask for a smaller one, which tiles")

    with run.working(2):
        normalization = Normalization.of([image])
        planes = normalization.planes(image)
        noise = run.rng.standard_normal((len(planes), *shape), np.float32)
        result = Spectrum(planes, shape, run.threads, always_periodic=True).imposed_on(noise)
        run.advance()
        if PRESET_VALUES[run.preset].random_phase_matches_histogram:
            colours = ColourPca.of(planes)
            ours, theirs = colours.project(result), colours.project(planes)
            result = colours.restore(matched(ours, theirs, run.threads))
        return Synthesis(normalization.image(result, Range.of(image)), run.options(shape=shape))
