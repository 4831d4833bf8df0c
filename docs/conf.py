"""Sphinx's settings. The pages are plain Markdown, and the code's own text is appended to some."""

from __future__ import annotations

import argparse
import inspect
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sphinx_gallery.scrapers import figure_rst

import texcore
from texcore import files
from texcore.cli.commands import build_parser

ROOT = Path(__file__).parents[1]
os.environ["COLUMNS"] = "88"  # the width of each command's help

project, version = "texcore", texcore.__version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["gallery/*.ipynb"]
html_theme, html_title, html_show_copyright = "furo", "texcore", False
default_role, myst_heading_anchors = "py:obj", 3
autodoc_typehints, autodoc_member_order, napoleon_use_ivar = "none", "bysource", True
suppress_warnings = ["config.cache"]  # about the function below, which cannot be pickled


def written_pictures(block: Any, variables: dict[str, Any], settings: dict[str, Any]) -> str:
    """Moves the pictures that an example has written into the gallery."""
    shown = []
    for path in sorted(Path(variables["src_file"]).parent.iterdir()):
        if path.suffix in (".png", ".exr"):
            shown.append(next(variables["image_path_iterator"]))
            Path(shown[-1]).write_bytes(files.png_bytes(texcore.imread(path)))
            path.unlink()
    return figure_rst(shown, settings["src_dir"])


sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "gallery",
    "filename_pattern": r"\.py$",
    "image_scrapers": [written_pictures],
    "within_subsection_order": "FileNameSortKey",
    "download_all_examples": False,
    "write_computation_times": False,
}


def contents() -> Iterator[str]:
    """The README, and a menu of the pages in the order in which it lists them."""
    yield "```{include} ../README.md\n:relative-docs: docs/\n:relative-images:\n```"
    table = (ROOT / "README.md").read_text(encoding="utf-8").partition("## The manual")[2]
    pages = [part.partition(".md")[0] for part in table.split("](docs/")[1:]]
    yield "\n".join(["```{toctree}", ":hidden:", "", *pages, "gallery/index", "```"])


def api() -> Iterator[str]:
    public = {name: getattr(texcore, name) for name in texcore.__all__ if name != "__version__"}
    for name in sorted(public, key=str.lower):
        kind = "class" if inspect.isclass(public[name]) else "function"
        members = "\n   :members:\n   :inherited-members:" * (kind == "class")
        yield f"```{{eval-rst}}\n.. auto{kind}:: texcore.{name}{members}\n```"


def commands(parser: argparse.ArgumentParser | None = None) -> Iterator[str]:
    parser = parser or build_parser()
    yield f"{'#' * max(len(parser.prog.split()), 2)} {parser.prog}"
    yield f"```text\n{parser.format_help()}```"
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from commands(command)


def add_generated_text(app: Any, page: str, source: list[str]) -> None:
    if page == "index":
        source[0] = "\n\n".join(contents())
    elif generate := {"reference/api": api, "reference/command-line": commands}.get(page):
        source[0] = "\n\n".join([source[0], *generate()])


def without_private_parameters(*details: Any) -> tuple[str, None] | None:
    signature = details[-2]
    return signature and (re.sub(r", _\w+=\w+", "", signature), None)


def setup(app: Any) -> None:
    app.connect("source-read", add_generated_text)
    app.connect("autodoc-process-signature", without_private_parameters)
