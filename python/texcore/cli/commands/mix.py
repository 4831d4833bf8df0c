"""`texcore mix`."""

from __future__ import annotations

from texcore.cli.arguments import Arguments, Batching, Commands
from texcore.cli.command_job import CommandJob
from texcore.cli.flags import sets
from texcore.materials.sources import name_of
from texcore.options.common import Running
from texcore.options.materials import Mixing
from texcore.runtime.errors import InputError


def register(commands: Commands) -> None:
    parser = commands.add(
        "mix",
        run,
        "mix grass/ gravel/ --mask path.png -o path/",
        "mix rock/ moss/ --share 0.3 --softness 0.8 -o mossy/",
        "mix paving/ grass/ --mask splat.png:g --bias -1 -o overgrown/",
        batching=Batching(example_flags="--second moss/", makes_materials=True),
    )
    parser.add_argument("first", help="a folder or zip of maps, or one image")
    parser.add_argument("second", help="the second material, in any of the same forms")
    sets.add_destination(parser)
    parser.options(Mixing)
    sets.add_reading(parser)
    sets.add_second_reading(parser)
    parser.options(Running)


def run(args: Arguments) -> None:
    job, destination = CommandJob(args), sets.destination(args)
    if "mask" in args and "share" in args:
        raise InputError("--mask replaces --share: give only one of them")
    first, second = sets.read_surface(args, args.first), sets.read_second(args, args.second)
    options = job.keywords()
    inputs, extras = (*first.inputs, *second.inputs), first.extras | second.extras
    destination.check(job, name_of(destination.path), *inputs, extras=extras)
    for line in f"{first.report}\n{second.report}".strip().splitlines():
        job.say(line)
    destination.write(job, first.mix(second, **options))
