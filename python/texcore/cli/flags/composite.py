"""The flags of composite synthesis, in one group for `fit` and one for `sample`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from texcore import Synthesis
from texcore.cli.arguments import Parser
from texcore.cli.command_job import CommandJob
from texcore.cli.flags import patch as patch_flags
from texcore.cli.flags.material import add_outputs, prepare_outputs
from texcore.jobs.job import Source
from texcore.pixels.arrays import require_size
from texcore.runtime.checks import output_shape
from texcore.runtime.types import Array

# These repeat the method's lists, because importing it would slow the start of every command.
FILLS = ("gibbs", "quilt")
LAYOUTS = ("synthesized", "exemplar")


def add_fitting(parser: Parser) -> None:
    parser.keyword(
        "--labels",
        "an image that marks each of the exemplar's subtextures with a flat colour",
        metavar="FILE",
    )
    parser.count("--subtextures", "the most subtextures to model, with their shades (default: 5)")
    parser.keyword(
        "--split",
        "divide each of these labels in two, or every label if none is given",
        nargs="*",
        type=int,
        metavar="N",
    )
    parser.switch(
        "--interactions", "model pixel pairs that cross the border of two subtextures (default: on)"
    )
    parser.pixels(
        "--clique-length",
        "the greatest distance between the two pixels of a modelled pair "
        "(default: 14, or 20 for one label)",
    )
    parser.count(
        "--rounds",
        "the most rounds of choosing which pixel pairs to model (default: 40)",
    )
    parser.count("--cliques", "model exactly this many kinds of pixel pair")


def add_labels_output(parser: Parser) -> None:
    parser.add_argument(
        "--labels-output", metavar="FILE", help="write the exemplar's labels as a label image"
    )


def add_growing(parser: Parser) -> None:
    parser.keyword(
        "--layout",
        "where each subtexture goes: synthesized (the default), exemplar, "
        "or a picture painted in the labels' colours",
        metavar="LAYOUT",
    )
    parser.add_argument(
        "--layout-output", metavar="FILE", help="write the output's layout as a label image"
    )
    parser.keyword(
        "--fill",
        "fill the layout with new pixels (gibbs, the default), "
        "or with copied patches (quilt), which can carry a material's maps",
        choices=FILLS,
    )
    patch_flags.add_tileable(parser)
    parser.count("--sweeps", "how many times the Gibbs sampler visits every pixel")
    parser.pixels(
        "--patch-size",
        "the side of a patch for --fill quilt (default: a tenth of the exemplar's side)",
    )
    add_outputs(parser, weights=False)


def fitting_options(job: CommandJob, exemplar: Source) -> dict[str, Any]:
    """The keywords for --labels and --split, whose values the API takes in another form."""
    options: dict[str, Any] = {}
    if hasattr(job.args, "labels"):
        options["labels"] = job.read_over(job.args.labels, exemplar)
    if hasattr(job.args, "split"):
        options["split"] = job.args.split or True
    return options


def write_labels(job: CommandJob, label_image: Callable[[Array | None], Array]) -> None:
    if job.args.labels_output is not None:
        job.write(job.args.labels_output, label_image(None))


class CompositeOutputs:
    """Reads the layout and the maps, and reserves every output. Read all other inputs first."""

    def __init__(
        self,
        job: CommandJob,
        exemplar_shape: tuple[int, ...],
        exemplar: Source | None,
        colours_of: str,
    ) -> None:
        self._job, self._colours_of, args = job, colours_of, job.args
        self.options: dict[str, Any] = {}
        size = output_shape(getattr(args, "shape", None), exemplar_shape)
        layout = getattr(args, "layout", LAYOUTS[0])
        if layout == "exemplar":
            size = getattr(args, "shape", (exemplar_shape[0], exemplar_shape[1]))
        elif layout not in LAYOUTS:
            self.options["layout"] = job.read(layout)
            size = getattr(args, "shape", self.options["layout"].shape[:2])
            require_size(self.options["layout"], size, layout, "the output")

        self._quilted = None
        if getattr(args, "fill", None) == "quilt":
            if exemplar is None:
                raise ValueError("--fill quilt needs --exemplar, since a model holds no pixels")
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
            raise ValueError(f"{flag} needs --fill quilt, since the Gibbs fill copies no pixels")
