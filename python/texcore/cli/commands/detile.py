"""`texcore detile`."""

from __future__ import annotations

import texcore
from texcore.cli.arguments import Arguments, Batching, Commands
from texcore.cli.command_job import CommandJob
from texcore.cli.flags import sets
from texcore.floors.floor import require_folder_or_zip
from texcore.jobs.job import Source
from texcore.options.common import Running
from texcore.options.materials import Detiling
from texcore.runtime.errors import InputError


def register(commands: Commands) -> None:
    parser = commands.add(
        "detile",
        run,
        "detile bricks/ -o wall/ --repeats 16 --layout godot",
        "detile paving/ -o yard/ --with grass/ --mask path.png",
        "detile road.png -o road/ --axes vertical --width 7",
        batching=Batching(makes_materials=True),
    )
    parser.add_argument("source", help="a folder or zip of maps, or one image, that tiles")
    sets.add_destination(parser, "the folder or .zip to write")
    help = "a second material, which the shaders blend with the first by their heights"
    parser.add_argument("--with", dest="with_", metavar="MATERIAL", help=help)
    parser.options(Detiling)
    sets.add_reading(parser)
    sets.add_second_reading(parser)
    parser.options(Running)


def run(args: Arguments) -> None:
    job, destination = CommandJob(args), sets.destination(args)
    require_folder_or_zip(destination.path)
    material = sets.read_surface(args, args.source)
    options = job.keywords(
        Source(material.roles.get(material.lead, args.source), material.maps[material.lead])
    )
    second = None if args.with_ is None else sets.read_second(args, args.with_)
    if second is None and (args.second_role or args.second_normal_convention):
        raise InputError("the flags for a second material need --with")
    inputs = material.inputs + (second.inputs if second else ())
    destination.check(job, material.name, *inputs, extras=material.extras)
    floor = texcore.detile(material, second=second, **options)
    reports = [each.material.report for each in (floor, floor.second) if each]
    for line in "\n".join(reports).strip().splitlines():
        job.say(line)
    names = floor.save(destination.path, layout=destination.layout, pack=destination.pack)
    destination.say_written(job, names, f"{floor.repeats}x{floor.repeats} repeats")
    job.tell_seed(floor.options["rng"])
