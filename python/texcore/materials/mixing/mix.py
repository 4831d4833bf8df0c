"""The steps of `Material.mix`."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from texcore.materials.mixing.cover import Surface, cover_of
from texcore.materials.mixing.joined_relief import JoinedRelief
from texcore.materials.mixing.layers import Layer, Mixable, at_one_scale, require_room
from texcore.materials.mixing.maps import mixed_maps
from texcore.materials.mixing.paint import Paint
from texcore.options.materials import Mixing
from texcore.pixels.axes import Axes
from texcore.pixels.masks import as_coverage
from texcore.runtime.run import Run
from texcore.runtime.types import Array, Shape


class Mix(NamedTuple):
    maps: dict[str, Array]  # the extra ones too
    width: float | None
    depth: float | None
    growth: tuple[float, float]  # its width and height, over the first material's


def mixed(first: Mixable, second: Mixable, mix: Mixing, run: Run) -> Mix:
    paint = None if mix.mask is None else Paint.of(as_coverage(mix.mask, "mask"))
    tiles = at_one_scale(first, second, mix.scale)
    own = tiles[0].maps["color"].shape
    shape = mix.shape or _shape_for((own[0], own[1]), paint)
    require_room(shape)
    with run.working(4):
        layers = []
        for tile in tiles:
            layers.append(Layer.filling(tile, shape, run))
            run.advance()
        below, above = (Surface(layer.height, layer.joints) for layer in layers)
        cover = cover_of(below, above, paint, mix, run)
        run.advance()
        wraps = paint.wraps if paint else Axes.of(True)
        relief = JoinedRelief.of(below.height, above.height, cover, wraps, mix)
        maps = mixed_maps(layers[0], layers[1], relief)
        run.advance()

    grown = np.divide(shape, own[:2])
    width = (tiles[0].width or 1) * grown[1] if first.width or second.width else None
    depth = float(np.ptp(relief.height)) / shape[1] * (width or 1) if "height" in maps else None
    return Mix(maps, width, depth, growth=(float(grown[1]), float(grown[0])))


def _shape_for(tile: Shape, paint: Paint | None) -> Shape:
    if paint is None:
        return tile
    height, width = paint.coverage.shape
    scale = max(min(tile[0] / height, tile[1] / width), 1)
    return round(height * scale), round(width * scale)
