"""`texcore mix`."""

from __future__ import annotations

from texcore.cli.arguments import Arguments, Commands, keywords
from texcore.cli.command_job import CommandJob
from texcore.cli.flags import sets
from texcore.materials.sources import name_of


def register(commands: Commands) -> None:
    parser = commands.add(
        "mix",
        run,
        "mix grass/ gravel/ --mask path.png -o path/",
        "mix rock/ moss/ --share 0.3 -o mossy/",
    )
    parser.add_argument("first", help="a folder or zip of maps, or one image")
    parser.add_argument("second", help="the one to lay into it")
    sets.add_destination(parser)
    parser.add_argument(
        "--mask", metavar="FILE", help="an image that is white where the second goes"
    )
    parser.number("--share", "with no mask, how much of the area the second covers (default: 0.5)")
    parser.size("the mask's, or the materials' if that is larger")
    parser.run_options(preset=False)


def run(args: Arguments) -> None:
    """Lay one material into another, by their heights."""
    job, options, destination = CommandJob(args), keywords(args), sets.destination(args)
    del options["progress"]
    if args.mask and "share" in options:
        raise ValueError("--mask replaces --share: give only one of them")
    first, second = (sets.read_surface(args, path) for path in (args.first, args.second))
    mask = job.read(args.mask) if args.mask else None
    inputs, extras = (*first.inputs, *second.inputs), first.extras | second.extras
    destination.check(job, name_of(destination.path), *inputs, extras=extras)
    for line in f"{first.report}\n{second.report}".strip().splitlines():
        job.say(line)
    destination.write(job, first.mix(second, mask, **options))
