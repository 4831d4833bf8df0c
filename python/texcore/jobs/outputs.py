"""The files that a job writes when its method copies pixels."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from texcore.imageops.resampling import shrunk
from texcore.jobs.job import Job, Source, paired
from texcore.jobs.material_files import MapRequest, MaterialFiles
from texcore.jobs.palettes import kept_palette, warn_if_no_palette, write_copies
from texcore.pixels.axes import Axes
from texcore.pixels.storage import Stored
from texcore.result import Synthesis
from texcore.runtime.types import Array

LARGEST_SIDE = 2048  # a larger tile is shrunk first


class Outputs:
    """The image, the material's other maps, and the pictures of where each pixel came from.

    Creating this reads the maps and reserves every output, so read all other inputs first.
    Pass `maps` to the method, and its result to `write`.
    """

    def __init__(
        self,
        job: Job,
        sources: Sequence[Source],
        shape: tuple[int, ...],
        output: str,
        *,
        maps: Sequence[MapRequest] = (),
        position_maps: Sequence[str] = (),
        synthesis_map: str | None = None,
    ) -> None:
        self._job, self._output = job, output
        self._paths, self._images = [s.path for s in sources], [s.image for s in sources]
        warn_if_no_palette(job, self._paths)
        self._position_maps, self._synthesis_map = position_maps, synthesis_map
        self._material = MaterialFiles(job, sources, maps, output)
        self.maps = self._material.maps
        job.reserve(output, shape)
        job.reserve(synthesis_map, (*shape[:2], 3))
        if position_maps:
            for path, source in paired(job.option_name("position_map"), position_maps, sources):
                job.reserve(path, (*source.image.shape[:2], 3))
        self._material.reserve(shape)

    def within_palette(self, options: dict[str, Any]) -> dict[str, Any]:
        """The options of `tile`, less the evening if the output must keep a few exact colours."""
        palette = kept_palette(self._job, self._paths, self._images)
        if palette is None or not palette.unblended:
            return options
        if options.get("equalize"):
            warnings.warn(
                f"{self._job.option_name('equalize')} has no effect on an image of few indexed "
                f"colours: give {self._job.option_name('no_palette')} to even it",
                stacklevel=2,
            )
        return options | {"equalize": 0}

    def write(self, result: Synthesis, coverage: tuple[float, float] | None = None) -> Array:
        """Returns the main image as it was written.

        A method that scales gives `coverage`: the result's height and width over the first input's.
        """
        job = self._job
        if coverage:
            shown = np.multiply(coverage, self._images[0].shape[:2])
            down, across = (result.image.shape[:2] / shown).round(9).tolist()
            job.rescale(across, down)
        written = write_copies(job, self._output, result, result.image, self._paths, self._images)
        self._material.write(result)
        for number, path in enumerate(self._position_maps):
            job.write_diagram(path, result.position_map(number))
        if self._synthesis_map:
            job.write_diagram(self._synthesis_map, result.synthesis_map())
        job.tell_trend(result.options)
        if "rng" in result.options:
            job.tell_seed(result.options["rng"])
        return written


def shrinkage(tile: Array) -> int:
    return -(-max(tile.shape[:2]) // LARGEST_SIDE)


def repeated(tile: Array, axes: str = "both") -> Array:
    """Three times along each axis that wraps."""
    if (factor := shrinkage(tile)) > 1:
        stored = Stored.of(tile)
        tile = stored.restored(shrunk(stored.values, factor))
    counts = [3 if wraps else 1 for wraps in Axes.checked(axes)]
    return np.tile(tile, (*counts, 1)[: tile.ndim])
