"""What a command that copies pixels writes: its picture, the material, and maps of the sources."""

from __future__ import annotations

from collections.abc import Sequence

from texcore import Synthesis
from texcore.cli.arguments import Parser
from texcore.cli.job import Job, Source, paired
from texcore.cli.materials import Material, add_materials


def add_outputs(parser: Parser, *, weights: bool = True) -> None:
    parser.files("--position-map", "write a colour for each pixel of each input, a file for each")
    parser.add_argument("--synthesis-map", metavar="FILE", help="each output pixel in that colour")
    add_materials(parser, weights=weights)


class Outputs:
    """Reads the material and reserves every output, so make it after reading the other inputs."""

    def __init__(self, job: Job, sources: Sequence[Source], shape: tuple[int, ...]) -> None:
        self._job, self._colours_of = job, sources[0].path
        self.material = Material(job, sources)
        job.reserve(job.args.output, shape)
        job.reserve(job.args.synthesis_map, (*shape[:2], 3))
        if job.args.position_map:
            for path, source in paired("--position-map", job.args.position_map, sources):
                job.reserve(path, (*source.image.shape[:2], 3))
        self.material.reserve(shape)

    def write(self, result: Synthesis) -> None:
        job, args = self._job, self._job.args
        job.write(args.output, result.image, self._colours_of)
        self.material.write(result)
        for number, path in enumerate(args.position_map or ()):
            job.write(path, result.position_map(number))
        if args.synthesis_map:
            job.write(args.synthesis_map, result.synthesis_map())
        job.tell_seed(result.options["rng"])
