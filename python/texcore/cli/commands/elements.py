"""`texcore elements`."""

from __future__ import annotations

import texcore
from texcore.cli.arguments import Arguments, Batching, Commands
from texcore.cli.command_job import CommandJob
from texcore.cli.flags import sets
from texcore.files.destination import require_not_an_input
from texcore.materials.stones import id_colours
from texcore.options.common import Running
from texcore.options.elements import FindingElements


def register(commands: Commands) -> None:
    parser = commands.add(
        "elements", run, "elements wall.jpg -o ids.png", batching=Batching(extension=".png")
    )
    parser.add_argument("source", help="a photo, or a folder or zip of maps")
    parser.output("the picture to write; not a JPEG")
    sets.add_reading(parser)
    parser.options(FindingElements, Running.threads)


def run(args: Arguments) -> None:
    """Each element gets a flat colour of its own, and the joints are black. You can correct that
    picture in a paint program, and give it to --elements.
    """
    job, material = CommandJob(args), sets.read_surface(args, args.source)
    require_not_an_input(args.output, material.inputs)
    job.reserve_labels(args.output, material.maps[material.lead].shape)
    options = job.keywords()
    del options["progress"]
    ids = texcore.find_elements(material, **options)
    job.say(f"found {ids.max() or 'no'} element{'' if ids.max() == 1 else 's'}")
    job.write_diagram(args.output, id_colours(ids))
