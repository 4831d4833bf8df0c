"""Imports and includes point one way, as docs/development/architecture.md draws them."""

import ast
import graphlib
import re
from functools import cache
from pathlib import Path

import pytest

import texcore

ROOT = Path(texcore.__file__).parent

# From the bottom up. A part may import its own row, if that makes no cycle, and those before it.
LAYERS = [
    {"_version", "_openmp", "runtime"},
    {"_kernels", "options"},
    {"pixels"},
    {"imageops"},
    {"files"},
    {"patches"},
    {"segmentation", "elements"},
    {"result"},
    {"methods", "photos"},
    {"materials"},
    {"floors"},
    {"analysis", "__init__"},
    {"jobs"},
    {"studio"},
    {"cli"},
    {"__main__"},
]
HEIGHT = {part: height for height, parts in enumerate(LAYERS) for part in parts}

CSRC = Path(__file__).parents[2] / "csrc"
# From the bottom up. A file may include its own folder, and those of the rows before its own.
CPP_LAYERS = [
    {"base"},
    {"search", "cut"},
    {"patches"},
    {"elements", "methods", "preparation", "segmentation"},
]
CPP_HEIGHT = {folder: height for height, folders in enumerate(CPP_LAYERS) for folder in folders}


def module_name(path):
    parts = ("texcore", *path.relative_to(ROOT).with_suffix("").parts)
    return ".".join(parts).removesuffix(".__init__")


# A stub counts as its module. Where there are both, as for the lazy names, the .py file counts.
FILES = {module_name(path): path for glob in ("*.pyi", "*.py") for path in ROOT.rglob(glob)}


def part_of(module):
    return (*module.split("."), "__init__")[1]


@cache
def imports_in(source):
    """Our (module, name) pairs, from inside functions too. The name is None for a whole module."""
    found = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            found |= {(alias.name, None) for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "a relative import would escape these checks"
            for alias in node.names:
                whole = f"{node.module}.{alias.name}"
                found.add((whole, None) if whole in FILES else (node.module, alias.name))
    return {(module, name) for module, name in found if module.split(".")[0] == "texcore"}


def upward(importer, source):
    own = HEIGHT[part_of(importer)]
    return {module for module, _ in imports_in(source) if HEIGHT[part_of(module)] > own}


def into_another_method(importer, source):
    own = importer.split(".")[:3]
    return {
        module
        for module, name in imports_in(source)
        if part_of(module) == "methods"
        and module.split(".")[:3] != own
        and name not in texcore.__all__
    }


def stray_includes(file, source):
    """The includes that point neither into the file's own folder nor down. `file` is in csrc/."""
    height = CPP_HEIGHT[file.parts[0]]
    names = re.findall(r'^\s*#\s*include\s*"(.+?)"', source, re.M)
    return {
        name
        for name in names
        if Path(name).parent != file.parent and CPP_HEIGHT[Path(name).parts[0]] >= height
    }


@pytest.fixture(scope="module")
def sources():
    return {module: path.read_text(encoding="utf-8") for module, path in FILES.items()}


def test_every_part_has_a_layer():
    assert set(map(part_of, FILES)) == set(HEIGHT)


def test_imports_point_down(sources):
    assert {m: found for m, source in sources.items() if (found := upward(m, source))} == {}


def test_a_method_uses_only_the_public_names_of_another(sources):
    methods = {
        m: source
        for m, source in sources.items()
        if m.startswith("texcore.methods.") and FILES[m].parent.name != "methods"
    }
    assert {m: found for m, s in methods.items() if (found := into_another_method(m, s))} == {}


@pytest.mark.parametrize("group", [str, part_of], ids=["modules", "parts"])
def test_there_are_no_cycles(sources, group):
    graph = {group(module): set() for module in sources}
    for module, source in sources.items():
        needed = {group(other) for other, _ in imports_in(source)}
        graph[group(module)] |= needed - {group(module)}
    assert set(graphlib.TopologicalSorter(graph).static_order()) >= set(graph)


@pytest.mark.parametrize(
    ("check", "line"),
    [
        (upward, "import texcore"),
        (upward, "from texcore import cli"),
        (upward, "def late():\n    from texcore.analysis.analyze import analyze"),
        (into_another_method, "from texcore.methods.quilting.quilt import _for_blocks"),
        (into_another_method, "from texcore.methods.quilting import holes"),
    ],
)
def test_the_checks_see_a_violation(check, line):
    assert check("texcore.methods.gaussian.sampling", line)


def test_the_stubs_of_the_bindings_are_checked():
    assert FILES["texcore._kernels.placement"].suffix == ".pyi"


def test_cpp_includes_point_down():
    sources = {path.relative_to(CSRC): path.read_text("utf-8") for path in CSRC.rglob("*.[ch]pp")}
    assert {file.parts[0] for file in sources} == set(CPP_HEIGHT)
    assert {f: found for f, s in sources.items() if (found := stray_includes(f, s))} == {}


@pytest.mark.parametrize(
    ("file", "header"),
    [
        ("base/fft.cpp", "search/query.hpp"),
        ("search/query.cpp", "cut/max_flow.hpp"),
        ("methods/gaussian/local_gaussian.cpp", "methods/composite/gibbs.hpp"),
    ],
)
def test_the_cpp_check_sees_a_violation(file, header):
    assert stray_includes(Path(file), f'#include "{header}"') == {header}


def test_cpp_sources_have_different_names():
    # An archive knows its objects by name alone, and so do the ids of the C++ tests.
    folders = CSRC, CSRC.parent / "tests" / "cpp"
    names = [path.stem for folder in folders for path in folder.rglob("*.cpp")]
    assert {name for name in names if names.count(name) > 1} == set()
