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


def register(commands: Commands) -> None:
    parser = commands.add(
        "detile",
        run,
        "detile bricks/ -o wall/ --repeats 16 --layout godot",
        batching=Batching(makes_materials=True),
    )
    parser.add_argument("source", help="a folder or zip of maps, or one image, that tiles")
    sets.add_destination(parser, "the folder or .zip to write")
    parser.options(Detiling)
    sets.add_reading(parser)
    parser.options(Running)


def run(args: Arguments) -> None:
    job, destination = CommandJob(args), sets.destination(args)
    require_folder_or_zip(destination.path)
    material = sets.read_surface(args, args.source)
    options = job.keywords(
        Source(material.roles.get(material.lead, args.source), material.maps[material.lead])
    )
    destination.check(job, material.name, *material.inputs, extras=material.extras)
    floor = texcore.detile(material, **options)
    for line in material.report.splitlines():
        job.say(line)
    names = floor.save(destination.path, layout=destination.layout, pack=destination.pack)
    destination.say_written(job, names, f"{floor.repeats}x{floor.repeats} repeats")
    job.tell_seed(floor.options["rng"])
