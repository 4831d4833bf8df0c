"""Draws the manual's pictures that are made from the photos and materials in TEXCORE_DATA."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageDraw
from sheets import Row, data, draw, fitted, photo, repeated

import texcore
from texcore.pixels.label_images import label_picture
from texcore.runtime.types import Array

sys.path.append(str(Path(__file__).parents[2] / "benchmarks"))
from floors import hex_tiled

FIRST = "stone_wall"  # the photo of the README and of the first steps


@cache
def first_material() -> texcore.Material:
    return texcore.Material.from_photo(photo(FIRST), rng=1)


def corners_of(material: texcore.Material, part: int, width: int) -> dict[str, Array]:
    """The same corner of each map, whose side is one `part` of the tile's."""
    side = min(material.maps["color"].shape[:2]) // part
    return {
        role.replace("color", "colour").capitalize(): fitted(
            np.uint8(image[:side, :side] >> 8 * (image.itemsize - 1)), width
        )
        for role, image in material.maps.items()
    }


def overview() -> list[Row]:
    material = first_material()
    return [
        {
            "The photo": fitted(photo(FIRST), 420),
            "Its tile, three by three": repeated(material.maps["color"], 3, 420),
            "Its material, lit, two by two": fitted(material.preview(), 420),
        }
    ]


def first_photo() -> list[Row]:
    names = {
        "Best: flat on, with many stones": FIRST,
        "Fine: uneven light": "wood_vignette",
        "Fine: something in the way": "gravel_creek_scalebar",
    }
    return [{label: fitted(photo(name), 360)[:240] for label, name in names.items()}]


def first_maps() -> list[Row]:
    return [corners_of(first_material(), 2, 212)]


def first_render() -> list[Row]:
    """This needs Blender."""
    script = Path(__file__).with_name("blender_scene.py")
    with tempfile.TemporaryDirectory() as folder:
        first_material().save(Path(folder, "wall.glb"))
        command = [shutil.which("blender") or "blender", "-b", "-P", script, "--", folder]
        subprocess.run(command, env={"PATH": os.defpath, "HOME": folder}, check=True)
        render = texcore.imread(Path(folder, "render.png"))[..., :3]
    return [{"The .glb file in Blender, four copies side by side": render}]


def photos() -> list[Row]:
    names = "wood_vignette", "gravel_creek_scalebar", "pebbles_one_big"
    originals = [photo(name) for name in names]
    tiles = [texcore.tile(original, rng=1).image for original in originals]
    titles = "Wood, with a vignette", "Gravel, with a ruler", "Pebbles, with a boulder"
    return [
        {title: fitted(image, 330) for title, image in zip(titles, originals, strict=True)},
        {
            f"{title.partition(',')[0]}: its tile, three by three": repeated(tile, 3, 330)
            for title, tile in zip(titles, tiles, strict=True)
        },
    ]


def boxes(name: str, *parts: tuple[float, float, float, float]) -> Array:
    """A mask of the photo. Each part is its top, bottom, left and right, as shares of its size."""
    mask = np.zeros(photo(name).shape[:2], bool)
    for part in parts:
        top, bottom, left, right = np.int64(np.multiply(part, np.repeat(mask.shape, 2)))
        mask[top:bottom, left:right] = True
    return mask


def remedy(name: str, fault: str, flag: str, **options: Any) -> Row:
    """The photo, and its tile without and with the options, each at the photo's own scale."""
    original = photo(name)
    row = {"The photo": fitted(original, 340)[:260]}
    for label, given in (fault, {}), (f"With {flag}", options):
        tile = texcore.tile(original, rng=1, **given).image
        small = fitted(tile, round(170 * tile.shape[1] / original.shape[1]))
        row[label] = np.tile(small, (9, 9, 1))[: len(row["The photo"]), :340]
    return row


def remedies() -> list[Row]:
    shade = (150, 720), (150, 1400), (2000, 1400), (2000, 720)
    stripe = boxes("floor_tiles_shadow", (0, 1, 0.6, 0.76), (0.1, 0.3, 0.5, 0.6))
    stones = (0.16, 0.7, 0.23, 0.6), (0.42, 0.84, 0.16, 0.34), (0.48, 0.72, 0.56, 0.72)
    blurred = boxes("pebbles_one_big", (0, 0.2, 0, 1), (0.76, 1, 0.85, 1), *stones)
    inlay = boxes("slabs_rotated", (0.33, 0.58, 0.07, 0.31))
    return [
        remedy(
            "pavers_hard_shadow", "A hard shadow stays", "--corners round the shade", corners=shade
        ),
        remedy("floor_tiles_shadow", "A stripe repeats", "--sample-mask", sample_mask=~stripe),
        remedy(
            "pebbles_one_big",
            "Sharp parts meet blurred ones",
            "--sample-mask",
            sample_mask=~blurred,
        ),
        remedy("slabs_rotated", "An inlay is left out", "--keep-mask", keep_mask=inlay),
        remedy(FIRST, "One stone catches the eye", "--redo", redo=[(0.26, 0.7, 0.05)]),
    ]


def controls() -> list[Row]:
    tile = texcore.tile(photo("setts_dark"), rng=1).image
    tried = {
        "Too dark": {},
        "--exposure 2.5": {"exposure": 2.5},
        "and --relief 3": {"exposure": 2.5, "relief": 3},
        "and --invert": {"exposure": 2.5, "relief": 3, "invert": True},
    }
    return [
        {
            label: texcore.Material.from_color(tile, **options).preview()[:255, :255]
            for label, options in tried.items()
        }
    ]


def floors() -> list[Row]:
    wall = texcore.Material.read(data("material/red_bricks_04"))
    floor = texcore.detile(wall, rng=1)

    def views(side: int, tiles: int, part: tuple[slice, slice]) -> list[Array]:
        tile, shape = fitted(wall.maps["color"], side), (tiles * side,) * 2
        detiled = floor.render(shape, window=(0, 0, tiles, tiles))
        pictures = np.tile(tile, (tiles, tiles, 1)), hex_tiled(tile, shape), detiled
        return [fitted(picture[part], 420) for picture in pictures]

    labels = "A material, repeated", "Hex tiling, which blends the joints away", "texcore detile"
    far, near = views(256, 4, np.s_[:560, :]), views(1024, 1, np.s_[300:530, 300:720])
    return [dict(zip(labels, far, strict=True)), near]


def mixed() -> list[Row]:
    first, second = (
        texcore.Material.read(data(f"material/{name}")) for name in ("Ground037", "Bricks075B")
    )
    rows, cols = np.indices((1024, 1024)) / 1024
    mask = np.clip(2.2 - 7 * np.abs(cols - 0.5 - 0.15 * np.sin(2 * np.pi * rows)), 0, 1)
    return [
        {
            "First material": fitted(first.maps["color"], 220),
            "Second material": fitted(second.maps["color"], 220),
            "Mask": fitted(np.uint8(255 * mask), 220),
            "texcore mix": fitted(first.mix(second, mask, rng=1).maps["color"], 380),
        }
    ]


def estimated_maps() -> list[Row]:
    bricks = data("material/red_bricks_04/red_bricks_04_diff_2k.jpg")
    first, second = (
        texcore.Material.from_photo(each, rng=1) for each in (photo("pebbles_grey"), bricks)
    )
    return [corners_of(first, 2, 200), list(corners_of(second, 4, 200).values())]


def materials() -> list[Row]:
    scan = texcore.Material.read(data("material/coast_sand_rocks_02"))
    roles = [role for role in ("color", "normal", "height") if role in scan.maps]
    scan = texcore.Material({role: scan.maps[role] for role in roles})
    given, grown = corners_of(scan, 1, 110), corners_of(scan.tile((2560, 2560), rng=1), 1, 275)
    return [given, {f"{role}, grown": image for role, image in grown.items()}]


def painted_layout() -> list[Row]:
    ground = texcore.Material.read(data("material/coast_sand_rocks_02")).maps["color"]
    exemplar = fitted(ground, 384)
    model = texcore.CompositeModel.fit(exemplar, subtextures=2, rng=1)
    painting = Image.new("L", (512, 512))
    ImageDraw.Draw(painting).text((256, 256), "&", 1, font_size=560, anchor="mm", stroke_width=16)
    layout = label_picture(np.minimum(np.asarray(painting), 1))
    result = model.synthesize(layout=layout, fill="quilt", exemplar=exemplar, rng=1)
    return [
        {
            "Exemplar": fitted(exemplar, 216),
            "Its labels": fitted(model.label_image(), 216),
            "A painting in those colours": fitted(layout, 288),
            "Result": fitted(result.image, 288),
        }
    ]


if __name__ == "__main__":
    first_steps = overview, first_photo, first_maps, first_render
    guides = photos, remedies, estimated_maps, controls, floors, mixed, materials, painted_layout
    draw(__doc__, *first_steps, *guides)
