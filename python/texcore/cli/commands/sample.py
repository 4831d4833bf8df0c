"""`texcore sample`."""

from __future__ import annotations

from texcore.cli import variational_flags
from texcore.cli.arguments import Arguments, Commands
from texcore.cli.job import Job


def register(commands: Commands) -> None:
    parser = commands.add("sample", run, "sample moss.npz -o out.png --size 512x512 --seed 7")
    parser.add_argument("model", help="a file that texcore fit wrote")
    parser.output()
    variational_flags.add_growing(parser)
    parser.run_options(default_preset="the model's")


def run(args: Arguments) -> None:
    """Grow a texture from a saved model."""
    job = Job(args)
    model = job.read_model(args.model)
    result = model.synthesize(**variational_flags.prepare_growing(job, model.exemplar_shape))
    job.write(args.output, result.image, args.model)
    job.tell_seed(result.options["rng"])
