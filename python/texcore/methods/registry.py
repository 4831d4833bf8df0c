"""The list of methods, which the command line, batches, comparisons and shared tests all read.

It names each function as a string, so reading the list imports no method.
docs/CONTRIBUTING.md explains how to add one. A method that is not called as
`function(exemplar, shape)` has `grows=False`. It needs its own command, and a row in
`test_every_command.py` and `test_every_function.py`.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any


@dataclass(frozen=True)
class Method:
    """One entry of the list.

    Attributes
    ----------
    function : str
        The function's name. With hyphens for underscores, it is also the command's name.
    title, summary : str
        The heading and the one-line description that users see.
    effort : int
        Its rough running time, where quilting takes 10. This sets its share of a progress bar.
    module : str
        The module that has the function.
    grows : bool
        Whether ``function(exemplar, shape)`` grows a texture. Only such methods are compared.
    batchable : bool
        Whether ``texcore batch`` offers its command.
    options : mapping
        Fixed keywords, which make this entry a variant of another with the same function.
        Each must also be a flag of the command.
    """

    function: str
    title: str
    summary: str
    effort: int = 10
    module: str = "texcore"
    grows: bool = True
    batchable: bool = True
    options: Mapping[str, str] = field(default_factory=dict)

    @property
    def command(self) -> str:
        return self.function.replace("_", "-")

    @property
    def name(self) -> str:
        """The command's name, followed by the option values of a variant."""
        return "-".join([self.command, *self.options.values()])

    def load(self) -> Callable[..., Any]:
        """Import the function."""
        function: Callable[..., Any] = getattr(import_module(self.module), self.function)
        return function


METHODS = [
    Method("tile", "Photo to tile", "A whole photo, made into a tile", grows=False),
    Method("prepare", "Preparation", "A photo, evened, flattened and cleaned", grows=False),
    Method("quilt", "Quilting", "Copied patches, joined along hidden cuts", 10),
    Method("make_tileable", "Tiling", "An image's borders, remade to wrap around", grows=False),
    Method("inpaint", "Inpainting", "A hole, filled with copied patches", grows=False),
    Method("outpaint", "Outpainting", "A picture, extended with copied patches", grows=False),
    Method("transfer", "Texture transfer", "A picture, redrawn in copied patches", grows=False),
    Method("gaussian", "Locally Gaussian", "New patches drawn from similar ones", 90),
    Method(
        "variational",
        "Variational",
        "New structure that matches patches, spectrum and colours",
        250,
    ),
    Method("random_phase", "Random phase", "Noise with the same spectrum", 5),
    Method("composite", "Composite, Gibbs fill", "A new layout, filled with new pixels", 250),
    Method(
        "composite",
        "Composite, quilted fill",
        "A new layout, filled with copied patches",
        60,
        options={"fill": "quilt"},
    ),
    Method("segment", "Segmentation", "Regions of one texture each", grows=False),
]


def by_command() -> dict[str, Method]:
    """The methods that have a command of their own, which variants do not."""
    return {method.command: method for method in METHODS if not method.options}


def growing() -> dict[str, Method]:
    """The methods and variants that grow a texture from an exemplar alone, by name."""
    return {method.name: method for method in METHODS if method.grows}
