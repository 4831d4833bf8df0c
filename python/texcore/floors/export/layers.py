"""A floor as it is to be written."""

from __future__ import annotations

from pathlib import Path
from string import Template
from typing import NamedTuple

from texcore.floors.offset_map import OffsetMap
from texcore.floors.overlay import Overlay
from texcore.materials.export.export import Export
from texcore.runtime.types import Array


class Layer(NamedTuple):
    material: Export
    offsets: OffsetMap

    @property
    def offsets_file(self) -> str:
        return f"{self.material.name}_offsets.png"


class FloorExport(NamedTuple):
    layers: tuple[Layer, ...]  # one, or two with an overlay
    overlay: Overlay | None
    preview: Array

    @property
    def first(self) -> Export:
        return self.layers[0].material

    @property
    def name(self) -> str:
        return f"{self.first.name}_floor"

    @property
    def repeats(self) -> int:
        return self.layers[0].offsets.repeats

    @property
    def weights_file(self) -> str | None:
        has_mask = self.overlay is not None and self.overlay.weights is not None
        return f"{self.first.name}_weights.png" if has_mask else None


def shader_text(file: str, **values: object) -> str:
    template = (Path(__file__).parents[1] / "shaders" / file).read_text(encoding="utf-8")
    return Template(template).substitute(values)
