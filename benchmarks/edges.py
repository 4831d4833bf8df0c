"""How the test of edges judges scans that tile, and crops of them that do not."""

from __future__ import annotations

import sys

import numpy as np

from harness import Arguments, Unavailable
from scans import add_scans, scans_in
from texcore.imageops.edges import Edge, edges_of


def main() -> int:
    parser = Arguments(__doc__, rounds=None)
    add_scans(parser, "validation")
    args = parser.parse_args()
    verdicts: dict[str, list[Edge]] = {"scans": [], "rolled scans": [], "crops": []}
    try:
        for scan in scans_in(args.scans, args.split):
            colour, rng = scan.maps["color"], scan.rng()
            height, width = (rng.uniform(0.6, 0.9, 2) * colour.shape[:2]).astype(int)
            rolled = np.roll(colour, rng.integers(0, 99, 2), (0, 1))
            for name, image in zip(
                verdicts, (colour, rolled, rolled[:height, :width]), strict=True
            ):
                verdicts[name].append(min(edges_of(image)))
    except Unavailable as reason:
        parser.error(str(reason))
    for name, found in verdicts.items():
        print(f"{name}:", *(f"{e.name.lower()} {found.count(e) / len(found):.0%}" for e in Edge))
    return 0


if __name__ == "__main__":
    sys.exit(main())
