"""The flags of a batch, which are derived from those of the command that it runs."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import Any

from texcore.cli.arguments import USUAL_BATCHING, Arguments, Batching, Commands, Parser
from texcore.cli.flags.patch import NO_MASK
from texcore.options.kinds import Option, Options, Picture, options_in
from texcore.patches.exemplars import NAMED_MASKS


class _MethodParser(Parser):
    """Receives a command's flags from its `register`, and adapts them to many input files."""

    varying: str | None = None  # the positional argument that each input file fills
    batching = USUAL_BATCHING

    def add_argument(self, *names: str, **settings: Any) -> argparse.Action:
        name = names[0]
        if not name.startswith("-"):
            if self.varying in (None, name):
                self.varying = name
                self.set_defaults(varying=name, varying_is_list="nargs" in settings)
                kinds = (
                    "photos, zips, folders of maps"
                    if self.batching.makes_materials
                    else "image files"
                )
                help = (
                    f"{'saved models' if self.batching.reads_models else kinds}, or folders of them"
                )
                return super().add_argument("inputs", nargs="+", metavar="INPUT", help=help)
            required = settings.get("nargs") != "?"
            if not required:
                del settings["nargs"]
            names, settings = (f"--{name}",), settings | {"required": required, "metavar": "FILE"}
        action = super().add_argument(*names, **settings)
        if action.dest == "threads":
            action.help = "the number of threads in each worker (default: its share of the CPUs)"
        elif action.metavar == "FILE":
            self.get_default("file_flags")[action.dest] = (
                (NO_MASK, *NAMED_MASKS) if action.dest == "sample_mask" else ()
            )
        return action

    def options(self, *parts: type[Options] | Option[Any]) -> None:
        super().options(*parts)
        for name, option in options_in(*parts).items():
            if isinstance(option, Picture):
                self.get_default("file_flags")[name] = option.names

    def side_output(self, flag: str, help: str, short: str | None = None, **settings: Any) -> None:
        help = f"{help}, as STEM_FILE beside each output"
        action = super().add_argument(flag, help=help, metavar="FILE", **settings)
        self.get_default("side_outputs").append(action.dest)

    def add_argument_group(self, *names: Any, **settings: Any) -> Any:
        if names[:1] != ("materials",):
            return super().add_argument_group(*names, **settings)
        # A map belongs to one exemplar, so its flags are left out.
        self.set_defaults(map_requests=(), normal_convention=None)
        return Parser().add_argument_group()

    def output(self, help: str = "") -> None:
        self.add_argument(
            "-o",
            "--output",
            required=True,
            metavar="FOLDER",
            help="the folder to write into, which is created if it is missing",
        )
        if self.batching.makes_materials:
            help = "folder, zip or glb (default: folder)"
        else:
            help = "the outputs' format, such as png (default: each input's; png for segment)"
        self.set_defaults(format=None)
        if self.batching.extension in (None, ".png"):
            self.add_argument("--format", metavar="EXT", help=help)
        self.add_argument(
            "--workers",
            type=int,
            metavar="N",
            help="how many files to process at once (default: one for each CPU)",
        )
        self.add_argument(
            "--scheduler",
            metavar="ADDRESS",
            help="run on this Dask cluster, whose workers must see the same paths",
        )


class Methods(Commands):
    """The commands that a batch can run. Each of them starts the batch, which calls `run_one`."""

    def __init__(self, parser: Parser, run: Callable[[Arguments], int]) -> None:
        self._run = run
        self._parsers = parser.add_subparsers(
            dest="batched", metavar="METHOD", required=True, parser_class=_MethodParser
        )

    def add(
        self,
        name: str,
        run: Callable[[Arguments], int | None],
        *examples: str,
        description: str | None = None,
        batching: Batching = USUAL_BATCHING,
    ) -> Parser:
        example = f"batch {name} photos -o results {batching.example_flags}".rstrip()
        parser = super().add(name, run, example, description=description)
        assert isinstance(parser, _MethodParser)
        parser.varying, parser.batching = batching.input, batching
        parser.set_defaults(run=self._run, run_one=run, batching=batching)
        # `file_flags` name inputs of every run. Each has a list of the words that name no file.
        parser.set_defaults(file_flags={}, side_outputs=[])
        if batching.prints:
            parser.output()
        return parser
