"""The flags for a material's other maps, and for the pictures of where pixels came from."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from texcore.cli.arguments import Arguments, Parser
from texcore.cli.command_job import CommandJob
from texcore.jobs.job import Source
from texcore.jobs.material_files import MapRequest
from texcore.jobs.outputs import Outputs
from texcore.pixels.normals import CONVENTIONS
from texcore.runtime.errors import InputError


def add_outputs(parser: Parser, *, weights: bool = True) -> None:
    """Add the flags that `prepare_outputs` reads. `weights` says whether to offer --map-weight."""
    help = "write the key to --synthesis-map's colours, one file for each input"
    parser.side_output("--position-map", help, nargs="+", action="extend")
    parser.side_output("--synthesis-map", "write a picture of where each pixel came from")
    parser.add_argument(
        "--palette",
        action=argparse.BooleanOptionalAction,
        help="keep an indexed input's colours, and write the output indexed (default: on)",
    )
    _add_maps(parser, weights)


def prepare_outputs(job: CommandJob, sources: Sequence[Source], shape: tuple[int, ...]) -> Outputs:
    """Read the maps and reserve every output. Call this after reading all other inputs."""
    args = job.args
    return Outputs(
        job,
        sources,
        shape,
        args.output,
        maps=map_requests(args),
        position_maps=args.position_map or (),
        synthesis_map=args.synthesis_map,
    )


def map_requests(args: Arguments) -> list[MapRequest]:
    """The maps that the flags name, with --normal-convention applied to the normal maps."""
    convention = args.normal_convention
    if convention and not any(request.normal for request in args.map_requests):
        raise InputError("--normal-convention needs a --normal-map")
    return [
        replace(request, normal=convention) if convention and request.normal else request
        for request in args.map_requests
    ]


class _AddMap(argparse.Action):
    """Appends a map, whose normal convention is `const`."""

    def __call__(self, parser: object, args: Arguments, paths: Any, flag: object = None) -> None:
        args.map_requests = (*args.map_requests, MapRequest(paths, normal=self.const))


class _SetOnLastMap(argparse.Action):
    """Sets the field that `const` names, on the map that was given last."""

    def __call__(self, parser: object, args: Arguments, value: Any, flag: object = None) -> None:
        if not args.map_requests:
            raise argparse.ArgumentError(self, "must follow the --map or --normal-map it is for")
        *earlier, last = args.map_requests
        args.map_requests = (*earlier, replace(last, **{self.const: value}))


def _add_maps(parser: Parser, weights: bool) -> None:
    group = parser.add_argument_group(
        "materials",
        "Each map is arranged like the output and written beside it: with -o wall.png,\n"
        "--map height.exr gives wall_height.exr. Repeat a flag for each map. With several\n"
        "inputs, a flag takes one file for each, in their order.",
    )
    shared: dict[str, Any] = {"dest": "map_requests", "default": ()}
    for flag, normal, help in [
        ("--map", None, "another map of the material, such as its height or roughness"),
        (
            "--normal-map",
            "opengl",
            "a tangent-space normal map, whose vectors turn with their patches",
        ),
    ]:
        group.add_argument(
            flag, action=_AddMap, const=normal, nargs="+", metavar="FILE", help=help, **shared
        )
    group.add_argument(
        "--normal-convention",
        choices=CONVENTIONS,
        help="green points up (opengl, the default) or down (directx)",
    )
    if weights:
        group.add_argument(
            "--map-weight",
            action=_SetOnLastMap,
            const="weight",
            type=float,
            metavar="X",
            help="how much the preceding map counts when patches are matched, "
            "where the exemplar counts 1 (default: 0)",
            **shared,
        )
    group.add_argument(
        "--map-output",
        action=_SetOnLastMap,
        const="output",
        metavar="FILE",
        help="write the preceding map to this file, and not beside the output",
        **shared,
    )
