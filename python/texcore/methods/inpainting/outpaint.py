"""Outpainting: extending a picture beyond its edges."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from texcore.methods.inpainting.inpaint import inpaint
from texcore.options.patches import Outpainting
from texcore.patches.exemplars import (
    Augment,
    Exemplars,
    Images,
    Maps,
    Masks,
    as_images,
    checked_maps,
)
from texcore.patches.patch_result import Renderable, RenderOptions
from texcore.pixels.arrays import as_pixels, require_finite, size_text
from texcore.pixels.box import Box
from texcore.result import Synthesis
from texcore.runtime.memory import require_memory
from texcore.runtime.run import Progress, Seed
from texcore.runtime.types import Array


def outpaint(
    image: ArrayLike,
    margin: int | Sequence[int],
    *,
    exemplar: Images | None = None,
    patch_size: int | None = None,
    overlap: int | None = None,
    tolerance: float = 0.1,
    blend: bool | None = None,
    refine: bool | float | None = None,
    sample_mask: Masks = None,
    augment: Augment = None,
    maps: Maps = (),
    preset: str = "tuned",
    rng: Seed = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Synthesis:
    """Extend a picture outward with its own texture.

    Parameters
    ----------
    image : array_like, shape (H, W) or (H, W, C)
        It is kept exactly, inside the result.
    margin : int or (top, bottom, left, right)
        How many pixels to add on every side, or on each.
    exemplar, patch_size, sample_mask
        As for `inpaint`. Masks and maps have the size of the image, without the margin.
    overlap, tolerance, blend, refine, augment, maps, preset, rng, threads, progress
        As for `quilt`.

    Returns
    -------
    Synthesis

    Examples
    --------
    >>> import texcore, skimage.data
    >>> texcore.outpaint(skimage.data.gravel()[:128, :128], (0, 0, 40, 60), rng=1).image.shape
    (128, 228)
    """
    image, margins = as_pixels(image, "image"), Outpainting.margin.checked(margin)
    padding = Padding.around(image.shape, margins)
    need = padding.shape[0] * padding.shape[1] * (100 + image[0, 0].nbytes)
    require_memory(need, f"an output {size_text(padding.shape)}", "ask for a smaller margin")
    others = [] if exemplar is None else as_images(exemplar)
    shapes = [each.shape[:2] for each in (image, *others)]
    maps = checked_maps(maps, shapes)
    masks: Any = sample_mask
    if others:
        require_finite(image, "image")
    else:
        sample_mask = Exemplars.checked([image], sample_mask, None, (), "image").masks[0]
        masks = None if sample_mask is None else padding.padded([sample_mask])[0]
    filled = inpaint(
        padding.padded([image])[0],
        ~padding.padded([np.ones(shapes[0], bool)])[0],
        exemplar=exemplar,
        patch_size=patch_size,
        overlap=overlap,
        tolerance=tolerance,
        blend=blend,
        refine=refine,
        sample_mask=masks,
        augment=augment,
        maps=[replace(extra, image=padding.padded(extra.image)) for extra in maps],
        preset=preset,
        rng=rng,
        threads=threads,
        progress=progress,
    )
    options = {**filled.options, "margin": margins, "sample_mask": sample_mask, "maps": tuple(maps)}
    del options["tileable"], options["axes"]
    result = OutpaintResult(filled._copied("outpaint"), padding)
    return replace(
        filled,
        options=options,
        source=result.source,
        _renderable=result,
        _exemplar_shapes=tuple(shapes),
    )


@dataclass(frozen=True)
class Padding:
    shape: tuple[int, int]
    picture: Box  # where the image lies in it

    @classmethod
    def around(cls, shape: tuple[int, ...], margins: Sequence[int]) -> Padding:
        top, bottom, left, right = margins
        picture = Box(0, 0, shape[0], shape[1]).moved(top, left)
        return cls((picture.bottom + bottom, picture.right + right), picture)

    def padded(self, images: Sequence[Array]) -> list[Array]:
        """The first image in a margin of zeros, followed by the others, which are exemplars."""
        extended = np.zeros(self.shape + images[0].shape[2:], images[0].dtype)
        extended[self.picture.slices] = images[0]
        return [extended, *images[1:]]


@dataclass(frozen=True)
class OutpaintResult:
    """An inpainting of the padded image, in terms of the image itself."""

    filled: Renderable
    padding: Padding

    def source(self) -> Array:
        source = self.filled.source()
        source[source[..., 0] == 0] -= np.array([0, *self.padding.picture[:2]], np.int32)
        return source

    def render(self, images: Sequence[Array], options: RenderOptions, threads: int) -> Array:
        return self.filled.render(self.padding.padded(images), options, threads)
