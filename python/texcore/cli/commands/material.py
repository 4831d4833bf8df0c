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
from texcore.materials.material import PhotoFile, with_size
from texcore.materials.record import Dimensions
from texcore.materials.sources import is_set, name_of
from texcore.options.common import Running, Wrapping
from texcore.options.kinds import Options, options_in
from texcore.options.materials import Controls, Estimating, SetTiling, TrueSize
from texcore.options.photos import Tiling
from texcore.runtime.errors import InputError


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
    parser.options(Tiling)
    photo_flags.add_preparation(parser)
    with parser.only_for("set"):
        sets.add_reading(parser)
        parser.options(SetTiling)
    with parser.only_for("photo"):
        parser.options(Estimating)
        parser.add_argument(
            "--as-is",
            action="store_true",
            help="take the picture for a finished tile, and only estimate its other maps",
        )
    help = "also write a map in which each brick or stone has a grey of its own"
    parser.add_argument("--id-map", action="store_true", help=help)
    parser.options(TrueSize, Running)


def run(args: Arguments) -> None:
    """A set's maps are known by their names. A photo's other maps are estimated.
    For a set, --equalize, --clean and --straighten are off unless you give them.
    """
    job, destination = CommandJob(args), sets.destination(args)
    if is_set(args.source):
        require_kind(args, "set", f"{args.source} is a set of maps", "{}s")
        return _from_set(job, destination)
    require_kind(args, "photo", f"{args.source} is not a folder or a zip", "{}s")
    if args.as_is:
        return _estimate_only(job, destination)
    with preloading("texcore.materials.export.saving", *LATE_NUMPY):
        photo = PhotoFile.read(args.source)
    options = photo_flags.photo_keywords(job, Source(args.source, photo.picture.pixels))
    destination.check(job, name_of(args.source), args.source, extras={})
    _write(job, destination, texcore.Material.from_photo(photo, **_without(options, SetTiling)))


def _from_set(job: CommandJob, destination: Destination) -> None:
    size = Dimensions(**TrueSize(keywords(job.args)).values)
    material = sets.read_set(job.args, job.args.source)
    lead = Source(material.roles[material.lead], material.maps[material.lead])
    options = _without(photo_flags.photo_keywords(job, lead), Controls)
    destination.check(job, material.name, *material.inputs, extras=material.extras)
    _write(job, destination, with_size(material.tile(**options), size))


def _write(job: CommandJob, destination: Destination, material: texcore.Material) -> None:
    if job.args.id_map:
        material.extras["id"] = material.id_map(threads=getattr(job.args, "threads", None))
    destination.write(job, material)


def _without(options: dict[str, Any], group: type[Options]) -> dict[str, Any]:
    """A batch gives every flag to every input, whether it is a photo or a set."""
    return {name: value for name, value in options.items() if name not in options_in(group)}


def _estimate_only(job: CommandJob, destination: Destination) -> None:
    args, taken = job.args, options_in(Controls, Wrapping.axes, Running.threads)
    options = _without(keywords(args), SetTiling)
    idle = [args.declared[name].flag for name in options if name not in (*taken, "progress", "rng")]
    if idle or args.sample_mask:
        raise InputError(f"--as-is rearranges nothing, so leave out {', '.join(idle) or 'masks'}")
    destination.check(job, name_of(args.source), args.source, extras={})
    options = {name: options[name] for name in taken if name in options}
    _write(job, destination, texcore.Material.from_color(args.source, **options))
