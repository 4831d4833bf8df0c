"""`texcore sample`."""

from __future__ import annotations

import texcore
from texcore.cli.arguments import Arguments, Batching, Commands, require_kind
from texcore.cli.command_job import CommandJob
from texcore.cli.commands.variational import prepare_growing
from texcore.cli.flags import composite as composite_flags
from texcore.jobs.job import Source
from texcore.options.common import ModelPreset, Running, Size
from texcore.options.composite import FromSavedModel
from texcore.options.variational import VariationalGrowing


def register(commands: Commands) -> None:
    parser = commands.add(
        "sample",
        run,
        "sample moss.npz -o out.png --size 512x512 --seed 7",
        "sample composite.npz -o out.png --layout painted.png",
        batching=Batching(extension=".png", reads_models=True),
    )
    parser.add_argument("model", help="a file that texcore fit wrote")
    parser.output()
    parser.options(Size("twice the exemplar's, or the starting image's or layout's"))
    with parser.only_for("variational"):
        parser.options(VariationalGrowing)
    with parser.only_for("composite"):
        composite_flags.add_labels_output(parser)
        composite_flags.add_growing(parser)
        parser.options(FromSavedModel)
    parser.options(ModelPreset, Running)


def run(args: Arguments) -> None:
    job = CommandJob(args)
    model = job.read_model(args.model)
    if isinstance(model, texcore.CompositeModel):
        require_kind(args, "composite", f"{args.model} is a composite one")
        _sample_composite(job, model)
        return
    require_kind(args, "variational", f"{args.model} is a variational one")
    result = model.synthesize(**prepare_growing(job, model.exemplar_shape))
    job.write_result(result, args.model)


def _sample_composite(job: CommandJob, model: texcore.CompositeModel) -> None:
    options = job.keywords()
    exemplar = Source(job.args.exemplar, options["exemplar"]) if "exemplar" in options else None
    outputs = composite_flags.CompositeOutputs(
        job, model.exemplar_shape, exemplar, job.args.model, options.get("layout")
    )
    outputs.write(model.synthesize(**options))
