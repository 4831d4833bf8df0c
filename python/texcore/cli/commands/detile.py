"""`texcore detile`."""

from __future__ import annotations

import texcore
from texcore.cli.arguments import Arguments, Commands, keywords
from texcore.cli.command_job import CommandJob
from texcore.cli.flags import sets
from texcore.floors.floor import require_folder_or_zip


def register(commands: Commands) -> None:
    parser = commands.add("detile", run, "detile bricks/ -o wall/ --repeats 16 --layout godot")
    parser.add_argument("source", help="a folder or zip of maps, or one image, that tiles")
    sets.add_destination(parser, "the folder or .zip to write")
    parser.count("--repeats", "how many tiles the offset map covers each way (default: 16)")
    sets.add_reading(parser)
    parser.run_options(preset=False)


def run(args: Arguments) -> None:
    """Hide a material's repeat on a large floor, with an offset map and its shaders."""
    job, destination = CommandJob(args), sets.destination(args)
    require_folder_or_zip(destination.path)
    material = sets.read_surface(args, args.source)
    destination.check(job, material.name, *material.inputs, extras=material.extras)
    floor = texcore.detile(material, **keywords(args))
    for line in material.report.splitlines():
        job.say(line)
    names = floor.save(destination.path, layout=destination.layout, pack=destination.pack)
    destination.say_written(job, names, f"{floor.repeats}x{floor.repeats} repeats")
    job.tell_seed(floor.options["rng"])
