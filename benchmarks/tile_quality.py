"""How tiles look from afar, as means over whole photos reduced to 1200 pixels.

TEXCORE_DATA names the data folder.
"""

from __future__ import annotations

import sys
import warnings

import numpy as np
from PIL import Image

import measures
import texcore
from harness import Arguments, Table, Unavailable, photo_path

REGULAR = "brick_red slabs_rotated tread_plate basket_weave honeycomb herringbone"


def main() -> int:
    arguments = Arguments(__doc__, rounds=None)
    arguments.add_count("--seeds", 1, "average over this many seeds")
    seeds = arguments.parse_args().seeds
    table, rows = Table("Tiles from whole photos"), []
    try:
        folder = photo_path("brick_red").parent
    except Unavailable as reason:
        table.skip("every figure", reason)
        return 0
    warnings.simplefilter("ignore", UserWarning)
    for path in sorted(folder.iterdir()):
        picture = Image.fromarray(texcore.imread(path))
        picture.thumbnail((1200, 1200), Image.Resampling.LANCZOS)
        photo = np.asarray(picture)
        for seed in range(1, seeds + 1):
            tile = texcore.tile(photo, rng=seed).image
            regularity = measures.regularity(tile) if path.stem in REGULAR.split() else np.nan
            scores = (
                measures.blotch(tile),
                measures.grain(photo, tile),
                measures.stamping(tile),
            )
            rows.append([*scores, regularity, tile.size / photo.size])
    blotch, grain, stamping, regularity, area = np.nanmean(rows, axis=0)
    table.row("blotch", blotch, "", at_most=2.5)
    table.row("regularity, the six regular photos", regularity, "", at_least=0.6)
    table.row("grain", grain, "", at_least=0.93, at_most=1.1)
    table.row("stamping", stamping, "", at_most=0.15)
    table.row("the tile's area over the photo's", area, "", at_least=0.7)
    return int(table.missed > 0)


if __name__ == "__main__":
    sys.exit(main())
