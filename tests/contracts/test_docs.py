"""The manual's examples run, its links resolve, and its docstrings are whole."""

import argparse
import doctest
import inspect
import re
import runpy
import shlex
from pathlib import Path

import numpy as np
import pytest

import texcore
from texcore.cli.commands import build_parser

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PUBLIC = {name: getattr(texcore, name) for name in texcore.__all__ if name != "__version__"}


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.M | re.S)


def prose(page):
    return re.sub(r"^```.*?^```", "", text_of(page), flags=re.M | re.S)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").replace("&& ", "\n").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("texcore ")]


def each(name, paths):
    return pytest.mark.parametrize(name, list(paths), ids=lambda path: path.name)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@each("page", (page for page in PAGES if blocks(page, "python")))
def test_python_examples_run(page):
    names = {}  # a block may go on from the one before
    for block in blocks(page, "python"):
        exec(compile(block, page.name, "exec"), names)
    assert names["texcore"] is texcore


@each("script", sorted(ROOT.glob("examples/*.py")))
def test_scripts_write_pictures(script, tmp_path, monkeypatch):
    if "matplotlib" in text_of(script):
        pytest.importorskip("matplotlib")
    monkeypatch.setattr("sys.argv", [script.name])
    runpy.run_path(str(script), run_name="__main__")
    pictures = [texcore.imread(path) for path in tmp_path.iterdir()]
    assert pictures
    assert all(picture.min() < picture.max() for picture in pictures)


@pytest.mark.parametrize("name", [name for name, item in PUBLIC.items() if ">>>" in item.__doc__])
def test_docstring_examples_hold(name):
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {"np": np}, name, None, 0)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(example)
    assert attempted
    assert not failed


@each("page", filter(commands, PAGES))
def test_commands_parse(page):
    for words in commands(page):
        assert build_parser(words).parse_args(words).command == words[0]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    for link in re.findall(r"\]\((?!\w+:)([^)]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


@each("page", PAGES)
def test_relative_links_resolve(page):
    for target, anchor in links(page):
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def test_the_readme_lists_every_page():
    assert set(PAGES[1:]) - {ROOT / "docs/index.md"} <= {target for target, _ in links(PAGES[0])}


def test_the_reference_has_a_line_on_every_name_and_command():
    api, command_line = (text_of(ROOT / f"docs/reference/{n}.md") for n in ("api", "command-line"))
    assert set(PUBLIC) <= set(re.findall(r"`(\w+)`", api))
    (group,) = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    assert set(group.choices) == set(re.findall(r"^- `([\w-]+)`:", command_line, re.M))


def test_the_written_pages_stay_short():
    assert sum(len(text_of(page).split()) for page in PAGES) <= 20_000


def test_every_picture_is_shown():
    shown = {target for page in PAGES for target, _ in links(page)}
    assert set((ROOT / "docs/images").iterdir()) <= shown


def flags_of(parser):
    for action in parser._actions:
        yield from action.option_strings
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from flags_of(command)


def test_the_pages_name_only_flags_that_exist():
    named = {flag for page in PAGES for flag in re.findall(r"`(--[\w-]+)", prose(page))}
    assert named <= set(flags_of(build_parser()))


def routines(name):
    item = PUBLIC[name]
    if inspect.isfunction(item):
        return [item]
    return [each for key, each in inspect.getmembers(item, inspect.isroutine) if key[0] != "_"]


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstrings_that_make_the_reference_name_every_parameter(name):
    for routine in routines(name):
        text = inspect.getdoc(routine)
        assert text, routine
        if "Parameters\n" in text:
            names = {each for each in inspect.signature(routine).parameters if each[0] != "_"}
            assert names - {"self"} <= set(re.findall(r"\w+", text))
