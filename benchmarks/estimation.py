"""Estimated maps: their normals against scanned ones, and the time and memory of a large tile.

python benchmarks/estimation.py [--side 3600]
"""

from __future__ import annotations

import os
import sys
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from PIL import Image as Picture

import texcore
from harness import Arguments, Image, Table, Unavailable, best_times, exemplar, peak_memory
from scans import add_scans, photos_of, scans_in

TARGETS = {"colour map": 0.31, "sun": 0.33, "overcast": 0.36, "roughness": 0.28}


def estimate_maps(color: Image | Picture.Image) -> dict[str, Image]:
    with warnings.catch_warnings(action="ignore"):
        return texcore.Material.from_color(np.asarray(color)).maps


def on_unseen_scans(table: Table, folder: Path | None, split: str) -> None:
    scores: dict[str, list[float]] = {name: [] for name in TARGETS}
    for scan in scans_in(folder, split):
        for name, photo in photos_of(scan).items():
            maps = estimate_maps(photo)
            scores[name].append(correlation(maps["normal"], scan.maps["normal"]))
        if np.ptp(scan.maps.get("roughness", 0)):
            pair = maps["roughness"].ravel(), scan.maps["roughness"].ravel()
            scores["roughness"].append(np.corrcoef(*pair)[0, 1])
    for name, target in TARGETS.items():
        table.row(f"{split}: {name}", np.mean(scores[name]), "", at_least=target)


def picture(folder: Path, words: tuple[str, ...]) -> Picture.Image:
    path = next(p for p in sorted(folder.iterdir()) if any(w in p.name.lower() for w in words))
    return Picture.open(path).convert("RGB")


def correlation(normals: Image, scanned: Image) -> float:
    """Pearson's, as the mean over red and green. A flat estimate scores 0."""
    pairs = ((normals[..., c].ravel(), scanned[..., c].ravel()) for c in (0, 1))
    return float(np.mean([np.corrcoef(a, b)[0, 1] if np.ptp(a) else 0 for a, b in pairs]))


def luminance_normals(color: Picture.Image) -> Image:
    down, across = np.gradient(np.asarray(color.convert("L"), np.float32))
    return np.stack([-across, down], axis=2)


def against_scans(table: Table) -> None:
    if not (data := os.environ.get("TEXCORE_DATA")):
        raise Unavailable("TEXCORE_DATA is not set")
    scores = []
    for folder in sorted(p for p in Path(data, "material").iterdir() if p.is_dir()):
        color = picture(folder, ("color", "diff", "albedo"))
        scanned = np.asarray(picture(folder, ("normalgl", "nor_gl", "normal.")))
        ours = correlation(estimate_maps(color)["normal"], scanned)
        plain = correlation(luminance_normals(color), scanned)
        is_brick = "brick" in folder.name.lower()
        table.row(f"{folder.name}, correlation", ours, "", at_least=0 if is_brick else None)
        table.row("  luminance as height", plain, "")
        scores.append((ours, plain))
    ours, plain = np.mean(scores, axis=0)
    table.row("mean correlation", ours, "", at_least=plain)
    table.row("  luminance as height", plain, "")


def large_tile(side: int) -> Image:
    return np.asarray(Picture.fromarray(exemplar()[0]).resize((side, side)))


def estimate_large(side: int) -> None:
    estimate_maps(large_tile(side))


def cost(table: Table, side: int) -> None:
    seconds = best_times({"": partial(estimate_maps, large_tile(side))}, 2)[""]
    table.row(f"{side}x{side}", seconds, "s")
    table.row("  peak memory", peak_memory(partial(estimate_large, side)) / 1e9, "GB", at_most=1)


def main() -> int:
    parser = Arguments(__doc__, rounds=None)
    parser.add_count("--side", 3600, "of the large tile")
    add_scans(parser, "validation")
    args = parser.parse_args()
    table = Table("Maps estimated from colour")
    for name, part in {
        "unseen scans": partial(on_unseen_scans, folder=args.scans, split=args.split),
        "full-size sets": against_scans,
        "cost": partial(cost, side=args.side),
    }.items():
        try:
            part(table)
        except Unavailable as reason:
            table.skip(name, reason)
    return int(table.missed > 0)


if __name__ == "__main__":
    sys.exit(main())
