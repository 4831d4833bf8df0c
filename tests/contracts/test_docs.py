"""The manual's examples run, its links resolve, and its references match the code."""

import argparse
import doctest
import inspect
import re
import runpy
import shlex
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

import texcore
from texcore.cli.commands import build_parser

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PUBLIC = {name: getattr(texcore, name) for name in texcore.__all__ if name != "__version__"}
EXTRAS = {".plot(": "matplotlib", ".to_dask(": "dask"}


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
        for call, module in EXTRAS.items():
            if call in block and not find_spec(module):
                pytest.skip(f"the rest of the page needs {module}")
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
        assert build_parser().parse_args(words).command == words[0]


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
    assert set(PAGES[1:]) <= {target for target, _ in links(PAGES[0])}


def signature(name, function):
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name != "self" and not parameter.name.startswith("_")
    ]
    return name + str(inspect.Signature(parameters)).replace("'", '"')


@pytest.mark.parametrize("name", PUBLIC)
def test_the_api_reference_has_every_signature(name):
    reference, item = " ".join(text_of(ROOT / "docs/reference/api.md").split()), PUBLIC[name]
    assert f"`{name}`" in reference
    if inspect.isfunction(item) or name in ("Canvas", "Map"):  # users construct no other class
        assert signature(name, item) in reference
    for method, function in inspect.getmembers(item, inspect.isroutine):
        if not method.startswith("_"):
            assert signature(f"{name}.{method}", function) in reference


@pytest.mark.parametrize(
    ("guide", "name"),
    [
        ("tiles", "make_tileable"),
        ("inpainting", "inpaint"),
        ("transfer", "transfer"),
        ("canvas", "Canvas"),
    ],
)
def test_a_guide_names_the_options_of_quilt_that_it_lacks(guide, name):
    page = text_of(ROOT / f"docs/guides/{guide}.md")
    exceptions = re.search(r"options of `quilt`\]\S+\s+except([^.]+)", page)[1]
    of_quilt, own = (set(inspect.signature(PUBLIC[key]).parameters) for key in ("quilt", name))
    assert set(re.findall(r"`(\w+)`", exceptions)) == of_quilt - own - {"exemplar", "seed_patch"}


@pytest.mark.parametrize("method", ["region", "source", "apply", "to_dask"])
def test_the_canvas_guide_has_the_true_signatures(method):
    page = text_of(ROOT / "docs/guides/canvas.md")
    assert signature(method, getattr(texcore.Canvas, method)) in page


def test_the_command_reference_has_every_command_and_flag():
    words = set(re.findall(r"[\w-]+", text_of(ROOT / "docs/reference/command-line.md")))
    parsers = [build_parser()]
    for parser in parsers:
        for action in parser._actions:
            if isinstance(action, argparse._SubParsersAction):
                assert set(action.choices) <= words
                parsers += action.choices.values()
            elif action.option_strings:
                assert set(action.option_strings) & words, parser.prog
