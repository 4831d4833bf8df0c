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
from scipy import ndimage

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


def unit_normals(scan: Scan) -> Image:
    vectors = scan.maps["normal"] / np.float32(127.5) - 1
    return vectors / np.linalg.norm(vectors, axis=2, keepdims=True)


def photos_of(scan: Scan) -> dict[str, Image]:
    """The colour map, and simulated photos of the scan under a sun and under an overcast sky."""
    rng, normals = scan.rng(), unit_normals(scan)
    height = height_from(normals)
    rises = [(ndimage.gaussian_filter(height, r, mode="wrap") - height) / r for r in (1.5, 4, 10)]
    sky = (1 - np.clip(1.5 * np.array(rises), 0, 1).mean(axis=0)) ** rng.uniform(0.6, 1.6)
    sky = (sky * (1 + normals[..., 2]) / 2)[..., None]
    azimuth, elevation = rng.uniform(-0.8, 0.8), rng.uniform(0.5, 1.2)
    right, up = np.sin(azimuth), np.cos(azimuth)
    sun = np.maximum(normals @ [right, up, np.tan(elevation)], 0) / np.tan(elevation)
    for reach in 2, 5:
        blocker = np.roll(height, (round(reach * up), -round(reach * right)), (0, 1))
        sun *= 1 - np.clip(blocker - height - reach * np.tan(elevation), 0, 1)
    blue, share = 1 + rng.uniform(0, 0.2) * np.array([-0.7, 0, 1]), rng.uniform(0.3, 0.8)
    lights = {"sun": share * sun[..., None] + (1 - share) * sky * blue, "overcast": sky}
    photos = {"colour map": scan.maps["color"]}
    for name, light in lights.items():
        seen = (scan.maps["color"] / 255) ** 2.2 * light * rng.lognormal(0, 0.3) / light.mean()
        seen = ndimage.gaussian_filter(seen, rng.uniform(0, 0.8), mode="wrap", axes=(0, 1))
        values = 255 * seen ** (1 / 2.2) + rng.normal(0, rng.uniform(0, 3), seen.shape)
        photos[name] = np.rint(values.clip(0, 255)).astype(np.uint8)
    return photos


def height_from(normals: Image) -> Image:
    """In pixels, by Frankot and Chellappa's integration of the slopes."""
    slopes = normals[..., :2] / np.maximum(normals[..., 2:], 0.3)
    down, across = np.meshgrid(*map(np.fft.fftfreq, normals.shape[:2]), indexing="ij")
    waves = down * np.fft.fft2(slopes[..., 1]) - across * np.fft.fft2(slopes[..., 0])
    return np.fft.ifft2(waves / (2j * np.pi * (down**2 + across**2 + 3e-5))).real
