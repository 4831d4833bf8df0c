"""Heights made from normals, and normals made from heights, against the scanned ones.

python benchmarks/completing.py
"""

from __future__ import annotations

import sys
import warnings

import numpy as np
from scipy import ndimage

import texcore
from harness import Arguments, Image, Table, Unavailable
from scans import Scan, add_scans, scans_in

TARGET = 0.85


def correlation(made: Image, scanned: Image) -> float:
    """Between blurs of 1/256 and 1/32 of the width."""
    bands = []
    for plane in made.astype(float), scanned.astype(float):
        fine, coarse = (
            ndimage.gaussian_filter(plane, plane.shape[1] / parts, mode="wrap")
            for parts in (256, 32)
        )
        bands.append((fine - coarse).ravel())
    return float(np.corrcoef(bands)[0, 1])


def scores_of(scan: Scan) -> tuple[float, float]:
    maps = texcore.Material(scan.maps).resized().maps

    def made(role: str, source: str) -> Image:
        return texcore.Material({source: maps[source]}).completed().maps[role]

    normal = made("normal", "height")
    slopes = [correlation(normal[..., axis], maps["normal"][..., axis]) for axis in (0, 1)]
    return correlation(made("height", "normal"), maps["height"]), float(np.mean(slopes))


def main() -> int:
    parser = Arguments(__doc__, rounds=None)
    add_scans(parser, "validation")
    args = parser.parse_args()
    table = Table("Maps made from one another")
    warnings.simplefilter("ignore")
    try:
        scans = scans_in(args.scans, args.split)
        scores = [scores_of(scan) for scan in scans if {"height", "normal"} <= scan.maps.keys()]
    except Unavailable as reason:
        table.skip("scans", reason)
        return 0
    table.row("scans", len(scores), "")
    for name, values in zip(("heights", "normals"), np.transpose(scores), strict=True):
        table.row(f"{name}, median correlation", np.median(values), "", at_least=TARGET)
        table.row("  mean", values.mean(), "", at_least=TARGET)
        table.row("  below the target", 100 * np.mean(values < TARGET), "%")
    return int(table.missed > 0)


if __name__ == "__main__":
    sys.exit(main())
