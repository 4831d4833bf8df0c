"""`texcore fit`."""

from __future__ import annotations

from dataclasses import replace

from texcore.cli import variational_flags
from texcore.cli.arguments import Arguments, Commands, keywords
from texcore.cli.job import Job
from texcore.cli.terminal import say

METHODS = ("variational",)


def register(commands: Commands) -> None:
    parser = commands.add("fit", run, "fit photo.png -o moss.npz --seed 7")
    parser.add_argument("exemplar", help="the example texture")
    parser.output("the model to write, usually named .npz")
    parser.add_argument(
        "--method", choices=METHODS, default="variational", help="default: variational"
    )
    variational_flags.add_fitting(parser)
    parser.run_options()


def run(args: Arguments) -> None:
    """Learn a model of a texture and save it, for `texcore sample`."""
    from texcore.models import KINDS

    job = Job(args)
    exemplar = job.read(args.exemplar)
    job.reserve_model(args.output)
    model = KINDS[args.method].fit(exemplar, **keywords(args))
    replace(model, icc_profile=job.profile_of(args.exemplar)).save(args.output)
    say(f"wrote {args.output} ({args.method} model)")
    job.tell_seed(model.options["rng"])
