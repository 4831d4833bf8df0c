"""`texcore material`."""

from __future__ import annotations

from typing import Any

import texcore
from texcore.cli.arguments import Arguments, Batching, Commands, keywords, require_kind
from texcore.cli.command_job import CommandJob
from texcore.cli.flags import photo as photo_flags
from texcore.cli.flags import sets
from texcore.cli.preloading import LATE_NUMPY, preloading
from texcore.jobs.job import Source
from texcore.jobs.whole_material import Destination
from texcore.materials.estimation.controls import Controls
from texcore.materials.material import PhotoFile, with_size
from texcore.materials.record import Dimensions
from texcore.materials.sources import is_set, name_of

_FOR_PHOTOS = [name for name in Controls._fields if name not in ("width", "depth")]


def register(commands: Commands) -> None:
    parser = commands.add(
        "material",
        run,
        "material wall.jpg -o wall/ --size 2048x2048",
        "material plate.jpg -o plate/ --metallic 1 --roughness 0.3 0.5 --width 0.6 --depth 0.003",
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
        parser.number("--detail", "how strong the fine detail is (default: 1)")
        parser.keyword(
            "--roughness",
            "one value, or the lowest and the highest (default: 0.55 0.95)",
            nargs="+",
            type=float,
            metavar="X",
        )
        parser.number("--metallic", "1 for bare metal (default: 0)")
        parser.number("--exposure", "brighten the colour by this many stops (default: 0)")
        parser.add_argument(
            "--as-is",
            action="store_true",
            help="take the picture for a finished tile, and only estimate its other maps",
        )
    parser.number("--width", "the tile's real width, in metres")
    parser.number("--depth", "its relief from lowest to highest, in metres")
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
        size = Dimensions.checked(None, options.pop("width", None), options.pop("depth", None))
        material = sets.read_set(args, args.source)
        lead = Source(material.roles[material.lead], material.maps[material.lead])
        options |= photo_flags.masks(job, lead)
        destination.check(job, material.name, *material.inputs, extras=material.extras)
        destination.write(job, with_size(material.tile(**options), size))
        return
    require_kind(args, "photo", f"{args.source} is not a folder or a zip", "{}s")
    if args.as_is:
        return _estimate_only(job, options, destination)
    with preloading("texcore.materials.export.saving", *LATE_NUMPY):
        photo = PhotoFile.read(args.source)
    options |= photo_flags.masks(job, Source(args.source, photo.picture.pixels))
    destination.check(job, name_of(args.source), args.source, extras={})
    destination.write(job, texcore.Material.from_photo(photo, **options))


def _estimate_only(job: CommandJob, options: dict[str, Any], destination: Destination) -> None:
    args, taken = job.args, (*Controls._fields, "axes", "threads")
    idle = [args.keyword_flags[name] for name in options if name not in (*taken, "progress", "rng")]
    if idle or args.sample_mask or args.keep_mask:
        raise ValueError(f"--as-is rearranges nothing, so leave out {', '.join(idle) or 'masks'}")
    destination.check(job, name_of(args.source), args.source, extras={})
    options = {name: options[name] for name in taken if name in options}
    destination.write(job, texcore.Material.from_color(args.source, **options))
