"""`texcore fit`."""

from __future__ import annotations

from dataclasses import replace

import texcore
from texcore.cli.arguments import Arguments, Batching, Commands, require_kind
from texcore.cli.command_job import CommandJob
from texcore.cli.flags import composite as composite_flags
from texcore.options.common import Preset, Running, Trending
from texcore.options.composite import CompositeFitting
from texcore.options.variational import VariationalFitting

METHODS = ("variational", "composite")


def register(commands: Commands) -> None:
    parser = commands.add(
        "fit",
        run,
        "fit photo.png -o moss.npz --seed 7",
        "fit photo.png -o moss.npz --method composite --labels-output labels.png",
        batching=Batching(extension=".npz"),
    )
    parser.add_argument("exemplar", help="the example texture")
    parser.output("the model to write, usually named .npz")
    parser.add_argument(
        "--method", choices=METHODS, default="variational", help="default: variational"
    )
    with parser.only_for("variational"):
        parser.options(VariationalFitting)
    with parser.only_for("composite"):
        parser.options(CompositeFitting, Trending)
        composite_flags.add_labels_output(parser)
    parser.options(Preset, Running)


def run(args: Arguments) -> None:
    from texcore.methods.loading import KINDS

    require_kind(args, args.method, f"--method is {args.method}")
    job = CommandJob(args)
    exemplar = job.source(args.exemplar)
    options = composite_flags.fitting_options(job, exemplar)
    job.reserve_model(args.output)
    job.reserve_labels(args.labels_output, exemplar.image.shape)
    model = KINDS[args.method].fit(exemplar.image, **options)
    profile = job.profile_for(args.output, args.exemplar)
    replace(model, icc_profile=profile, _dpi=job.dpi).save(args.output)
    job.say_written(args.output, f"{args.method} model")
    if isinstance(model, texcore.CompositeModel):
        composite_flags.write_labels(job, model.label_image)
    job.tell_trend(model.options)
    job.tell_seed(model.options["rng"])
