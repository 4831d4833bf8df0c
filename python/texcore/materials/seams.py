"""Whether every map of a material tiles."""

from __future__ import annotations

from collections.abc import Mapping

from texcore.imageops.edges import Edge, Edges, edges_of
from texcore.materials.maps import is_plain
from texcore.pixels.axes import Axes
from texcore.runtime.doubts import Doubt
from texcore.runtime.types import Array

EDGE_NAMES = "top and bottom", "left and right"


def edges_of_maps(maps: Mapping[str, Array]) -> dict[str, Edges]:
    seamless = Edges(Edge.SEAMLESS, Edge.SEAMLESS)
    return {role: seamless if is_plain(image) else edges_of(image) for role, image in maps.items()}


def seam_doubt(edges: Mapping[str, Edges], axes: Axes, advice: str) -> Doubt | None:
    """Names the maps that show a seam along these axes, if any do."""
    seams = {role: axes.without(each.at_least(Edge.SEAMLESS)) for role, each in edges.items()}
    if not (roles := [role for role, open_axes in seams.items() if open_axes]):
        return None
    axis = 0 if any(open_axes.vertical for open_axes in seams.values()) else 1
    maps = f"{' and '.join(roles)} map{'s' if len(roles) > 1 else ''}"
    text = f"A seam may show where the {EDGE_NAMES[axis]} edges of the {maps} meet: {advice}."
    return Doubt(text, "seam", place=(0.5, 0, 0.05) if axis else (0, 0.5, 0.05))
