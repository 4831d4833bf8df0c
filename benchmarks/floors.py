"""Detiled floors, beside plain repeats and hex tiling, and the time and size of a 4K one."""

from __future__ import annotations

import os
import sys
import warnings
from pathlib import Path

import numpy as np

import measures
import texcore
from harness import Arguments, Image, Table, best_times
from texcore.floors.export.files import smallest_png
from texcore.floors.floor import offset_map_of
from texcore.materials.export.pixels import srgb, stored
from texcore.materials.maps import at_size

REPEATS, CELLS = 8, 256
JOINTED = "brick", "plank", "paving", "tiles"


def hex_tiled(tile: Image, shape: tuple[int, int], seed: int = 1) -> Image:
    """Mikkelsen's blend (2022) of three randomly shifted copies, without its turns."""
    (height, width), (rows, cols) = tile.shape[:2], np.indices(shape)
    y, x = rows / height * 2 * np.sqrt(3), cols / width * 2 * np.sqrt(3)
    (i, u), (j, v) = np.divmod(x - y / np.sqrt(3), 1), np.divmod(y * 2 / np.sqrt(3), 1)
    upper = u + v > 1
    corners = (upper, upper, np.abs(1 - u - v)), (1, 0, np.where(upper, 1 - v, u))
    corners += ((0, 1, np.where(upper, 1 - u, v)),)
    shifts = np.random.default_rng(seed).integers((height, width), size=(251, 251, 2))
    total, weights = np.zeros((*shape, 3)), np.zeros((*shape, 1))
    for di, dj, nearness in corners:
        shift = shifts[np.int64(i + di) % 251, np.int64(j + dj) % 251]
        copy = tile[(rows + shift[..., 0]) % height, (cols + shift[..., 1]) % width]
        weight = (nearness**7 * (0.4 + 0.6 * copy.mean(axis=2) / 255))[..., None]
        total, weights = total + weight * copy, weights + weight
    return np.uint8(total / weights + 0.5)


def cut_step(floor: texcore.Floor, picture: Image) -> float:
    """The step between pixels across a cut, over an ordinary one, at one pixel to a cell."""
    steps = [np.abs(np.diff(picture.astype(np.float32), axis=axis)).mean(axis=2) for axis in (0, 1)]
    cuts = [np.diff(floor.offsets, axis=axis).any(axis=2) for axis in (0, 1)]
    across = np.concatenate([step[cut] for step, cut in zip(steps, cuts, strict=True)])
    return float(across.mean() / np.mean([step.mean() for step in steps]))


def quality(table: Table, name: str, material: texcore.Material) -> None:
    color = stored(srgb(material.maps["color"]), dtype=np.uint8)
    tile, shape = at_size("color", color, (CELLS, CELLS)), (REPEATS * CELLS,) * 2
    floor = texcore.detile(texcore.Material(material.maps | {"color": color}), REPEATS, rng=1)
    ours, theirs = floor.render(shape, soft=False), hex_tiled(tile, shape)
    is_jointed = any(word in name.lower() for word in JOINTED)
    most = 0.25 if is_jointed else 0.15
    is_chequer = name == "Tiles074"  # which must repeat
    table.row(
        f"{name}: repetition", measures.repetition(ours), "", at_most=None if is_chequer else most
    )
    table.row("  of hex tiling", measures.repetition(theirs), "")
    if is_jointed:
        for title, picture, least in ("regularity", ours, 0.7), ("of hex tiling", theirs, None):
            share = measures.regularity(picture[: 2 * CELLS, : 2 * CELLS]) / measures.regularity(
                tile
            )
            table.row(f"  {title}", share, "", at_least=least)
    else:  # a joint is a step too, and that is where cuts belong
        table.row("  step across a cut", cut_step(floor, ours), "", at_most=1.1)


def cost(table: Table, name: str, material: texcore.Material, rounds: int) -> None:
    large = texcore.Material({r: at_size(r, m, (4096, 4096)) for r, m in material.maps.items()})
    floors: list[texcore.Floor] = []
    jobs = {
        "detile": lambda: floors.append(texcore.detile(large, rng=1)),
        "grow": lambda: large.tile((8192, 8192), rng=1),
    }
    times = best_times(jobs, rounds)
    table.row(f"{name} at 4K: 16 repeats", times["detile"], "s")
    table.row("  over growing it to 8K", times["detile"] / times["grow"], "x", at_most=1)
    size = len(smallest_png(offset_map_of(floors[0])))
    table.row("  its offset map", size / 1e6, "MB", at_most=1)


def main() -> int:
    rounds = Arguments(__doc__, rounds=1).parse_args().rounds
    table = Table("Floors")
    warnings.simplefilter("ignore")
    if not (folder := Path(os.environ.get("TEXCORE_DATA", ""), "material")).is_dir():
        table.skip("all", "TEXCORE_DATA does not name the folder that holds material/")
        return 0
    sets = {path.name: texcore.Material.read(path) for path in sorted(folder.iterdir())}
    for name in sets.keys() & {"aerial-rocks", "bark"}:  # these two are crops
        sets[name] = sets[name].tile(rng=1)
    for name, material in sets.items():
        quality(table, name, material)
    for name in sets.keys() & {"red_bricks_04", "Ground037"}:
        cost(table, name, sets[name], rounds)
    return int(table.missed > 0)


if __name__ == "__main__":
    sys.exit(main())
