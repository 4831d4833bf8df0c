"""`texcore compare`."""

from __future__ import annotations

from texcore.cli.arguments import Arguments, Batching, Commands, keywords
from texcore.cli.command_job import CommandJob
from texcore.cli.terminal import complain
from texcore.files.atomic import write_atomically
from texcore.methods import registry
from texcore.options.common import Preset, Running, Size
from texcore.runtime.errors import InputError


def register(commands: Commands) -> None:
    names = tuple(registry.growing())
    parser = commands.add(
        "compare",
        run,
        "compare photo.png -o report.html",
        "compare photo.png -o report.html --size 512x384 --methods quilt gaussian",
        batching=Batching(extension=".html"),
    )
    parser.add_argument("exemplar", help="the example texture")
    parser.output("the page to write, named .html")
    parser.options(Size())
    parser.add_argument(
        "--methods",
        help=f"the methods to run, from {', '.join(names)} (default: all)",
        nargs="+",
        action="extend",
        choices=names,
        metavar="NAME",
    )
    parser.options(Preset, Running)


def run(args: Arguments) -> None:
    from texcore.analysis.compare.comparison import compare
    from texcore.analysis.compare.report import report_page

    job = CommandJob(args)
    exemplar = job.read(args.exemplar)
    job.reserve_page(args.output)
    comparison = compare(exemplar, methods=args.methods, **keywords(args))
    trials = comparison.trials
    made = sum(trial.image is not None for trial in trials)
    if not made:
        raise InputError(f"no method could run; {trials[0].name}: {trials[0].failure}")
    write_atomically(args.output, report_page(comparison, args.exemplar).encode())
    for trial in trials:
        if trial.failure is not None:
            problem = "could not run" if trial.image is None else "could not be analysed"
            complain("warning", f"{trial.name} {problem}", trial.failure)
    job.say_written(args.output, f"{made} of {len(trials)} methods")
    job.tell_seed(comparison.seed)
