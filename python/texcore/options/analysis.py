"""The options of `analyze`."""

from __future__ import annotations

from texcore.options.kinds import (
    Options,
    Pixels,
)


class Analysing(Options):
    patch_size = Pixels[int](
        "the side of the patches that are matched (default: {default})", 5, high=32
    )
