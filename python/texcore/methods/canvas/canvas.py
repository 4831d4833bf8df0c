"""An endless quilt that never repeats."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from texcore._kernels import rendering
from texcore.methods.canvas.chunk_grid import ChunkGrid
from texcore.methods.canvas.chunks import ChunkCache
from texcore.patches.atlas import Atlas
from texcore.patches.exemplars import Augment, Exemplars, Images, Maps, Masks, as_images, maps_of
from texcore.patches.problem import PatchProblem, Settings
from texcore.patches.rendering import Renderer, blend_radius
from texcore.pixels.arrays import holds_labels, size_text
from texcore.pixels.box import Box
from texcore.pixels.normals import check_convention
from texcore.runtime import checks
from texcore.runtime.errors import InputTypeError
from texcore.runtime.memory import require_memory
from texcore.runtime.run import Progress, Run, Seed
from texcore.runtime.threads import thread_count
from texcore.runtime.types import Array, Shape

if TYPE_CHECKING:
    import dask.array

_PART_SIDE = 1024  # about: a region is drawn in squares of this side
_STRIPE = 8192  # the width that a sweep finishes before it moves right
_FARTHEST = 2**256


class Canvas:
    """An endless quilt. A pixel depends only on the exemplar, the options, the seed and its place.

    Overlapping windows therefore agree exactly, in whatever order, thread or process they are
    computed.

    Parameters
    ----------
    exemplar : array_like, shape (H, W) or (H, W, C), or a list of them
    cache_mb : float
        The size in megabytes of the cache of finished chunks, which makes nearby windows quick. It
        takes 5 bytes a pixel.
    patch_size, overlap, tolerance, blend, refine, sample_mask, augment, maps, preset, rng, threads
        As for `quilt`.

    Attributes
    ----------
    options : dict
        Every option that shapes the picture, the seed included.

    Notes
    -----
    Blocks are quilted alone, on a grid with gaps, each with a seed derived from its coordinates.
    Strips of patches then close the gaps, and crossings close the holes where four strips meet. Any
    window therefore needs only a few of these chunks. Seams are blended in fixed squares of the
    plane and within a limited radius, so blending does not depend on the window either. In the
    tuned preset, all blocks follow one pattern and one slowly changing field of colour.

    Examples
    --------
    >>> import texcore, skimage.data
    >>> canvas = texcore.Canvas(skimage.data.gravel()[:128, :128], rng=1)
    >>> far = canvas.region(-(10**12), 5, 40, 60)
    >>> np.array_equal(far[10:, :30], canvas.region(10 - 10**12, 5, 30, 30))
    True
    """

    def __init__(
        self,
        exemplar: Images,
        *,
        patch_size: int | None = None,
        overlap: int | None = None,
        tolerance: float = 0.1,
        blend: bool | None = None,
        refine: bool | float | None = None,
        sample_mask: Masks = None,
        augment: Augment = None,
        maps: Maps = (),
        cache_mb: float = 256,
        preset: str = "tuned",
        rng: Seed = None,
        threads: int | None = None,
    ) -> None:
        run = Run(preset, rng, threads, None)
        exemplars = Exemplars.checked(as_images(exemplar), sample_mask, augment, maps)
        settings = Settings.checked(run.preset, exemplars.visible(), tolerance, blend, refine)
        problem = PatchProblem.checked(exemplars, settings, patch_size, overlap)
        cache_bytes = int(1e6 * min(checks.real_number("cache_mb", cache_mb), 1e12))
        grid = ChunkGrid.of(problem.patch_size, problem.overlap)
        problem.check_memory((2 * grid.pitch,) * 2, "use smaller patches")

        # Chunks are made later, when the caller's arrays may have changed.
        exemplars = copy.deepcopy(exemplars)
        problem = replace(problem, exemplars=exemplars, atlas=Atlas(exemplars.entries()))
        self.options: dict[str, Any] = run.options(**problem.options())
        self._chunks = ChunkCache(problem, grid, run.seed, cache_bytes)
        self._renderer = Renderer(problem.atlas, exemplars.images, None)
        self._blends, self._radius = settings.blend, blend_radius(problem.patch_size)
        self._threads = threads

    @property
    def dtype(self) -> np.dtype[Any]:
        """The type of its pixels."""
        return self._renderer.pixels.dtype

    def region(
        self, top: int, left: int, height: int, width: int, *, progress: Progress = None
    ) -> Array:
        """The (height, width) or (height, width, C) window whose first pixel is at (top, left).

        Coordinates may be negative, and go up to 2^256. A side is at most 1,000,000 pixels.
        """
        box = self._checked(top, left, height, width, self._renderer.pixels[0, 0].nbytes)
        run = Run(self.options["preset"], 0, self._threads, progress)
        radius, tile, margin = self._blending()
        picture = np.empty((*box.shape, self._renderer.pixels.shape[2]), self.dtype)
        parts = list(box.in_whole(tile).squares(tile * max(_PART_SIDE // tile, 1)))
        with run.working(len(parts)):
            for part in parts:
                ahead = part._replace(right=min(part.left + _STRIPE, parts[-1].right))
                self._chunks.make_side_by_side(ahead.widened(margin), run.threads)
                output = self._chunks.source_map(part.widened(margin), run.threads)
                drawn = self._renderer.render(output, radius, run.threads, margin)
                shared = part.shared_with(box)
                picture[shared.within(box)] = drawn[shared.within(part)]
                run.advance()
        return picture.reshape(box.shape + self._renderer.channel_axes)

    def source(self, top: int, left: int, height: int, width: int) -> Array:
        """(height, width, 3) int32: each pixel's exemplar index, row and column."""
        output = self._chunks.source_map(
            self._checked(top, left, height, width, 17), thread_count(self._threads)
        )
        return rendering.gather(self._chunks.problem.atlas.coordinates(), output.source, 1)

    def apply(
        self, other_map: Images, *, blend: bool | None = None, normal: str | None = None
    ) -> Canvas:
        """This canvas drawn from another map, sharing its work. See `Synthesis.apply`."""
        shapes = [image.shape[:2] for image in self._chunks.problem.exemplars.images]
        maps = maps_of(other_map, shapes, "other_map")
        other = copy.copy(self)
        if blend is None:
            other._blends = self.options["blend"] and not holds_labels(maps)
        else:
            other._blends = checks.flag("blend", blend)
        other._renderer = Renderer(
            self._chunks.problem.atlas, maps, check_convention(normal, maps[0])
        )
        return other

    def to_dask(
        self, shape: Shape, *, top: int = 0, left: int = 0, chunks: int = 2048
    ) -> dask.array.Array:
        """A lazy Dask array of ``region(top, left, *shape)``, in square chunks of this side.

        Each worker gets the canvas once, and each task uses one thread. Needs the ``dask`` extra.

        Each of the canvas's own chunks is a task too, so that it is made only once. Beyond about
        55,000 pixels square, such a graph would be slow to build. Each chunk of the array then
        makes what it needs by itself, so a small value of `chunks` wastes work.
        """
        from texcore.methods.canvas.dask_graph import lazy_region

        if shape is None:
            raise InputTypeError("shape must be (height, width), got None")
        box = self._checked(top, left, *checks.output_shape(shape, ()), 0)
        single = copy.copy(self)
        single._threads = 1
        return lazy_region(
            single, box, checks.whole_number("chunks", chunks), self._renderer.channel_axes
        )

    def __repr__(self) -> str:
        return f"<Canvas {self.dtype}, rng={self.options['rng']}>"

    def _blending(self) -> tuple[float, int, int]:
        """Its radius, tile and margin. Tiles are fixed, so that no window changes the result."""
        if not self._blends:
            return 0, 1, 0
        radius = self._radius
        return radius, rendering.blend_tile(radius), rendering.blend_margin(radius)

    def _sweep(self, shape: Shape, side: int) -> Iterator[Box]:
        """Rows that cover an image from the origin, with the cache sized for their order.

        They go down one stripe at a time, so the cache need only hold one row of a
        stripe, however wide the image is.
        """
        (height, width), stripe = shape, side * max(_STRIPE // side, 1)
        self._chunks.size_cache_for(
            self._read_for(Box(0, 0, min(side, height), min(stripe, width)))
        )
        for left in range(0, width, stripe):
            for top in range(0, height, side):
                yield Box(top, left, min(top + side, height), min(left + stripe, width))

    def _windows(self, row: Box, side: int) -> Iterator[Box]:
        """The squares of a row of the sweep, whose chunks are first made side by side."""
        self._chunks.make_side_by_side(self._read_for(row), thread_count(self._threads))
        return row.squares(side)

    def _read_for(self, box: Box) -> Box:
        return box.widened(
            rendering.blend_tile(self._radius) + rendering.blend_margin(self._radius)
        )

    @staticmethod
    def _checked(top: int, left: int, height: int, width: int, pixel_bytes: int) -> Box:
        top = checks.whole_number("top", top, -_FARTHEST, _FARTHEST)
        left = checks.whole_number("left", left, -_FARTHEST, _FARTHEST)
        shape = checks.whole_number("height", height), checks.whole_number("width", width)
        hint = "take it in smaller windows, or with to_dask"
        require_memory(shape[0] * shape[1] * pixel_bytes, f"a region {size_text(shape)}", hint)
        return Box(top, left, top + shape[0], left + shape[1])
