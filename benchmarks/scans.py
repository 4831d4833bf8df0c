"""Seamless scanned materials, from any folder that has one subfolder for each."""

from __future__ import annotations

import csv
import os
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image as Picture

from harness import Arguments, Image, Unavailable

SIDE = 384
_WORDS = {
    "color": ("color", "colour", "diff", "albedo"),
    "height": ("height", "disp"),
    "normal": ("normalgl", "nor_gl", "normal."),
    "roughness": ("rough",),
}
_JOINTED = "brick", "paving", "roof", "tile"


class Scan(NamedTuple):
    name: str
    maps: dict[str, Image]  # at most SIDE pixels a side, in 8 bits
    has_joints: bool

    def rng(self) -> np.random.Generator:
        return np.random.default_rng(zlib.adler32(self.name.encode()))


def add_scans(arguments: Arguments, split: str) -> None:
    default = Path(data, "scans") if (data := os.environ.get("TEXCORE_DATA")) else None
    arguments.add_argument(
        "--scans", type=Path, default=default, help="default: TEXCORE_DATA/scans"
    )
    arguments.add_argument("--split", default=split, help="if the folder has an index.csv")


def scans_in(folder: Path | None, split: str) -> Iterator[Scan]:
    """An index.csv with the columns name, kind and split is followed, if there is one."""
    if folder is None or not folder.is_dir():
        raise Unavailable("give --scans a folder of materials, or set TEXCORE_DATA")
    kinds = {path.name: path.name for path in sorted(folder.iterdir()) if path.is_dir()}
    if (index := folder / "index.csv").exists():
        rows = csv.DictReader(index.read_text(encoding="utf-8").splitlines())
        kinds = {row["name"]: row["kind"] for row in rows if row["split"] == split}
    for name, kind in kinds.items():
        maps = {
            role: _reduced(path, role)
            for path in sorted((folder / name).iterdir())
            for role, words in _WORDS.items()
            if any(word in path.name.lower() for word in words)
        }
        if "color" in maps:
            yield Scan(name, maps, any(word in kind.lower() for word in _JOINTED))


def _reduced(path: Path, role: str) -> Image:
    with Picture.open(path) as file:
        picture = (
            Picture.fromarray(np.uint8(np.asarray(file) >> 8)) if file.mode == "I;16" else file
        )
        picture = picture.convert("RGB" if role in ("color", "normal") else "L")
    picture.thumbnail((SIDE, SIDE), Picture.Resampling.LANCZOS)
    return np.asarray(picture)
