"""How well elements are found, and how many stay whole in tiles and floors.

Walls are simulated from scans that the network has not seen, so their elements are known exactly.
A real scan's elements are taken from its height.
"""

from __future__ import annotations

import sys
import warnings
from functools import partial

import numpy as np
from scipy import ndimage
from skimage.measure import label

import texcore
import training_set
import walls
from harness import Arguments, Image, Table, Unavailable
from scans import add_scans, scans_in

KINDS = "bricks", "ashlar", "planks", "slabs", "flagstones", "pebbles", "herringbone", "patterned"
PHOTO = np.s_[:288, :352]  # a part that does not tile
REPEATS = 3


def f1(found: Image, truth: Image) -> float:
    """Of elements that match with an intersection over union of 0.7. Joints' widths are ignored."""
    if not found.any():
        return 0
    found, truth = (
        ids[*ndimage.distance_transform_edt(ids == 0, return_distances=False, return_indices=True)]
        for ids in (found, truth)
    )
    shared = np.zeros((found.max() + 1, truth.max() + 1))
    np.add.at(shared, (found, truth), 1)
    ours, theirs = shared.sum(axis=1, keepdims=True), shared.sum(axis=0)
    matches = np.sum(shared > 0.7 * (ours + theirs - shared))
    return float(2 * matches / (np.count_nonzero(ours) + np.count_nonzero(theirs)))


def broken_share(shown: Image, areas: Image) -> float:
    """The share of a tile's pieces, by area, that are not nearly all of their true element."""
    height, width = shown.shape
    around = np.pad(shown, ((height // 2,) * 2, (width // 2,) * 2), "wrap")
    sizes = np.bincount((pieces := label(around, connectivity=1)).ravel())[pieces]
    is_broken = np.abs(sizes / areas[around] - 1) > 0.1
    return float(is_broken[height // 2 :, width // 2 :][:height, :width][shown > 0].mean())


def in_tile(
    colour: Image, ids: Image, elements: str, shape: tuple[int, int] | None = None
) -> Image:
    made = texcore.tile(colour[PHOTO], shape, scale=1 if shape else None, elements=elements, rng=1)
    return ids[made.source[..., 1], made.source[..., 2]]


def in_floor(colour: Image, ids: Image, elements: str) -> Image:
    material = texcore.Material({"color": colour}, extras={"ids": ids.astype(np.float32)})
    floor = texcore.detile(material, REPEATS, elements=elements, check=False, rng=1)
    shown = floor.render((REPEATS * walls.SIDE,) * 2, role="ids", soft=False)
    return np.rint(shown).astype(int).reshape(REPEATS * walls.SIDE, -1)


def main() -> int:
    parser = Arguments(__doc__, rounds=None)
    add_scans(parser, "validation")
    args, table, rng = parser.parse_args(), Table("Elements"), np.random.default_rng(1)
    try:
        examples = training_set.from_scans(scans_in(args.scans, args.split))
    except Unavailable as reason:
        table.skip("all", reason)
        return 0
    warnings.simplefilter("ignore")
    scores, false_finds = [], []
    for example in examples:
        found = texcore.find_elements(np.uint8(255 * example.layers[..., :3]), tileable=False)
        if example.kind == "jointed":
            solid = ndimage.binary_opening(example.layers[..., 4] > 0, iterations=2)
            scores.append(f1(found, ndimage.label(solid)[0]))
        elif example.kind == "plain":
            false_finds.append(found.any())
    table.row(f"F1 from the colour, on {len(scores)} real scans", np.mean(scores), "")
    table.row(f"elements found in {len(false_finds)} plain scans", 100 * np.mean(false_finds), "%")

    stuffs = training_set.stuffs_of(examples)
    made = [walls.wall(kind, stuffs, rng) for kind in KINDS for _ in range(2)]
    jobs = {
        "a tile": in_tile,
        "a grown tile": partial(in_tile, shape=(576, 576)),
        "a floor": in_floor,
    }
    for name, job in jobs.items():
        broken = {}
        for elements in "auto", "none":
            shown = [job(np.uint8(255 * w.colour.clip(0, 1)), w.ids, elements) for w in made]
            areas = [np.bincount(w.ids.ravel()) for w in made]
            broken[elements] = 100 * np.mean(list(map(broken_share, shown, areas)))
        table.row(f"broken in {name}, on {len(made)} walls", broken["auto"], "%")
        table.row("  over that with no elements", broken["auto"] / broken["none"], "x", at_most=0.7)
    return int(table.missed > 0)


if __name__ == "__main__":
    sys.exit(main())
