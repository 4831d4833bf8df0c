"""`texcore demo`."""

from __future__ import annotations

from typing import Any

import numpy as np

import texcore
from texcore.cli.arguments import Arguments, Commands, keywords
from texcore.cli.command_job import CommandJob
from texcore.cli.demo_photo import wall_photo
from texcore.files.samples import sample
from texcore.options.common import Preset, Running, Size
from texcore.runtime.types import Array, Shape

SHAPE = 768, 1024
_REPEATS = 4


def register(commands: Commands) -> None:
    parser = commands.add("demo", run, "demo")
    parser.add_argument("-o", "--output", default="demo.png", help="default: demo.png")
    parser.options(Size("1024x768"), Preset, Running)


def run(args: Arguments) -> None:
    """The picture takes a simulated photo of a wall to a tile, a material and a floor.
    With --preset, it instead shows a photo of gravel quilted by that preset.
    """
    job, options = CommandJob(args), keywords(args)
    shape = options.pop("shape", SHAPE)
    job.reserve(args.output, shape if "preset" in options else (*shape, 3))
    if "preset" in options:
        return job.write_result(texcore.quilt(sample("gravel")[128:384, 128:384], shape, **options))
    photo = wall_photo()
    material = texcore.Material.from_photo(photo, relief=1.5, **options)
    job.write(args.output, _sheet(_stages(photo, material, options), shape))
    job.tell_seed(material.options["rng"])


def _stages(photo: Array, material: texcore.Material, options: dict[str, Any]) -> dict[str, Array]:
    tile = material.maps["color"]
    floor = texcore.detile(material, _REPEATS, **options | {"rng": material.options["rng"]})
    return {
        "1. A simulated photo": photo,
        "2. texcore tile: its tile, repeated": np.tile(tile, (3, 3, 1)),
        "3. texcore material: its relief, lit": material.preview(),
        "4. texcore detile: a floor with no repeat": floor.render(
            (2 * tile.shape[0], 2 * tile.shape[1]), window=(0, 0, 3, 3)
        ),
    }


def _sheet(pictures: dict[str, Array], shape: Shape) -> Array:
    """Four labelled pictures, two by two."""
    from PIL import Image, ImageDraw, ImageOps

    sheet = Image.new("RGB", shape[::-1], "white")
    width, height = ((side + 1) // 2 for side in sheet.size)
    text = max(min(width // 28, height // 10), 1)
    for number, (label, picture) in enumerate(pictures.items()):
        left, top = number % 2 * width, number // 2 * height
        room = max(width - text // 2, 1), max(height - 2 * text, 1)
        panel = ImageOps.fit(Image.fromarray(picture), room, Image.Resampling.LANCZOS)
        sheet.paste(panel, (left + text // 4, top + 7 * text // 4))
        ImageDraw.Draw(sheet).text((left + text // 4, top + text // 4), label, 0, font_size=text)
    return np.asarray(sheet)
