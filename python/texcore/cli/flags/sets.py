"""The flags of the commands that read a set of maps, or save one."""

from __future__ import annotations

import argparse

import texcore
from texcore.cli.arguments import Arguments, Parser
from texcore.jobs.whole_material import Destination
from texcore.materials.export.layouts import ENGINE_LAYOUTS
from texcore.materials.sources import is_set
from texcore.pixels.normals import CONVENTIONS
from texcore.runtime.errors import InputError


def add_destination(parser: Parser, what: str = "the folder, .zip or .glb to write") -> None:
    parser.output(what)
    parser.add_argument(
        "--layout",
        choices=tuple(ENGINE_LAYOUTS),
        default="separate",
        help="how the maps are packed, to suit an engine (default: separate)",
    )
    parser.add_argument(
        "--pack",
        action="append",
        type=_pack,
        metavar="NAME=CHANNELS",
        help="also pack a file of your own, such as ORH=occlusion,roughness,height",
    )


def destination(args: Arguments) -> Destination:
    return Destination(args.output, args.layout, dict(args.pack or ()))


def add_reading(parser: Parser) -> None:
    parser.add_argument(
        "--role",
        action="append",
        type=_role,
        metavar="ROLE=FILE",
        help="read a map, such as height, gloss or orm, from this file; FILE:a or FILE:r:invert "
        "reads one channel, and ROLE=none leaves the map out",
    )
    parser.add_argument(
        "--normal-convention",
        choices=CONVENTIONS,
        help="whether green points up (opengl) or down (directx) in the input's normal map "
        "(default: detected from its name and pixels)",
    )


def add_second_reading(parser: Parser) -> None:
    help = "the same as {}, for the second material"
    parser.add_argument(
        "--second-role",
        action="append",
        type=_role,
        metavar="ROLE=FILE",
        help=help.format("--role"),
    )
    parser.add_argument(
        "--second-normal-convention", choices=CONVENTIONS, help=help.format("--normal-convention")
    )


def read_second(args: Arguments, path: str) -> texcore.Material:
    own = Arguments(role=args.second_role, normal_convention=args.second_normal_convention)
    return read_surface(own, path)


def read_set(args: Arguments, path: str) -> texcore.Material:
    roles, convention = getattr(args, "role", None), getattr(args, "normal_convention", None)
    return texcore.Material.read(path, roles=dict(roles or ()), normal_convention=convention)


def read_surface(args: Arguments, path: str) -> texcore.Material:
    """A set of maps, or one image as a colour map."""
    from texcore.materials.material import of_one_image

    if is_set(path):
        return read_set(args, path)
    if getattr(args, "role", None) or getattr(args, "normal_convention", None):
        raise InputError(f"--role and --normal-convention are for sets, and {path} is one image")
    return of_one_image(path)


def _role(text: str) -> tuple[str, str | None]:
    role, path = _assignment(text, "ROLE=FILE, such as height=h.png")
    return role, None if path == "none" else path


def _pack(text: str) -> tuple[str, str]:
    return _assignment(text, "NAME=CHANNELS, such as N=normal-dx,smoothness")


def _assignment(text: str, form: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not (name and value):
        raise argparse.ArgumentTypeError(f"must be {form}, got {text!r}")
    return name, value
