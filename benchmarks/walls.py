"""Simulated seamless walls and floors, whose elements are known exactly."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import ndimage
from scipy.spatial import cKDTree

from harness import Image

SIDE = 384


class Stuff(NamedTuple):
    """A plain surface, from which faces and mortar are cut."""

    colour: Image  # (SIDE, SIDE, 3), from 0 to 1
    height: Image  # in pixels


class Wall(NamedTuple):
    colour: Image  # without any light
    height: Image
    ids: Image  # 0 in the joints


class Layout(NamedTuple):
    cells: Image  # a number from 0 for each element, with no joints yet
    lift: Image | float = 0  # the height of elements that lie over one another


def noise(rng: Generator, sigma: float | tuple[float, float]) -> Image:
    waves = ndimage.fourier_gaussian(np.fft.rfft2(rng.normal(size=(SIDE, SIDE))), sigma, SIDE)
    plane = np.fft.irfft2(waves)
    return (plane / plane.std()).astype(np.float32)


def _ends(rng: Generator, count: int, spread: float) -> Image:
    lengths = rng.uniform(1 - spread, 1 + spread, count)
    return (lengths.cumsum() * SIDE / lengths.sum())[:-1]


def _courses(rng: Generator, y: Image, x: Image, rows: int, across: int, uneven: float) -> Image:
    """With no unevenness, each course is shifted by half an element."""
    course = np.searchsorted(_ends(rng, rows, uneven * rng.uniform(0, 0.9)), y)
    cells = np.zeros(y.shape, int)
    for row in range(rows):
        shift = rng.uniform(0, SIDE) if uneven else row % 2 * SIDE / across / 2
        at = course == row
        ends = _ends(rng, across, uneven)
        cells[at] = row * across + np.searchsorted(ends, (x[at] + shift) % SIDE)
    return cells


def bricks(rng: Generator, y: Image, x: Image) -> Layout:
    rows = 2 * int(rng.integers(4, 12))
    return Layout(_courses(rng, y, x, rows, max(round(rows / rng.uniform(2, 3.6)), 2), 0))


def ashlar(rng: Generator, y: Image, x: Image) -> Layout:
    rows = int(rng.integers(6, 16))
    return Layout(_courses(rng, y, x, rows, max(round(rows / rng.uniform(1.2, 2.6)), 2), 0.45))


def planks(rng: Generator, y: Image, x: Image) -> Layout:
    return Layout(_courses(rng, y, x, int(rng.integers(6, 18)), int(rng.integers(1, 4)), 0.25))


def slabs(rng: Generator, y: Image, x: Image) -> Layout:
    count = int(rng.integers(4, 11))
    return Layout((y * count // SIDE * count + x * count // SIDE).astype(int))


def ledges(rng: Generator, y: Image, x: Image) -> Layout:
    """Blocks, each split at random into long stones that stand out by different amounts."""
    cells = _courses(rng, y, x, int(rng.integers(3, 7)), int(rng.integers(2, 4)), 0.45)
    for places, chance in (y, 0.9), (y, 0.6), (x, 0.4):
        count = cells.max() + 1
        turns = np.exp(2j * np.pi * places / SIDE).ravel()
        sums = np.bincount(cells.ravel(), turns.real) + 1j * np.bincount(cells.ravel(), turns.imag)
        offsets = np.angle(turns.reshape(y.shape) / (sums + 1e-9)[cells]) * SIDE / (2 * np.pi)
        limits = np.where(rng.random(count) < chance, rng.uniform(-4, 4, count), SIDE)
        cells = np.unique(2 * cells + (offsets > limits[cells]), return_inverse=True)[1]
    return Layout(cells, rng.uniform(0, 6, cells.max() + 1)[cells])


def herringbone(rng: Generator, y: Image, x: Image) -> Layout:
    length = int(rng.integers(2, 7))
    count = 2 * length * max(round(rng.uniform(14, 24) / (2 * length)), 1)
    row, col = (at * count // SIDE for at in (y, x))
    step = (col - row) % (2 * length)
    lying = row * count + (col - step) % count
    standing = (count + (row + step) % count) * count + col
    return Layout(np.where(step < length, lying, standing).astype(int))


def basket(rng: Generator, y: Image, x: Image) -> Layout:
    count, strips = 2 * int(rng.integers(2, 5)), int(rng.integers(2, 5))
    (row, down), (col, across) = (np.divmod(at * count / SIDE, 1) for at in (y, x))
    strip = np.where((row + col) % 2, down, across) * strips // 1
    return Layout(((row * count + col) * strips + strip).astype(int))


def flagstones(rng: Generator, y: Image, x: Image) -> Layout:
    """Voronoi cells of points that are anything from a honeycomb to random, and perhaps flat."""
    rows, flatness = 2 * int(rng.integers(3, 8)), rng.choice([1, 1, 1.5, 2.2])
    cols = max(round(rows / 1.15 / flatness), 3)
    down, across = np.indices((rows, cols), float)
    points = np.dstack([down / rows, (across + down % 2 / 2) / cols]).reshape(-1, 2)
    jitter = rng.choice([0, 0.25, 0.4, 0.5])
    points += rng.normal(0, jitter, points.shape) / (rows, cols)
    points = points[rng.random(len(points)) > jitter / 2]
    box = SIDE * np.array([flatness, 1])
    tree = cKDTree(points % 1 * box % box, boxsize=box)
    return Layout(tree.query(np.dstack([y * flatness, x]) % box)[1])


def heap(rng: Generator, y: Image, x: Image) -> Layout:
    """Round or angular stones that lie over one another."""
    size, sharpness = rng.uniform(13, 30), rng.choice([2, 4, 30])
    cells, top = np.zeros(y.shape, int), np.full(y.shape, -size)
    for number in range(1, int(1.5 * (SIDE / size) ** 2 / 2)):
        radii = size * rng.lognormal(0, 0.25) * np.array([1.2, rng.uniform(0.65, 1.1)])
        centre, reach = rng.integers(0, SIDE, 2), min(int(1.7 * radii[0]), SIDE // 2 - 1)
        box = np.ix_(*((at + np.arange(-reach, reach)) % SIDE for at in centre))
        offsets = (
            (at[box] - c + SIDE / 2) % SIDE - SIDE / 2 for at, c in zip((y, x), centre, strict=True)
        )
        local = (next(offsets) + 1j * next(offsets)) * np.exp(2j * np.pi * rng.random())
        local = local.real / radii[0] + 1j * local.imag / radii[1]
        sides = np.exp(2j * np.pi * (np.arange(6) + rng.uniform(-0.3, 0.3, 6)) / 6)
        outward = ((local[..., None] * sides).real.clip(0) ** sharpness).sum(axis=2)
        outward **= 1 / sharpness
        dome = np.sqrt(np.maximum(1 - outward**2, 0)) * radii[1] * 0.45 + rng.uniform(0, size * 0.7)
        is_seen = (outward < 1) & (dome > top[box])
        cells[box], top[box] = (
            np.where(is_seen, number, cells[box]),
            np.where(is_seen, dome, top[box]),
        )
    return Layout(cells, np.maximum(top, -3))


def shingles(rng: Generator, y: Image, x: Image) -> Layout:
    """Flat or barrel roof tiles, each row over the next."""
    rows, cols = 2 * int(rng.integers(2, 7)), int(rng.integers(6, 14))
    is_barrel, curve = rng.random() < 0.55, rng.uniform(0, 0.35)
    col, across = np.divmod(x * cols / SIDE, 1)
    if is_barrel:
        lip = curve / 2 * np.sin(np.pi * across) + rng.normal(0, 0.06, cols + 1)[col.astype(int)]
        row, down = np.divmod(y * rows / SIDE - lip, 1)
        lift = 4 * down + np.sqrt(np.sin(np.pi * across).clip(0)) * SIDE / cols * rng.uniform(
            0.2, 0.45
        )
        return Layout((row % rows * cols + col).astype(int), lift)
    row, down = np.divmod(y * rows / SIDE, 1)
    across = (x * cols / SIDE + row % 2 / 2) % 1
    is_under = down > 1 - 4 * curve * (across - 0.5) ** 2
    row, down = row + is_under, down - is_under
    col = (x * cols / SIDE + row % 2 / 2) // 1 % cols
    return Layout((row % rows * cols + col).astype(int), 4 * down)


LAYOUTS: dict[str, Callable[[Generator, Image, Image], Layout]] = {
    "bricks": bricks,
    "ashlar": ashlar,
    "planks": planks,
    "slabs": slabs,
    "patterned": slabs,
    "ledges": ledges,
    "herringbone": herringbone,
    "basket": basket,
    "flagstones": flagstones,
    "pebbles": flagstones,
    "heap": heap,
    "shingles": shingles,
}
_WAVINESS = {
    "ashlar": 1.2,
    "bricks": 0.7,
    "flagstones": 2.5,
    "pebbles": 2,
    "heap": 1.5,
    "shingles": 0.5,
}


def depth_inside(mask: Image, margin: int = 32) -> Image:
    depths = ndimage.distance_transform_edt(np.pad(mask, margin, "wrap"))
    return depths[margin:-margin, margin:-margin].astype(np.float32)


def wood(rng: Generator) -> Image:
    """A plane of streaks, rings and knots that run across, with a spread of about 1."""
    rows = np.arange(SIDE)[:, None] + rng.uniform(2, 14) * noise(rng, (14, 70))
    rings = np.sin(2 * np.pi * rows * rng.integers(25, 90) / SIDE) * (
        0.6 + 0.5 * noise(rng, (8, 60))
    )
    knots = np.maximum(noise(rng, (3, 4)) - 3, 0) * rng.choice([0, 12])
    return (
        rng.random() * rings
        + noise(rng, (0.6, rng.uniform(6, 40))) * rng.random()
        + 0.6 * noise(rng, (4, 50))
        - knots
    )


def motifs(rng: Generator, count: int, designs: int) -> Image:
    """A symmetric design in a few colours on each of `count` by `count` squares."""
    (row, down), (col, across) = (
        np.divmod((at + 0.5) * count / SIDE, 1) for at in np.indices((SIDE, SIDE))
    )
    design = rng.integers(designs, size=(count, count))[row.astype(int), col.astype(int)]
    folded = np.sort(np.abs([down - 0.5, across - 0.5]), axis=0) * SIDE / count
    folded = np.where(
        rng.random(designs)[design] < 0.8, folded, np.array([down, across]) * SIDE / count
    )
    at = folded + rng.integers(0, SIDE, (2, designs))[:, design]
    field = ndimage.map_coordinates(noise(rng, rng.uniform(1.5, 4)), at, order=1, mode="grid-wrap")
    palette = rng.uniform(0.3, 1, (5, 3)) * np.array([1, 0.15, 0.7, 0.5, 1])[:, None]
    palette[0] = rng.uniform(0.7, 0.95)
    inks = np.array([rng.permutation(5)[:3] for _ in range(designs)])
    if rng.random() < 0.4:  # all on one ground
        inks[:, 1] = 0
    colours = palette[inks[design, np.digitize(field, (-rng.uniform(0, 1), rng.uniform(0.2, 1)))]]
    return ndimage.gaussian_filter(colours, 0.5, mode="wrap", axes=(0, 1))


def _faces(kind: str, cells: Image, stuff: Stuff, rng: Generator) -> Stuff:
    count = cells.max() + 1
    if kind == "patterned":
        return Stuff(
            motifs(rng, round(count**0.5), int(rng.choice([1, 3, 30, 30]))), 0 * stuff.height
        )
    at = (np.indices(cells.shape) + rng.integers(0, SIDE, (2, count))[:, cells]) % SIDE
    grain = stuff.colour[*at] / stuff.colour.mean(axis=(0, 1)) - 1
    grain *= rng.uniform(0.03, 0.3) / max(grain.std(), 0.08)
    height = stuff.height[*at] * rng.uniform(0.1, 1)
    if kind == "planks" or (kind in ("herringbone", "basket") and rng.random() < 0.5):
        extents = [
            ndimage.sum_labels(cells != np.roll(cells, 1, a), cells, range(count)) for a in (0, 1)
        ]
        at = np.where((extents[0] >= extents[1])[cells], at, at[::-1])
        streaks = wood(rng)[*at]
        grain = 0.2 * grain + streaks[..., None] * rng.uniform(0.02, 0.2) * np.array([0.8, 1, 1.2])
        height = 0.2 * height + streaks * rng.uniform(0, 0.3)
    hue = rng.uniform(-0.08, 0.35) * np.array([1, -0.1, -0.9]) + rng.normal(0, 0.04, 3)
    tones = rng.normal(0, rng.uniform(0.01, 0.28), (count, 1))
    tones = tones + rng.normal(0, rng.choice([0.01, 0.03, 0.1]), (count, 3))
    stains = rng.uniform(0, 0.15) * noise(rng, rng.uniform(2, 9))[*at, None]
    return Stuff(
        rng.uniform(0.3, 0.7) * (1 + hue) * (1 + grain) * np.exp(tones[cells] + stains), height
    )


def wall(kind: str, stuffs: Sequence[Stuff], rng: Generator, is_painted: bool = False) -> Wall:
    """A painted wall shows its joints only by their shade."""
    waviness = _WAVINESS.get(kind, 0.15) * rng.uniform(0.2, 1)
    y, x = (
        (at + 0.5 + waviness * (noise(rng, 7) + 0.3 * noise(rng, 2))) % SIDE
        for at in np.indices((SIDE, SIDE))
    )
    cells, lift = LAYOUTS[kind](rng, y.clip(0, SIDE - 1e-3), x.clip(0, SIDE - 1e-3))
    is_inner = (cells == np.roll(cells, 1, 0)) & (cells == np.roll(cells, 1, 1))
    is_tight = kind in ("planks", "patterned", "ledges", "heap", "shingles") or rng.random() < 0.25
    gap = rng.uniform(0, 0.9) if is_tight else rng.uniform(0.5, 2.4 + 1.5 * (kind in _WAVINESS))
    solid = depth_inside(is_inner) > np.maximum(gap * (1 + 0.15 * waviness * noise(rng, 4)), 0.1)
    if kind == "heap":
        solid &= cells > 0
    if kind in _WAVINESS and not is_tight:
        rounding = rng.uniform(3, 6) if kind == "pebbles" else rng.uniform(0.5, 2.5)
        solid &= ndimage.gaussian_filter(solid * 1.0, rounding, mode="wrap") > 0.62 + 0.1 * (
            kind == "pebbles"
        )
    bevel = rng.uniform(4, 9) if kind == "pebbles" else rng.uniform(0.5, 1.2 if is_tight else 3)
    body = rng.uniform(0.3, 1.3) * (1.5 + bevel) * (1 - np.exp(-depth_inside(solid) / bevel))
    body += solid * rng.normal(0, rng.uniform(0, 0.6), cells.max() + 1)[cells]

    face_stuff, mortar_stuff = (stuffs[i] for i in rng.integers(len(stuffs), size=2))
    faces = _faces(kind, cells, face_stuff, rng)
    mortar = mortar_stuff.colour / mortar_stuff.colour.mean()
    mortar = (mortar + 2 * mortar.mean(axis=2, keepdims=True)) / 3 * (1 + rng.normal(0, 0.06, 3))
    is_pale = kind not in ("planks", "ledges", "heap", "shingles") and rng.random() < 0.45
    mortar *= faces.colour.mean() * (rng.uniform(1.05, 1.8) if is_pale else rng.uniform(0.25, 0.9))
    cover = ndimage.gaussian_filter(solid * 1.0, 0.55, mode="wrap")
    if rng.random() < 0.4:  # joints that fade away here and there
        cover = np.maximum(cover, (0.5 * noise(rng, 14) + 0.2).clip(0, 0.9))
    colour = cover[..., None] * faces.colour + (1 - cover[..., None]) * mortar
    if is_painted:
        colour = 0.06 * colour + rng.uniform(0.2, 0.85) * (1 + rng.normal(0, 0.12, 3))
    height = lift + body + cover * faces.height + (1 - cover) * 0.5 * mortar_stuff.height
    height = ndimage.gaussian_filter(height, 0.5, mode="wrap")
    return Wall(
        colour.clip(0, 1).astype("f4"), height.astype("f4"), ((cells + 1) * solid).astype("i4")
    )
