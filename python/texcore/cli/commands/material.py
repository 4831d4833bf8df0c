"""`texcore material`."""

from __future__ import annotations

import warnings
from typing import Any

import texcore
from texcore.cli.arguments import Arguments, Batching, Commands, keywords, require_kind
from texcore.cli.command_job import CommandJob
from texcore.cli.flags import photo as photo_flags
from texcore.cli.flags import sets
from texcore.cli.preloading import LATE_NUMPY, preloading
from texcore.jobs.job import Source
from texcore.jobs.whole_material import Destination
from texcore.materials.material import PhotoFile, reference_of, with_size
from texcore.materials.record import Dimensions
from texcore.materials.seams import edges_of_maps, seam_doubt
from texcore.materials.sources import is_set, name_of
from texcore.options.common import Running, Wrapping
from texcore.options.kinds import Options, options_in
from texcore.options.materials import Colouring, Controls, Estimating, SetTiling, TrueSize
from texcore.options.photos import Tiling
from texcore.pixels.axes import Axes
from texcore.runtime.errors import InputError

_AS_IS = options_in(Controls, Colouring, Wrapping.axes, Running.threads)


def register(commands: Commands) -> None:
    parser = commands.add(
        "material",
        run,
        "material wall.jpg -o wall/ --size 2048x2048",
        "material plate.jpg -o plate/ --metallic 1 --roughness 0.3 0.5 --width 0.6 --depth 0.003",
        "material Bricks075B.zip -o big/ --size 4096x4096 --layout unreal",
        "material moss/ -o out/ --complete --match-color grass.jpg --exposure -0.5",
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
        parser.options(*(o for o in options_in(Estimating).values() if o is not Controls.exposure))
        parser.add_argument(
            "--as-is",
            action="store_true",
            help="treat the picture as a finished tile, and only estimate its other maps",
        )
    help = "make the normal, height and occlusion maps that a set lacks"
    parser.add_argument("--complete", action="store_true", help=help)
    parser.options(Controls.exposure, Colouring)
    help = "also write a map in which each brick or stone has a grey of its own"
    parser.add_argument("--id-map", action="store_true", help=help)
    parser.options(TrueSize, Running)


def run(args: Arguments) -> None:
    """The maps of a set are recognised by their file names. Those of a photo are estimated.
    For a set, --equalize, --clean and --straighten are off unless you give them, and
    --complete alone rearranges nothing.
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
    destination.check(job, name_of(args.source), args.source, *_read_match(options), extras={})
    _write(job, destination, texcore.Material.from_photo(photo, **_without(options, SetTiling)))


def _from_set(job: CommandJob, destination: Destination) -> None:
    size = Dimensions(**TrueSize(keywords(job.args)).values)
    material = sets.read_set(job.args, job.args.source)
    lead = Source(material.roles[material.lead], material.maps[material.lead])
    options = photo_flags.photo_keywords(job, lead)
    inputs = *material.inputs, *_read_match(options)
    colouring = {name: options[name] for name in ("exposure", "match_color") if name in options}
    Controls.exposure.checked(colouring.get("exposure", 0))
    destination.check(job, material.name, *inputs, extras=material.extras)
    tiling = _without(options, Controls, Colouring)
    if job.args.complete and not (_arranging_flags(job.args) or hasattr(job.args, "axes")):
        advice = "give --size to make a tile of it"
        if doubt := seam_doubt(edges_of_maps(material.maps), Axes.of(True), advice):
            warnings.warn(doubt, stacklevel=2)
    else:
        material = material.tile(**tiling)
    material = with_size(material, size)
    if job.args.complete:
        material = material.completed(threads=options.get("threads"))
    _write(job, destination, material.recolored(**colouring) if colouring else material)


def _read_match(options: dict[str, Any]) -> tuple[str, ...]:
    """Replaces the path of --match-color by its material, and returns the files that were read."""
    if (reference := reference_of(options.get("match_color"))) is None:
        return ()
    options["match_color"] = reference
    return reference.inputs


def _write(job: CommandJob, destination: Destination, material: texcore.Material) -> None:
    if job.args.id_map:
        material.extras["id"] = material.id_map(threads=getattr(job.args, "threads", None))
    destination.write(job, material)


def _without(options: dict[str, Any], *groups: type[Options]) -> dict[str, Any]:
    """A batch gives every flag to every input, whether it is a photo or a set."""
    return {name: value for name, value in options.items() if name not in options_in(*groups)}


def _arranging_flags(args: Arguments) -> list[str]:
    """Those given that only mean something if a tile is made."""
    names = _without(keywords(args), SetTiling).keys() - {*_AS_IS, "progress", "rng"}
    flags = [option.flag for name, option in args.declared.items() if name in names]
    return [*flags, "--sample-mask"] if args.sample_mask else flags


def _estimate_only(job: CommandJob, destination: Destination) -> None:
    args, options = job.args, keywords(job.args)
    if idle := _arranging_flags(args):
        raise InputError(f"--as-is rearranges nothing, so leave out {', '.join(idle)}")
    destination.check(job, name_of(args.source), args.source, *_read_match(options), extras={})
    options = {name: options[name] for name in _AS_IS if name in options}
    _write(job, destination, texcore.Material.from_color(args.source, **options))
