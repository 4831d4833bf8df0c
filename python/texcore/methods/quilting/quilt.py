"""Image quilting, after Efros and Freeman as Raad and Galerne describe it."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from texcore._kernels import fftw, placement
from texcore.imaging import checks
from texcore.imaging.atlas import Atlas, Sheet
from texcore.imaging.levels import Levels
from texcore.imaging.memory import require_memory
from texcore.imaging.patch_grid import PatchGrid
from texcore.imaging.patchwork import Patchwork
from texcore.imaging.pixels import Shape, as_image, channel_count, size_text
from texcore.imaging.run import Progress, Run, Seed
from texcore.synthesis import Synthesis

BLOCKS = ("cut", "matched", "random")


def quilt(
    exemplar: ArrayLike,
    shape: Shape | None = None,
    *,
    patch_size: int | None = None,
    overlap: int | None = None,
    tolerance: float = 0.1,
    blocks: str = "cut",
    feather: bool = False,
    preset: str = "tuned",
    rng: Seed = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Synthesis:
    """Grow a texture by stitching together patches of an example."""
    run = Run(preset, rng, threads, progress)
    image = as_image(exemplar, "exemplar")
    shape = checks.output_shape(shape, image.shape)
    room = min(image.shape[:2])
    if patch_size is None:
        patch_size = min(40, max(room // 2, 1))
    elif checks.whole_number("patch_size", patch_size) > room:
        raise ValueError(
            f"patch_size is {patch_size}, but the exemplar is {size_text(image.shape)}"
        )
    if overlap is None:
        overlap = min(max(patch_size // 4, 1), patch_size // 2)
    else:
        overlap = checks.whole_number("overlap", overlap, 1, patch_size // 2)
    tolerance = checks.real_number("tolerance", tolerance)
    blocks = checks.one_of("blocks", blocks, BLOCKS)
    feather = checks.flag("feather", feather)
    grid = PatchGrid.covering(shape, patch_size, 0 if blocks == "random" else overlap)
    require_memory(
        grid.canvas[0] * grid.canvas[1] * (9 + channel_count(image) * image.itemsize),
        f"an output {size_text(shape)}",
        "ask for a smaller one",
    )

    atlas = Atlas([Sheet.whole(0, image.shape)])
    planes = Levels.of([image]).planes(atlas.assemble([image]))
    allowed = atlas.allowed_corners([np.ones(image.shape[:2], bool)], grid.patch)
    selector = placement.Selector(
        fftw.function_table(), planes, allowed, grid.patch, tolerance, run.threads
    )
    stitcher = placement.Stitcher(planes, grid.patch, blocks == "cut", run.threads)
    canvas = placement.Canvas(
        np.zeros(grid.canvas, np.int32), np.zeros(grid.canvas, np.uint8), False
    )
    with run.working(len(grid)):
        for places in grid.wavefronts():
            seeds = run.seeds(len(places))
            for part in run.slices("place", len(places)):
                chosen = selector.select(canvas, places[part], seeds[part])
                stitcher.stitch(canvas, places[part], chosen)
            run.advance(len(places))

    patchwork = Patchwork(atlas, canvas.source[: shape[0], : shape[1]].copy(), feather)
    options = run.options(
        shape=shape,
        patch_size=patch_size,
        overlap=overlap,
        tolerance=tolerance,
        blocks=blocks,
        feather=feather,
    )
    return Synthesis(
        patchwork.draw([image], True, run.threads),
        options,
        patchwork.source,
        _patchwork=patchwork,
        _exemplar_shapes=(image.shape[:2],),
    )
