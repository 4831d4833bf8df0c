"""Keeping the result of a method that copies pixels within its inputs' palette."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from texcore.jobs.job import Job
from texcore.pixels.conversion import in_common_form
from texcore.pixels.palette import MAX_COLOURS, colours_in, joined, snapped
from texcore.result import Synthesis
from texcore.runtime.types import Array

# With so few colours, a blended pixel snaps to another hue and not to a neighbouring shade.
_FEW_COLOURS = 64


@dataclass(frozen=True)
class KeptPalette:
    entries: Array | None  # what an indexed file lists; None if there are too many for one
    used: Array  # the colours that the inputs show
    unblended: bool  # whether to copy pixels exactly

    def snap(self, image: Array) -> Array:
        return snapped(image, self.used)


def kept_palette(job: Job, paths: Sequence[str], images: Sequence[Array]) -> KeptPalette | None:
    """The palette for an output made from these inputs, if all are indexed and the job keeps it."""
    palettes = [palette for path in paths if (palette := job.palette_of(path)) is not None]
    if job.keep_palette is False or len(palettes) < len(paths):
        return None
    entries = _in_one([palette[None] for palette in palettes])
    used = _in_one([colours_in(image)[None] for image in images])
    entries = joined([entries, used]) if entries.shape[1] == used.shape[1] else used
    if len(entries) > MAX_COLOURS:
        entries = used
    unblended = len(used) <= _FEW_COLOURS and not job.blend_requested
    return KeptPalette(entries if len(entries) <= MAX_COLOURS else None, used, unblended)


def write_copies(
    job: Job,
    output: str,
    result: Synthesis,
    image: Array,
    paths: Sequence[str],
    inputs: Sequence[Array],
) -> Array:
    """Write `image`, which `result` made of these inputs, with their colour tags and palette."""
    if (palette := kept_palette(job, paths, inputs)) is None:
        job.write(output, image, paths[0])
        return image
    if palette.unblended:
        image = result.apply(list(inputs), blend=False)
    job.write(output, image := palette.snap(image), paths[0], palette.entries)
    return image


def warn_if_no_palette(job: Job, paths: Sequence[str]) -> None:
    """Tell a user who asked for the palette that there is none to keep."""
    plain = [path for path in paths if job.palette_of(path) is None]
    if job.keep_palette and plain:
        message = f"{job.option_name('palette')} has no effect, since {plain[0]} is not indexed"
        warnings.warn(message, UserWarning, stacklevel=2)


def _in_one(rows: Sequence[Array]) -> Array:
    return joined([np.atleast_3d(row)[0] for row in in_common_form(rows, "palette")])
