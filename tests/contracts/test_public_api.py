"""The public names, signatures and flags, pinned in public_api.txt.

To extend the interface, run ``python tests/contracts/test_public_api.py``, which rewrites that
file, and commit it with the change. Read its diff first: a line that changes or disappears breaks
someone's code.
"""

import argparse
import dataclasses
import inspect
from pathlib import Path

import texcore
from texcore.cli.commands import build_parser

SNAPSHOT = Path(__file__).parents[1] / "public_api.txt"


def signature_lines(title, function):
    """One parameter a line, so that a diff shows just what changed."""
    yield f"{title}()"
    for parameter in inspect.signature(function).parameters.values():
        if parameter.name != "self" and not parameter.name.startswith("_"):
            kind = "" if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else parameter.kind.name
            yield f"    {parameter.replace(annotation=parameter.empty)}  {kind.lower()}".rstrip()


def class_lines(name, cls):
    yield from signature_lines(name, cls)
    members = set(dir(cls))
    if issubclass(cls, str):  # the methods of a string are Python's, and vary with its version
        members = (members - set(dir(str))) | set(cls.__annotations__)
    if dataclasses.is_dataclass(cls):
        members |= {field.name for field in dataclasses.fields(cls)}
    if cls is texcore.Canvas:  # it sets attributes as it is made
        members |= set(vars(cls([[0, 1], [1, 0]])))
    if cls is texcore.Material:
        members |= set(vars(cls({"color": [[0]]})))
    for member in sorted(members):
        if member.startswith("_") and member not in ("__array__", "__getitem__", "_repr_png_"):
            continue
        if inspect.isroutine(value := getattr(cls, member, None)):
            yield from signature_lines(f"{name}.{member}", value)
        else:
            yield f"{name}.{member}"


def python_lines():
    for name in sorted(texcore.__all__):
        value = getattr(texcore, name)
        if inspect.isclass(value):
            yield from class_lines(name, value)
        elif callable(value):
            yield from signature_lines(name, value)
        else:
            yield name


def flag_line(action):
    words = [" ".join(action.option_strings) or action.dest]
    if action.nargs != 0:
        words.append(f"values={action.nargs or 1}")
    if action.choices:
        words.append("{" + ",".join(action.choices) + "}")
    if action.option_strings and action.required:
        words.append("required")
    if action.nargs != 0 and action.default not in (None, argparse.SUPPRESS):
        words.append(f"default={action.default!r}")
    return "    " + "  ".join(words)


def command_lines(title, parser):
    yield f"$ {title}"
    groups = [a for a in parser._actions if isinstance(a, argparse._SubParsersAction)]
    actions = [action for action in parser._actions if action not in groups]
    yield from (flag_line(action) for action in actions if not action.option_strings)
    yield from sorted(flag_line(action) for action in actions if action.option_strings)
    for group in groups:
        for name in sorted(group.choices):
            yield from command_lines(f"{title} {name}", group.choices[name])


def interface():
    return "\n".join([*python_lines(), *command_lines("texcore", build_parser()), ""])


def test_the_interface_is_the_pinned_one():
    assert interface() == SNAPSHOT.read_text(encoding="utf-8"), __doc__


if __name__ == "__main__":
    SNAPSHOT.write_text(interface(), encoding="utf-8")
