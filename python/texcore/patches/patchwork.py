"""A finished arrangement of patches, which can be drawn from any map of the exemplars."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from texcore._kernels import rendering
from texcore.imaging.pixels import Array, distinct
from texcore.patches.atlas import Atlas
from texcore.patches.board import Board
from texcore.patches.drawing import Ink

_MOST_LABELS = 16


class Finish(NamedTuple):
    heal: bool
    feather: bool = True  # if the patchwork has it
    normal: str | None = None


class Arrangement(Protocol):
    def source(self) -> Array: ...
    def draw(self, images: Sequence[Array], finish: Finish, threads: int) -> Array: ...


@dataclass(frozen=True)
class Patchwork:
    atlas: Atlas
    board: Board
    reach: float  # of healing, in pixels
    feather: bool = False

    def source(self) -> Array:
        return rendering.gather(self.atlas.coordinates(), self.board.source, 1)

    def draw(self, images: Sequence[Array], finish: Finish, threads: int) -> Array:
        ink = Ink(self.atlas, images, finish.normal)
        picture = ink.draw(self.board, self.reach if finish.heal else 0, threads)
        if finish.feather and self.feather:
            ink.feather(picture, self.board, threads)
        return picture.reshape(self.board.shape + ink.channel_axes)


def holds_labels(images: Sequence[Array]) -> bool:
    """Whether values between the images' own would mean nothing."""
    for image in images:
        if image.dtype.kind == "b" or (image.dtype.kind != "f" and image.dtype.char not in "BH"):
            continue
        for stride in (16, 1):  # a photo gives itself away in a small sample
            channels = np.moveaxis(np.atleast_3d(image)[::stride, ::stride], 2, 0)
            if any(len(distinct(channel)) > _MOST_LABELS for channel in channels):
                return False
    return True
