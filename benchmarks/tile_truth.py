"""What `tile` does to made-up photos of scanned surfaces, whose right answers are known.

Each scan is photographed head-on, under a lamp, with a pebble of paint on it, and at an angle.
"""

from __future__ import annotations

import sys
import warnings
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy import ndimage
from skimage.color import rgb2lab

import texcore
from harness import Arguments, Image, Table, Unavailable
from scans import Scan, add_scans, scans_in

SHAPE = 280, 350
GAMMA = 2.2
TARGETS = {
    "colour error, even light": {"at_most": 0.8},
    "colour error, uneven light": {"at_most": 1.9},
    "clean surface removed, %": {"at_most": 1.5},
    "litter left, %": {"at_most": 10},
    "distortion, head-on, %": {"at_most": 0.7},
    "distortion, oblique, %": {"at_most": 5},
    "mismatch at cuts": {},
    "area kept": {"at_least": 0.8},
}
# Each pixel's place from the photo's centre, as across + i * down, in half widths.
PLACES = np.add.outer(1j * (np.arange(SHAPE[0]) - SHAPE[0] / 2), np.arange(SHAPE[1]) - SHAPE[1] / 2)
PLACES /= SHAPE[1] / 2


def random_slope(rng: np.random.Generator, least: float, most: float) -> Image:
    return rng.uniform(least, most) * (PLACES * np.exp(2j * np.pi * rng.random())).real


def camera(side: int, depth: Image | float) -> Image:
    """The (2, H, W) position on the scan that each pixel sees."""
    seen = PLACES / depth
    span = max(np.ptp(seen.real), np.ptp(seen.imag))
    seen = seen * min(SHAPE[1] / 2, 0.98 * side / span)
    return np.array([seen.imag, seen.real])


def photo_of(image: Image, at: Image) -> Image:
    planes = np.atleast_3d(image).transpose(2, 0, 1)
    values = [ndimage.map_coordinates(plane, at, float, mode="grid-wrap") for plane in planes]
    return np.dstack(values).clip(0, 255).round().astype(np.uint8)


def under_a_lamp(photo: Image, rng: np.random.Generator) -> Image:
    lamp = complex(*rng.uniform(-0.4, 0.4, 2))
    stops = random_slope(rng, 0.15, 0.6) - rng.uniform(0.1, 0.7) * np.abs(PLACES) ** 2
    stops += rng.choice([0, 1]) * rng.uniform(0.5, 1.3) * np.exp(-3 * np.abs(PLACES - lamp) ** 2)
    colour = np.array([1, 0, -1]) * rng.uniform(0, 0.15) + 1
    exposed = photo * 2 ** ((stops - stops.mean())[..., None] * colour / GAMMA)
    return np.uint8(np.rint(exposed * min(255 / np.percentile(exposed, 99.5), 1)).clip(0, 255))


def colour_error(image: Image, truth: Image) -> float:
    """In CIELAB, at a glance and but for exposure and white balance."""
    ours, true = (
        ndimage.gaussian_filter((x / 255) ** GAMMA, 3, axes=(0, 1)) for x in (image, truth)
    )
    balanced = ours / ours.mean(axis=(0, 1)) * true.mean(axis=(0, 1))
    first, second = (rgb2lab(x.clip(0, 1) ** (1 / GAMMA)) for x in (balanced, true))
    return float(np.sqrt(3 * np.mean((first - second) ** 2)))


def distortion(photo: Image, at: Image) -> float:
    """By how much the surface's scale and shape still vary, in percent."""
    prepared = texcore.prepare(photo, clean=0)
    flat = prepared.apply(np.float32(at.transpose(1, 2, 0)))
    own = ndimage.binary_erosion(prepared.sample_mask, iterations=8, border_value=1)
    grid = np.where(own[..., None], flat, np.nan)[8::16, 8::16]
    jacobians = np.stack(np.gradient(grid, axis=(0, 1)), axis=-1).reshape(-1, 2, 2)
    jacobians = jacobians[~np.isnan(jacobians).any(axis=(1, 2))]
    strains = jacobians @ np.linalg.inv(jacobians.mean(axis=0)) - np.eye(2)
    return float(100 * np.sqrt(np.sum(strains**2, axis=(1, 2)).mean() / 2))


def mismatch(tile: texcore.Tile, height: Image) -> float:
    """The step in the true height across the cuts, over that between two pixels at random."""
    height = ndimage.gaussian_filter(height * 1.0, 1)
    shown, source = tile.apply(height, blend=False), tile.source
    steps = np.concatenate(
        [
            np.abs(shown - np.roll(shown, 1, axis))[
                np.abs(source - np.roll(source, 1, axis)).max(2) > 4
            ]
            for axis in (0, 1)
        ]
    )
    pairs = np.random.default_rng(0).choice(height.ravel(), (2, 50_000))
    return float(steps.mean() / np.abs(pairs[0] - pairs[1]).mean())


def figures(scan: Scan) -> Iterator[tuple[str, float]]:
    rng, colour = scan.rng(), scan.maps["color"]
    side = min(colour.shape[:2])
    head_on = np.rint(camera(side, 1)) if side > SHAPE[1] else camera(side, 1)
    photo = photo_of(colour, head_on)
    tile = texcore.tile(photo, rng=0)
    yield "colour error, even light", colour_error(tile.image, tile.apply(photo))
    yield "clean surface removed, %", 100 * tile.findings.blemishes().mean()
    yield "area kept", tile.image.size / photo.size
    if "height" in scan.maps and np.ptp(scan.maps["height"]):
        yield "mismatch at cuts", mismatch(tile, photo_of(scan.maps["height"], head_on)[..., 0])
    tile = texcore.tile(under_a_lamp(photo, rng), rng=0)
    yield "colour error, uneven light", colour_error(tile.image, tile.apply(photo))
    yield "distortion, head-on, %", distortion(photo, head_on)
    if scan.has_joints:
        oblique = camera(side, 1 + random_slope(rng, 0.1, 0.25))
        yield "distortion, oblique, %", distortion(photo_of(colour, oblique), oblique)
    litter = np.abs(PLACES - complex(*rng.uniform(-0.4, 0.4, 2))) < rng.uniform(0.08, 0.18)
    paints = rng.integers(256, size=(1, 4, 3), dtype=np.uint8)
    paint = paints[
        0, np.linalg.norm(rgb2lab(paints) - rgb2lab(photo).mean((0, 1)), axis=2).argmax()
    ]
    tile = texcore.tile(np.where(litter[..., None], paint, photo), rng=0)
    yield "litter left, %", 100 * tile.apply(litter).sum() / litter.sum()


def main() -> int:
    arguments = Arguments(__doc__, rounds=None)
    add_scans(arguments, "validation")
    args, table, values = (
        arguments.parse_args(),
        Table("Tiles of known surfaces"),
        defaultdict(list),
    )
    warnings.simplefilter("ignore", UserWarning)
    try:
        for scan in scans_in(args.scans, args.split):
            for name, value in figures(scan):
                values[name].append(value)
    except Unavailable as reason:
        table.skip("every figure", reason)
    for name, target in TARGETS.items():
        if values[name]:
            table.row(name, float(np.mean(values[name])), "", **target)
    return int(table.missed > 0)


if __name__ == "__main__":
    sys.exit(main())
