"""The flags that commands share, and their translation into the API's keywords."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, NoReturn

from texcore.cli import overview
from texcore.cli.help_text import command_help
from texcore.options.kinds import Option, Options, options_in
from texcore.runtime.errors import InputError

Arguments = argparse.Namespace


class UsageError(Exception):
    """A user's mistake."""


class _Flag(NamedTuple):
    dest: str
    default: Any
    option_strings: Sequence[str]


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(
            formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **settings
        )
        self.set_defaults(declared={}, flags_by_kind={})
        # As in Python 3.14, so that a point such as -5,0 is a value and not a flag.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")

    def format_help(self) -> str:
        return overview.help_text() if self.prog == "texcore" else command_help(self)

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """Also accepts an optional positional argument after a flag, as older Pythons do not."""
        parsed, rest = super().parse_known_args(args, namespace)
        for action in self._get_positional_actions():
            is_missing = action.nargs == "?" and getattr(parsed, action.dest) is None
            if is_missing and rest and not rest[0].startswith("-"):
                setattr(parsed, action.dest, rest.pop(0))
        return parsed, rest

    def options(self, *parts: type[Options] | Option[Any]) -> None:
        """Add a flag for each declared option. If it is given, it goes to the API as a keyword."""
        for name, option in options_in(*parts).items():
            settings = {"dest": name, "default": argparse.SUPPRESS, **option.parsing}
            self.add_argument(option.flag, help=option.help, **settings)
            self.get_default("declared")[name] = option

    def side_output(self, flag: str, help: str, short: str | None = None, **settings: Any) -> None:
        """A flag that names a further file to write."""
        self.add_argument(*filter(None, [short, flag]), help=help, metavar="FILE", **settings)

    @contextmanager
    def only_for(self, kind: str) -> Iterator[None]:
        """Mark the flags added in this block as valid for one kind of model only.

        `require_kind` refuses them for any other kind.
        """
        first = len(self._actions)
        yield
        self.get_default("flags_by_kind")[kind] = flags = []
        for action in self._actions[first:]:
            flags.append(_Flag(action.dest, action.default, action.option_strings))
            action.help = f"[{kind}] {action.help}"

    def files(self, flag: str, help: str, **settings: Any) -> None:
        """A flag that takes several files, in one go or repeated."""
        self.add_argument(flag, help=help, nargs="+", action="extend", metavar="FILE", **settings)

    def output(self, help: str = "the image to write; its extension picks the format") -> None:
        self.add_argument("-o", "--output", required=True, metavar="FILE", help=help)

    def verbose(self) -> None:
        self.add_argument(
            "--verbose",
            action="store_true",
            default=argparse.SUPPRESS,
            help="log what each step measured and decided, and show an internal error's traceback",
        )


class Batching(NamedTuple):
    """What `texcore batch` needs to know about a command, where the defaults do not suit it."""

    input: str | None = None  # the positional argument that each file fills (default: the first)
    example_flags: str = ""  # flags that the example in its help cannot do without
    extension: str | None = None  # the outputs' default extension (default: each input's)
    allows_nan: bool = False  # whether an input may hold NaN or infinite values
    makes_materials: bool = False  # whether inputs and outputs may be folders and zips
    reads_models: bool = False  # whether the inputs are saved models
    prints: bool = False  # whether the output is what the command prints


USUAL_BATCHING = Batching()


class Commands:
    """The program's list of commands."""

    def __init__(self, parser: Parser) -> None:
        self._parsers = parser.add_subparsers(
            dest="command",
            metavar="COMMAND",
            required=True,
            help=argparse.SUPPRESS,
            prog=parser.prog,
        )

    def add(
        self,
        name: str,
        run: Callable[[Arguments], int | None],
        *examples: str,
        description: str | None = None,
        batching: Batching = USUAL_BATCHING,
    ) -> Parser:
        """Add a command. Its help is its line in the overview, and then any docstring of `run`."""
        summary = description or (overview.EVERYDAY | overview.OTHERS)[name]
        description = f"{summary}\n\n{(run.__doc__ or '').strip()}".strip()
        parser = self._parsers.add_parser(
            name,
            help=description.partition("\n")[0],
            description=re.sub(r"\n +", "\n", description),
            epilog="\n  ".join(["example:", *(f"texcore {line}" for line in examples)]),
        )
        parser.set_defaults(run=run)
        parser.verbose()
        return parser


def keywords(args: Arguments) -> dict[str, Any]:
    """The API's keywords for the flags that were given.

    Progress goes to any callback in `args.progress`, or else to a bar if there is a terminal.
    """
    given = {name: getattr(args, name) for name in args.declared if hasattr(args, name)}
    return {**given, "progress": getattr(args, "progress", None) or sys.stderr.isatty()}


def require_kind(args: Arguments, kind: str, reason: str, plural: str = "{} models") -> None:
    """Refuse a flag that belongs to another kind of model or input."""
    for other, actions in args.flags_by_kind.items():
        given = [a for a in actions if getattr(args, a.dest, a.default) != a.default]
        if given and other != kind:
            names = [name for a in given if a.dest == given[0].dest for name in a.option_strings]
            raise InputError(f"{'/'.join(names)} is for {plural.format(other)}, and {reason}")


def in_flag_terms(message: str, args: Arguments) -> str:
    """Replace the keyword that starts one of the API's error messages by its flag."""
    first, space, rest = message.partition(" ")
    return args.declared[first].flag + space + rest if first in args.declared else message
