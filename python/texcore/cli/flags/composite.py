"""The outputs of composite synthesis, which `fit` and `sample` share."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from texcore import Synthesis
from texcore.cli.arguments import Parser
from texcore.cli.command_job import CommandJob
from texcore.cli.flags.material import add_outputs, prepare_outputs
from texcore.jobs.job import Source
from texcore.options.composite import CompositeGrowing
from texcore.pixels.arrays import require_size
from texcore.runtime.checks import output_shape
from texcore.runtime.errors import InputError
from texcore.runtime.types import Array


def add_labels_output(parser: Parser) -> None:
    parser.side_output("--labels-output", "write the exemplar's labels as a label image")


def add_growing(parser: Parser) -> None:
    parser.options(CompositeGrowing)
    parser.side_output("--layout-output", "write the output's layout as a label image")
    add_outputs(parser, weights=False)


def fitting_options(job: CommandJob, exemplar: Source) -> dict[str, Any]:
    options = job.keywords(exemplar)
    if options.get("split") == []:
        options["split"] = True
    return options


def write_labels(job: CommandJob, label_image: Callable[[Array | None], Array]) -> None:
    if job.args.labels_output is not None:
        job.write(job.args.labels_output, label_image(None))


class CompositeOutputs:
    """Reads the maps, and reserves every output. Read all other inputs first."""

    def __init__(
        self,
        job: CommandJob,
        exemplar_shape: tuple[int, ...],
        exemplar: Source | None,
        colours_of: str,
        layout: Array | str | None,
    ) -> None:
        self._job, self._colours_of, args = job, colours_of, job.args
        size = output_shape(getattr(args, "shape", None), exemplar_shape)
        if isinstance(layout, str) and layout == "exemplar":
            size = getattr(args, "shape", (exemplar_shape[0], exemplar_shape[1]))
        elif isinstance(layout, np.ndarray):
            size = getattr(args, "shape", layout.shape[:2])
            require_size(layout, size, args.layout, "the output")

        self._quilted = None
        if getattr(args, "fill", None) == "quilt":
            if exemplar is None:
                raise InputError("--fill quilt needs --exemplar, since a model holds no pixels")
            self._quilted = prepare_outputs(job, [exemplar], size + exemplar_shape[2:])
        else:
            _refuse_quilted_fill_flags(job)
            job.reserve(args.output, size + exemplar_shape[2:])
        job.reserve_labels(args.layout_output, size)
        job.reserve_labels(args.labels_output, exemplar_shape)

    def write(self, result: Synthesis) -> None:
        job, label_image = self._job, result._label_image
        assert label_image is not None
        write_labels(job, label_image)
        if job.args.layout_output is not None:
            job.write(job.args.layout_output, label_image(result.labels))
        if self._quilted is not None:
            self._quilted.write(result)
        else:
            job.write_result(result, self._colours_of)


def _refuse_quilted_fill_flags(job: CommandJob) -> None:
    args = job.args
    given = {job.option_name(request.option): True for request in args.map_requests} | {
        "--normal-convention": args.normal_convention,
        "--position-map": args.position_map,
        "--synthesis-map": args.synthesis_map,
    }
    for flag, value in given.items():
        if value:
            raise InputError(f"{flag} needs --fill quilt, since the Gibbs fill copies no pixels")
