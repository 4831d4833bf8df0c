"""A floor that keeps the tile's own joints, and shuffles the elements that have one outline."""

from __future__ import annotations

import numpy as np

from texcore.elements.labels import cells_of
from texcore.elements.shapes import shortest
from texcore.elements.stock import Stock
from texcore.imageops.blurs import wide_blur
from texcore.imageops.fitting import nearest_pixels
from texcore.runtime.types import Array

_SAME_OUTLINE = 0.9  # the intersection over the union
_LEAST_SWAPPED = 0.8  # of the elements' area
_LEAST_FAMILY = 8  # or a quarter of all the elements, if that is fewer
_MOST_ELEMENTS = 3000


def families_of(stock: Stock, cycles: Array, shares: Array) -> Array | None:
    """For each element, the first of those that share its outline. None if too few share any.

    They must also lie alike in these exact waves, as the black squares of a chequer do.
    """
    numbers = stock.offered
    if not 2 <= len(numbers) <= _MOST_ELEMENTS:
        return None
    shapes = stock.shapes.only(numbers)
    is_alike = shapes.likeness_to(shapes) > _SAME_OUTLINE
    # The ends of a long plank count for little in its area, but must still meet the joints.
    for sizes in shapes.sizes.T:
        is_alike &= np.abs(sizes[:, None] - sizes) <= 1 + stock.joint_width / 2 + 0.02 * sizes
    if len(cycles):
        phases = np.exp(2j * np.pi * (shapes.centres / stock.ids.shape) @ cycles.T)
        is_alike &= (phases * shares @ phases.conj().T).real > 0.5 * shares.sum()
    families, is_left = np.arange(len(stock.anchors)), np.ones(len(numbers), bool)
    while is_left.any():
        first = (is_alike[:, is_left].sum(axis=1) * is_left).argmax()
        members = is_alike[first] & is_left
        families[numbers[members]], is_left[members] = numbers[first], False
    is_swapped = np.bincount(families)[families] >= max(min(_LEAST_FAMILY, len(numbers) / 4), 2)
    return families if np.average(is_swapped, weights=stock.shapes.areas) > _LEAST_SWAPPED else None


def swapped(
    stock: Stock, families: Array, tone: Array, grid: tuple[int, int], rng: np.random.Generator
) -> tuple[Array, Array]:
    """The patch in each cell of the floor, and each patch's shift in tiles.

    `grid` is the number of repeats, and of cells along a tile. Every element is used equally often.
    Light and dark ones gather in blotches as far as they do in the tile, whose `tone` is given.
    """
    (repeats, cells), count, sides = grid, len(families), np.array(stock.ids.shape)
    owners = nearest_pixels(cells_of(stock.ids, stock.wraps)[0], (cells, cells))
    places = (np.moveaxis(np.indices((cells, cells)), 0, 2) + 0.5) * sides / cells - 0.5
    offsets = places - stock.shapes.centres[owners]
    laps = np.rint((offsets - shortest(offsets, stock.ids.shape, stock.wraps)) / sides).astype(
        np.int32
    )
    tiles = np.arange(repeats, dtype=np.int32)
    rows = (tiles[:, None, None, None] + laps[:, None, :, 0]) % repeats
    cols = (tiles[:, None] + laps[:, None, :, 1]) % repeats
    patches = ((rows * repeats + cols) * count + owners[:, None]).reshape(repeats * cells, -1)

    own = np.tile(np.arange(count), repeats**2)
    tones = np.bincount(stock.ids.ravel(), tone.ravel(), count) / np.maximum(stock.shapes.areas, 1)
    wanted = _planned_tones(stock, tones, repeats, rng)
    chosen = np.empty_like(own)
    chosen[np.lexsort((wanted, families[own]))] = own[np.lexsort((tones[own], families[own]))]
    return patches, (stock.shapes.centres[chosen] - stock.shapes.centres[own]) / sides


def _planned_tones(stock: Stock, tones: Array, repeats: int, rng: np.random.Generator) -> Array:
    """A random value for each place, as alike in neighbours as the tile's tones are."""
    cells = cells_of(stock.ids, stock.wraps)[0]
    pairs = np.concatenate(
        [np.column_stack([cells.ravel(), np.roll(cells, 1, axis).ravel()]) for axis in (0, 1)]
    )
    first, second = tones[pairs[pairs[:, 0] != pairs[:, 1]]].T - tones[1:].mean()
    likeness = float(np.clip(np.mean(first * second) / (tones[1:].var() + 1e-9), 0, 0.9))
    nodes = 16
    field = wide_blur(rng.standard_normal((repeats * nodes,) * 2, np.float32), 1.5, True)
    corners = np.moveaxis(np.indices((repeats, repeats)), 0, 2).reshape(-1, 1, 2)
    at = ((corners + stock.shapes.centres / stock.ids.shape) * nodes).astype(int).reshape(
        -1, 2
    ) % len(field)
    smooth = field[*at.T] / field.std()
    return np.sqrt(likeness) * smooth + np.sqrt(1 - likeness) * rng.standard_normal(len(smooth))
