"""Signatures, flags and the studio all agree with the one declaration of each option."""

import argparse
import inspect
import re
from pathlib import Path

import pytest

import texcore
from texcore.cli.arguments import keywords
from texcore.cli.commands import build_parser
from texcore.materials.export.layouts import ENGINE_LAYOUTS
from texcore.methods import registry
from texcore.options.kinds import Number, Whole
from texcore.options.materials import Controls
from texcore.options.photos import FOR_SCANS, Preparing, Tiling
from texcore.studio.command import flags_for

FUNCTIONS = {name: [method.load()] for name, method in registry.by_command().items()} | {
    "material": [
        texcore.Material.from_photo,
        texcore.Material.from_color,
        texcore.Material.tile,
        texcore.tile,
    ],
    "mix": [texcore.Material.mix],
    "detile": [texcore.detile],
    "analyze": [texcore.analyze],
}


def commands_of(parser):
    return next(a.choices for a in parser._actions if isinstance(a, argparse._SubParsersAction))


COMMANDS = commands_of(build_parser())


@pytest.mark.parametrize("command", FUNCTIONS)
def test_each_declared_option_is_a_documented_keyword_with_that_default(command):
    for name, option in COMMANDS[command].get_default("declared").items():
        takers = [f for f in FUNCTIONS[command] if name in inspect.signature(f).parameters]
        assert takers, name
        for function in takers:
            default = inspect.signature(function).parameters[name].default
            wanted = option.default
            if function is texcore.Material.tile:
                wanted = FOR_SCANS.get(name, wanted)
            assert name == "rng" or option.parsing.get("required") or default == wanted, name
            assert re.search(rf"(?m)^ *(\w+, )*{name}\b", function.__doc__), name


@pytest.mark.parametrize("command", FUNCTIONS)
def test_a_value_past_a_declared_limit_is_refused_by_name(command):
    for name, option in COMMANDS[command].get_default("declared").items():
        if isinstance(option, Number | Whole):
            assert option.checked(option.low) == option.low
            for wrong in option.low - 1, (option.high or float("inf")) + 1:
                with pytest.raises(ValueError, match=f"^{name} must be"):
                    option.checked(wrong)


def test_the_words_that_the_studio_shows_parse_to_the_same_values():
    values = {
        "shape": (30, 40), "periods": (2, 3), "equalize": 0.25, "straighten": False, "invert": True,
        "axes": "vertical", "roughness": (0.1, 0.3), "exposure": -1.5, "power_of_two": True,
        "redo": (((0.1, 0.2, 0.05), (0.3, 0.2, 0.05)), ((0.5, 0.6, 0.1),)),
        "corners": ((0, 1), (2, 30), (31, 32), (33, 3)),
    }  # fmt: skip
    words = flags_for(values, Tiling, Preparing, Controls)
    parsed = keywords(build_parser().parse_args(["material", "a.png", "-o", "b", *words]))

    def as_tuples(value):
        return tuple(map(as_tuples, value)) if isinstance(value, list | tuple) else value

    assert {name: as_tuples(parsed[name]) for name in values} == values


def test_every_command_that_reads_a_file_runs_in_a_batch():
    assert set(COMMANDS) - set(commands_of(COMMANDS["batch"])) == {"batch", "demo", "studio"}


def test_every_layout_is_documented_and_offered_in_the_studio():
    view = pytest.importorskip("texcore.studio.page.view")
    assert list(view.ENGINE_KINDS) == list(ENGINE_LAYOUTS)
    assert all(f'"{name}"' in texcore.Material.save.__doc__ for name in ENGINE_LAYOUTS)


def test_no_mistake_of_a_user_is_raised_as_a_plain_error():
    """The command line would call it a fault in texcore."""
    sources = Path(texcore.__file__).parent.rglob("*.py")
    plain = r"raise (ValueError|TypeError)\b"
    assert [path.name for path in sources if re.search(plain, path.read_text("utf-8"))] == []
