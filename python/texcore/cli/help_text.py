"""The order of `--help`: what most people need comes first, and the rest last."""

from __future__ import annotations

import argparse

# Of those that are written by hand. A declared option says so itself.
_EVERYDAY = {
    *("--help", "--output", "--preview", "--layout", "--port", "--no-browser", "--exemplar"),
    *("--mask", "--labels", "--method", "--methods", "--overlay", "--figure", "--json"),
    *("--format", "--workers"),
}


def command_help(parser: argparse.ArgumentParser) -> str:
    positionals, options, *own_groups = parser._action_groups
    flags = options._group_actions
    first = _EVERYDAY | {
        each.flag for each in parser.get_default("declared").values() if each.everyday
    }
    everyday = [a for a in flags if a.required or first & set(a.option_strings)]
    sections = [
        ("arguments", None, positionals._group_actions),
        ("options", None, everyday),
        *((group.title, group.description, group._group_actions) for group in own_groups),
        ("less common options", None, [action for action in flags if action not in everyday]),
    ]
    formatter = parser._get_formatter()
    formatter.add_usage(parser.usage or _usage(parser), [], [])
    formatter.add_text(parser.description)
    for title, description, actions in sections:
        formatter.start_section(title)
        formatter.add_text(description)
        formatter.add_arguments(actions)
        formatter.end_section()
    formatter.add_text(parser.epilog)
    return formatter.format_help()


def _usage(parser: argparse.ArgumentParser) -> str:
    """Only what must be given, in the order in which to give it."""
    words = ["%(prog)s"]
    for action in sorted(parser._actions, key=lambda action: bool(action.option_strings)):
        if action.required or not action.option_strings:
            name = str(action.metavar or action.dest) + "..." * (action.nargs == "+")
            words += [*action.option_strings[:1], f"[{name}]" if action.nargs == "?" else name]
    return " ".join([*words, "[options]"])
