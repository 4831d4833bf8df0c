"""The pictures from which the element network learns: scans and simulated walls, photographed."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import ndimage

import walls
from harness import Image
from scans import SIDE, Scan, height_from, unit_normals
from texcore.elements.inputs import input_planes
from texcore.imageops.blurs import gaussian_blur, wide_blur
from texcore.imageops.resampling import resampled, stretched

CROP = 128
# Scans that may hold stones or boards although their kind does not say so.
_UNSURE = re.compile(
    "rocks|gravel|stone|floor|siding|plank|deck|plate|walkway|corrugated|cladding|ceramic|lava|"
    "climbing|rocky|leaves|peeling",
    re.IGNORECASE,
)
# The heights of these scans give false joints, such as the channels of a roof, or miss true ones.
_FALSE_JOINTS = re.compile("roof_|RoofingTiles01|Tiles050|castle_wall")
_LEFT_OUT = ("Bricks059",)  # it has the layout of a validation scan
_WALL_WEIGHTS = {"patterned": 2, "planks": 2, "bricks": 1.5, "flagstones": 1.5, "heap": 1.5}


class Example(NamedTuple):
    layers: Image  # (H, W, 5): colour, height, and distance from the joints
    kind: str  # "jointed", "plain", or "unsure" if only its height is known
    is_scan: bool


def joints_of(height: Image) -> Image:
    """Where a scan's height lies well under its closing, in one connected network."""
    height = ndimage.gaussian_filter(height, 0.6, mode="wrap")
    depth = ndimage.grey_closing(height, 13, mode="wrap") - height
    nearby = ndimage.maximum_filter(depth, 9, mode="wrap")
    mask = (depth > 0.45 * nearby) & (depth > 0.22 * np.quantile(depth, 0.93))
    labels, _ = ndimage.label(mask, np.ones((3, 3)))
    return mask & (np.bincount(labels.ravel())[labels] > 60)


def encloses_elements(joints: Image) -> bool:
    """Whether the joints part the scan into many solid pieces, none of which is most of it."""
    solid = ndimage.binary_opening(~joints, iterations=2)
    areas = np.bincount(ndimage.label(solid)[0][solid])
    return bool(solid.mean() > 0.5 and areas.max() < 0.15 * solid.size)


def _example(
    colour: Image, height: Image, joints: Image | None, kind: str, is_scan: bool
) -> Example:
    distance = np.full(height.shape, 30.0)
    if joints is not None:
        distance = (
            walls.depth_inside(~joints) - walls.depth_inside(joints) - np.where(joints, -0.5, 0.5)
        )
    return Example(np.dstack([colour, height, distance]).astype(np.float32), kind, is_scan)


def from_scans(scans: Iterable[Scan]) -> list[Example]:
    examples = []
    for scan in scans:
        if "normal" not in scan.maps or scan.name in _LEFT_OUT:
            continue
        height, joints, kind = height_from(unit_normals(scan)), None, "plain"
        if scan.has_joints or _UNSURE.search(scan.name):
            joints = joints_of(height)
            is_sure = scan.has_joints and not _FALSE_JOINTS.search(scan.name)
            kind = "jointed" if is_sure and encloses_elements(joints) else "unsure"
        examples.append(_example(scan.maps["color"] / 255, height, joints, kind, True))
    return examples


def stuffs_of(scans: list[Example]) -> list[walls.Stuff]:
    stuffs = [
        walls.Stuff(each.layers[..., :3] + 0.02, each.layers[..., 3])
        for each in scans
        if each.kind == "plain" and each.layers.shape[:2] == (SIDE, SIDE)
    ]
    return [s._replace(height=s.height - wide_blur(s.height, 10, True)) for s in stuffs]


def simulated(scans: list[Example], count: int, rng: Generator) -> list[Example]:
    """Walls of the scans' plain surfaces. One in eight is a plain board or a print instead."""
    stuffs = stuffs_of(scans)
    weights = np.array([_WALL_WEIGHTS.get(kind, 1) for kind in walls.LAYOUTS])
    examples = []
    for number, kind in enumerate(
        rng.choice(list(walls.LAYOUTS), count, p=weights / weights.sum())
    ):
        if number % 24 == 0:
            colour = walls.motifs(rng, int(rng.integers(2, 8)), 1)
            examples.append(_example(colour, 0.1 * walls.noise(rng, 1), None, "plain", False))
        elif number % 8 == 0:
            streaks = walls.wood(rng)
            colour = (0.6, 0.42, 0.28) * np.exp(rng.uniform(0.04, 0.25) * streaks)[..., None]
            examples.append(_example(colour, 0.2 * streaks, None, "plain", False))
        else:
            made = walls.wall(
                kind, stuffs, rng, is_painted=kind != "patterned" and rng.random() < 0.18
            )
            examples.append(_example(made.colour, made.height, made.ids == 0, "jointed", False))
    return examples


def _lit(colour: Image, height: Image, rng: Generator) -> Image:
    """Under a sky and a sun, which is most often above the picture."""
    down, across = np.gradient(height)
    up = 1 / np.sqrt(1 + down**2 + across**2)
    hollow = sum(np.clip(1.5 * (gaussian_blur(height, r) - height) / r, 0, 1) for r in (1.5, 4, 10))
    light = (1 - hollow / 3.05) ** rng.uniform(0.6, 2.5) * (1 + up) / 2
    if rng.random() < 0.65:
        azimuth = rng.uniform(-0.9, 0.9) if rng.random() < 0.8 else rng.uniform(-np.pi, np.pi)
        rise, right, top = np.tan(rng.uniform(0.45, 1.2)), np.sin(azimuth), np.cos(azimuth)
        sun = np.maximum(up * (rise - across * right + down * top), 0) / rise
        for reach in 2, 4, 7:
            blocker = np.roll(height, (round(reach * top), -round(reach * right)), (0, 1))
            sun *= 1 - np.clip(blocker - height - reach * rise, 0, 1)
        light += rng.uniform(0.2, 0.85) * (sun - light)
    return colour * (light / light.mean()) ** (1 / 2.2)


def photographed(example: Example, rng: Generator) -> tuple[Image, Image]:
    """The network's input for a random view, and its joints and height."""
    zoom = np.exp(rng.uniform(-0.5, 0.95 if example.is_scan else 0.65))
    angle = rng.integers(4) * np.pi / 2 + rng.choice([0.03, 0.03, 1]) * rng.normal()
    cosine, sine = np.cos(angle), np.sin(angle)
    matrix = np.array([[cosine, sine], [-sine, cosine]]) * np.exp(rng.normal(0, 0.1, 2)) / zoom
    matrix *= 1, rng.choice([-1, 1])
    margin, corner = 8, rng.uniform(0, SIDE, 2)
    side = CROP + 2 * margin
    view = resampled(
        example.layers, lambda at: at @ matrix + corner, (side, side), wraps=True, step=side
    )
    planes = np.moveaxis(view, 2, 0)
    colour, height = planes[:3].clip(0), planes[3] * zoom * rng.lognormal(0, 0.25)
    form = rng.random()
    if form < 0.12:  # a height map, which the network must read too
        level = height - wide_blur(height, 30)
        colour = (0.5 + level / (6 * level.std() + 0.1))[None].clip(0, 1)
    else:
        if form > (0.32 if example.is_scan else 0.14):
            colour = _lit(colour, height, rng)
        gains = np.exp(rng.normal(0, 0.2) + rng.normal(0, 0.06, (3, 1, 1)))
        shade = stretched(
            gaussian_blur(rng.normal(size=(1, 18, 18)), rng.uniform(0.7, 1.6)), (side, side)
        )
        shade *= rng.uniform(0, 0.12) / shade.std()
        colour = (colour * gains * np.exp(shade)).clip(0, 1) ** rng.lognormal(0, 0.2)
        if rng.random() < 0.12:
            colour = colour.mean(axis=0, keepdims=True)
        elif rng.random() < 0.2:
            colour = colour[rng.permutation(3)]
    colour = gaussian_blur(colour, rng.choice([0.2, 0.2, 0.5, 0.9]))
    colour += rng.uniform(0, 0.012) * rng.standard_normal(colour.shape[1:], np.float32)
    inner = np.s_[:, margin:-margin, margin:-margin]
    truth = np.array([planes[4] * zoom < 0.45, height - wide_blur(height, 10)], np.float32)
    return input_planes(colour, False)[inner], truth[inner]
