"""`texcore material`."""

from __future__ import annotations

import texcore
from texcore.cli.arguments import Arguments, Batching, Commands, keywords, require_kind
from texcore.cli.command_job import CommandJob
from texcore.cli.flags import photo as photo_flags
from texcore.cli.flags import sets
from texcore.jobs.job import Source
from texcore.materials.sources import is_set, name_of

_FOR_PHOTOS = ["relief", "invert"]


def register(commands: Commands) -> None:
    parser = commands.add(
        "material",
        run,
        "material wall.jpg -o wall/ --size 2048x2048",
        "material Bricks075B.zip -o big/ --size 4096x4096 --layout unreal",
        "material scans/bark -o bark.glb --role height=depth.png --role metallic=none",
        batching=Batching(makes_materials=True),
    )
    parser.add_argument("source", help="a photo, or a folder or zip of maps")
    sets.add_destination(parser)
    photo_flags.add_tiling(parser)
    photo_flags.add_preparation(parser)
    with parser.only_for("set"):
        sets.add_reading(parser)
        parser.number("--height-weight", "how much the height guides the cuts (default: 0.5)")
    with parser.only_for("photo"):
        parser.number("--relief", "how strong the estimated relief is (default: 1)")
        parser.switch("--invert", "raise dark parts, or bright ones (default: joints sink)")
    parser.run_options(preset=False)


def run(args: Arguments) -> None:
    """Make a material that tiles, from a photo or from a folder or zip of maps.

    A set's maps are known by their names. A photo's other maps are estimated.
    For a set, --equalize, --clean and --straighten are off unless you give them.
    """
    job, options, destination = CommandJob(args), keywords(args), sets.destination(args)
    is_a_set = is_set(args.source)
    for name in _FOR_PHOTOS if is_a_set else ["height_weight"]:
        options.pop(name, None)  # a batch gives every flag to every input
    if is_a_set:
        require_kind(args, "set", f"{args.source} is a set of maps", "{}s")
        material = sets.read_set(args, args.source)
        lead = Source(material.roles[material.lead], material.maps[material.lead])
        options |= photo_flags.masks(job, lead)
        destination.check(job, material.name, *material.inputs, extras=material.extras)
        destination.write(job, material.tile(**options))
        return
    require_kind(args, "photo", f"{args.source} is not a folder or a zip", "{}s")
    if args.sample_mask or args.keep_mask:
        options |= photo_flags.masks(job, job.source(args.source))
    destination.check(job, name_of(args.source), args.source, extras={})
    destination.write(job, texcore.Material.from_photo(args.source, **options))
