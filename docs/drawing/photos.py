"""The pictures of tiles, materials and floors."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFilter
from sheets import Row, fitted, repeated, sheet
from sources import game_texture, moss, paving_photo, photographed

import texcore
from texcore.files.samples import sample
from texcore.runtime.types import Array

sys.path.append(str(Path(__file__).parents[2] / "benchmarks"))
from floors import hex_tiled


@cache
def paving() -> texcore.Material:
    return texcore.Material.from_photo(paving_photo(), rng=1)


def maps_of(material: texcore.Material, width: int) -> dict[str, Array]:
    return {
        role.replace("color", "colour").capitalize(): fitted(
            np.uint8(image >> 8 * (image.itemsize - 1)), width
        )
        for role, image in material.maps.items()
    }


def rendered(floor: texcore.Floor) -> Array:
    blender = shutil.which("blender")
    if blender is None:
        raise SystemExit("Blender is missing. Install the Debian package blender.")
    script = Path(__file__).with_name("blender_scene.py")
    with tempfile.TemporaryDirectory() as folder:
        floor.save(folder)
        command = [blender, "-b", "--python-exit-code", "1", "-P", str(script), "--", folder]
        environment = {"PATH": os.defpath, "HOME": folder}
        subprocess.run(command, env=environment, stdout=subprocess.DEVNULL, check=True)
        return texcore.imread(Path(folder, "render.png"))[..., :3]


def overview() -> list[Row]:
    grass = texcore.Material.from_photo(game_texture("grass2.jpg"), exposure=-0.7, rng=1)
    rows, cols = np.indices((512, 512)) / 512
    off_the_path = np.abs(cols - 0.5 - 0.04 * np.sin(6 * np.pi * rows))
    mask = np.clip((off_the_path - 0.055) / 0.04, 0, 1)
    floor = texcore.detile(paving(), second=grass, mask=mask, rng=1)
    steps = sheet(
        {"1. A photo (simulated)": fitted(paving_photo(), 300)},
        {"2. Its seamless tile": fitted(paving().maps["color"], 300)[:300]},
    )
    label = "3. Its floor, with grass as a second material, rendered in Blender"
    return [[np.asarray(steps), np.asarray(sheet({label: rendered(floor)}))]]


def first_maps() -> list[Row]:
    return [maps_of(texcore.Material.from_photo(sample("brick"), rng=1), 200)]


def photos() -> list[Row]:
    originals = {
        "Stones, tilted and unevenly lit": photographed(game_texture("rockwall.jpg")),
        "Pebbles, tilted and unevenly lit": photographed(
            game_texture("stktex_generic_gravelA.png")
        ),
        "Moss, with one orange shoot": fitted(moss()[:, 800:2400], 1024),
    }
    tiles = [texcore.tile(original, rng=1).image for original in originals.values()]
    return [
        {title: fitted(image, 330) for title, image in originals.items()},
        {
            f"{title.partition(',')[0]}: the tile, two by two": repeated(tile, 2, 330)
            for title, tile in zip(originals, tiles, strict=True)
        },
    ]


def remedies() -> list[Row]:
    pebbles = game_texture("stktex_generic_gravelA.png")
    drawing = Image.new("L", (1024, 1024))
    ImageDraw.Draw(drawing).polygon([(1024, 0), (1024, 1024), (420, 1024), (760, 0)], 255)
    shadow = np.asarray(drawing.filter(ImageFilter.GaussianBlur(3)))[..., None] / 255
    photo = np.uint8(pebbles * (1 - shadow * (0.62, 0.56, 0.42)))
    is_lit = np.asarray(drawing.filter(ImageFilter.GaussianBlur(12))) == 0
    row = {"A photo with a hard shadow": fitted(photo, 330)}
    tried = {
        "Its tile takes the shadow's colour": None,
        "With a --sample-mask of the lit part": is_lit,
    }
    for label, mask in tried.items():
        tile = texcore.tile(photo, sample_mask=mask, rng=1).image
        row[label] = fitted(np.tile(tile, (3, 3, 1))[:1024, :1024], 330)
    return [row]


def elements() -> list[Row]:
    wall = game_texture("rockwall.jpg")
    ids = texcore.find_elements(wall)
    colours = np.random.default_rng(1).integers(70, 256, (ids.max() + 1, 3), np.uint8)
    colours[0] = 0
    return [{"A wall": fitted(wall, 360), "Its elements": fitted(colours[ids], 360)}]


def estimated_maps() -> list[Row]:
    return [maps_of(paving(), 200)]


def floors() -> list[Row]:
    wall = game_texture("stk_generic_brickA.png")
    floor = texcore.detile(wall, rng=1)

    def views(side: int, tiles: int, height: int) -> list[Array]:
        tile, shape = fitted(wall, side), (tiles * side,) * 2
        detiled = floor.render(shape, window=(0, 0, tiles, tiles))
        pictures = np.tile(tile, (tiles, tiles, 1)), hex_tiled(tile, shape), detiled
        return [fitted(picture, 400)[:height] for picture in pictures]

    labels = "A material, repeated", "Hex tiling, which blends the joints away", "texcore detile"
    return [dict(zip(labels, views(160, 5, 280), strict=True)), views(512, 1, 180)]


def mixed() -> list[Row]:
    first, second = (
        texcore.Material.from_color(game_texture(name))
        for name in ("stk_generic_dirtGrassA.png", "stktex_generic_cobbleStoneA.png")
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


def materials() -> list[Row]:
    files = {"color": "stktex_generic_cobbleStoneA", "normal": "stktex_generic_cobbleStoneA_Normal"}
    given = texcore.Material(
        {role: fitted(game_texture(f"{name}.png"), 512) for role, name in files.items()}
    )
    grown = maps_of(given.tile((1024, 1024), rng=1), 340)
    return [maps_of(given, 170) | {f"{role}, grown": image for role, image in grown.items()}]


PICTURES = (
    *(overview, first_maps, photos, remedies, elements),
    *(estimated_maps, floors, mixed, materials),
)
