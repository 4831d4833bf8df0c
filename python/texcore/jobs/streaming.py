"""Quilting an output larger than memory, by writing the windows of a Canvas one at a time."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import texcore
from texcore.files import zarr_store
from texcore.files.streaming import WINDOW, Target, can_stream, write_windows
from texcore.jobs.job import Job, Source, common_shape
from texcore.jobs.material_files import MapRequest, read_map
from texcore.jobs.palettes import kept_palette, warn_if_no_palette
from texcore.pixels.arrays import size_text
from texcore.runtime.errors import InputError
from texcore.runtime.run import Progress, Run
from texcore.runtime.types import Array, Shape

# Streaming changes the picture, so this limit must not depend on the machine's memory.
STREAMED_PIXELS = 2**27


def is_streamed(
    output: str,
    shape: tuple[int, ...],
    *,
    maps: Sequence[MapRequest] = (),
    required: bool = False,
    conflicts: Sequence[str] = (),
) -> bool:
    """Whether to stream the output. Raises ValueError if it must be streamed and cannot be.

    `conflicts` names the options in use that need the whole image in memory.
    """
    paths = [output, *(request.output for request in maps if request.output is not None)]
    obstacles = [f"{option} needs an image that is made whole in memory" for option in conflicts]
    obstacles += [f"{p} must end in .tif, .tiff or .zarr" for p in paths if not can_stream(p)]
    if required or any(map(zarr_store.is_named, paths)):
        if obstacles:
            raise InputError(f"cannot stream {output}: {obstacles[0]}")
        return True
    return not obstacles and shape[0] * shape[1] >= STREAMED_PIXELS


def stream(
    job: Job,
    exemplars: Sequence[Source],
    shape: tuple[int, ...],
    output: str,
    options: Mapping[str, Any],
    *,
    maps: Sequence[MapRequest] = (),
    progress: Progress = None,
) -> None:
    """Read the maps, reserve the outputs and write them. `options` are keywords of `Canvas`."""
    extras = [read_map(job, request, exemplars) for request in maps]
    paths = [output, *(request.output or _beside(output, request.paths[0]) for request in maps)]
    shapes = [shape, *(common_shape(shape, extra.image) for extra in extras)]
    colours_of = [exemplars[0].path, *(request.paths[0] for request in maps)]
    _reserve(job, paths, shapes)

    images = [exemplar.image for exemplar in exemplars]
    warn_if_no_palette(job, [exemplar.path for exemplar in exemplars])
    canvas = texcore.Canvas(images, maps=extras, **options)
    palettes = [kept_palette(job, [exemplar.path for exemplar in exemplars], images)]
    layers = [
        canvas.apply(images, blend=False) if palettes[0] and palettes[0].unblended else canvas
    ]
    for request, extra in zip(maps, extras, strict=True):
        palette = None if extra.normal else kept_palette(job, request.paths, extra.image)
        blend = False if palette and palette.unblended else None
        palettes.append(palette)
        layers.append(canvas.apply(extra.image, blend=blend, normal=extra.normal))
    targets = [
        Target(path, its_shape, layer.dtype, job.profile_for(path, source), job.dpi)
        for path, its_shape, layer, source in zip(paths, shapes, layers, colours_of, strict=True)
    ]
    run = Run(canvas.options["preset"], 0, 1, progress)

    def windows() -> Iterator[tuple[Shape, list[Array]]]:
        rows = canvas._sweep((shape[0], shape[1]), WINDOW)
        for box in (box for row in rows for box in canvas._windows(row, WINDOW)):
            parts = [layer.region(box.top, box.left, *box.shape) for layer in layers]
            pairs = zip(palettes, parts, strict=True)
            yield box[:2], [kept.snap(part) if kept else part for kept, part in pairs]
            run.advance(box.shape[0] * box.shape[1])

    with run.working(shape[0] * shape[1]):
        write_windows(targets, windows())
    for path in paths:
        job.say_written(path, f"{size_text(shape)}, streamed")
    job.tell_seed(canvas.options["rng"])


def _beside(output: str, map_path: str) -> str:
    """A path for a map in the output's format, since the map's own format may not stream."""
    stem, extension = os.path.splitext(output.rstrip("/" + os.sep))
    return f"{stem}_{Path(map_path).stem}{extension}"


def _reserve(job: Job, paths: Sequence[str], shapes: Sequence[tuple[int, ...]]) -> None:
    for number, (path, shape) in enumerate(zip(paths, shapes, strict=True)):
        if zarr_store.is_named(path):
            zarr_store.check_output(path, [*job.inputs, *paths[:number], *paths[number + 1 :]])
        else:
            job.reserve(path, shape)
