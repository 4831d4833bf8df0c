"""The option that says where a surface's bricks, stones or planks are."""

from __future__ import annotations

from texcore.options.kinds import Options, Picture, Switch


class Elements(Options):
    elements = Picture(
        "the bricks, stones or planks to keep whole: auto (the default), none, or a picture of the "
        "joints or of numbered elements",
        "auto",
        names=("auto", "none"),
    )


class FindingElements(Options):
    tileable = Switch[bool | None](
        "the surface is a tile, whose elements continue across its edges (default: detected from "
        "the edges)"
    )


ELEMENTS = Elements.elements
