"""Reading the other maps of a material, and writing them arranged like the output."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass

from texcore.files.file_format import extension_of
from texcore.files.formats import READ_ONLY, writable_extension
from texcore.jobs.job import Job, Source, common_shape, paired
from texcore.jobs.palettes import write_copies
from texcore.patches.exemplars import Map, checked_maps
from texcore.pixels.arrays import channel_count
from texcore.result import Synthesis
from texcore.runtime.errors import InputError


@dataclass(frozen=True)
class MapRequest:
    """One map of a material, such as its height."""

    paths: Sequence[str]  # one file for each input
    weight: float = 0
    normal: str | None = None  # "opengl" or "directx" for a normal map
    output: str | None = None  # by default, beside the main output

    @property
    def option(self) -> str:
        return "normal_map" if self.normal else "map"


def map_output(output: str, map_path: str) -> str:
    """A path beside `output` that ends in the map's file name, and so keeps the map's format."""
    name = os.path.basename(map_path)
    if any(extension_of(name) in known.extensions for known in READ_ONLY):
        name = os.path.splitext(name)[0] + writable_extension(name)
    return f"{os.path.splitext(output)[0]}_{name}"


def read_map(job: Job, request: MapRequest, sources: Sequence[Source]) -> Map:
    """Read a map's files, and check each against the input that it belongs to."""
    option = job.option_name(request.option)
    pairs = paired(option, request.paths, sources)
    images = [job.read_over(path, source, is_map=True) for path, source in pairs]
    for path, image in zip(request.paths, images, strict=True):
        if request.normal and channel_count(image) == 1:
            raise InputError(f"{option} {path} is grey: pass heights with {job.option_name('map')}")
    shapes = [source.image.shape[:2] for source in sources]
    try:
        return checked_maps([Map(images, request.weight, request.normal)], shapes)[0]
    except ValueError as error:  # the API knows a map only by its number
        raise InputError(str(error).replace("map 0", f"{option} {request.paths[0]}", 1)) from None


class MaterialFiles:
    """Reads the maps when it is created. Then call `reserve`, do the work, and call `write`."""

    def __init__(
        self, job: Job, sources: Sequence[Source], requests: Sequence[MapRequest], output: str
    ) -> None:
        self._job, self._requests, self._main_output = job, requests, output
        self.maps = [read_map(job, request, sources) for request in requests]

    def reserve(self, shape: tuple[int, ...]) -> None:
        for request, extra in zip(self._requests, self.maps, strict=True):
            try:
                self._job.reserve(self._output(request), common_shape(shape, extra.image))
            except ValueError as error:
                option = self._job.option_name("map_output")
                raise InputError(f"{error} ({option} gives a map another name)") from None

    def write(self, result: Synthesis) -> None:
        for request, extra in zip(self._requests, self.maps, strict=True):
            image = result.apply(extra.image, normal=extra.normal)
            output = self._output(request)
            if request.normal:  # turned vectors need colours that the palette may lack
                self._job.write(output, image, request.paths[0])
            else:
                write_copies(self._job, output, result, image, request.paths, extra.image)

    def _output(self, request: MapRequest) -> str:
        if request.output is not None:
            return request.output
        return map_output(self._main_output, request.paths[0])
