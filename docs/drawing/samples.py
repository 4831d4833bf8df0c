"""The pictures of the methods, most of them from scikit-image's sample photos."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from PIL import Image, ImageDraw
from sheets import Row, fitted, repeated
from sources import game_texture, mountains

import texcore
from texcore.files.samples import sample
from texcore.methods import registry
from texcore.pixels.label_images import label_picture, with_boundaries
from texcore.runtime.types import Array

BLUE, ORANGE, YELLOW = (40, 130, 255), (255, 130, 0), (255, 240, 0)


def boxed(image: Array, *boxes: tuple[int, int, int, int, tuple[int, ...]]) -> Array:
    """Each box is a top, a left, a height, a width and a colour."""
    picture = Image.fromarray(image).convert("RGB")
    for top, left, height, width, colour in boxes:
        corners = left, top, left + width - 1, top + height - 1
        ImageDraw.Draw(picture).rectangle(corners, outline=colour, width=2)
    return np.asarray(picture)


def patches() -> list[Row]:
    gravel, side, overlap = fitted(sample("gravel")[:280, :280], 420), 150, 50
    shape, options = (side, 2 * side - overlap), {"patch_size": side, "overlap": overlap, "rng": 3}
    result = texcore.quilt(gravel, shape, preset="paper", **options)
    first, second = result.source[0, 0, 1:], result.source[0, -1, 1:] - (0, side - 1)
    pair = [gravel[top : top + side, left : left + side] for top, left in (first, second)]
    butted = np.hstack([pair[0][:, : side - overlap], pair[1]])
    is_second = (result.source[..., 1:] - np.moveaxis(np.indices(shape), 0, 2) != first).any(axis=2)
    cut = np.dstack([result.image] * 3)
    cut[:, :-2][is_second[:, 2:] != is_second[:, :-2]] = YELLOW
    cut[1:][is_second[1:] != is_second[:-1]] = YELLOW
    both = (0, 0, side, side, BLUE), (0, side - overlap, side, side, ORANGE)
    chosen = boxed(gravel, (*first, side, side, BLUE), (*second, side, side, ORANGE))
    return [
        {
            "1. Two patches of the exemplar": fitted(chosen, 225),
            "2. Their overlap": fitted(boxed(butted, *both), 375),
        },
        {
            "3. The cut, where they differ least": fitted(cut, 300),
            "4. The result": fitted(result.image, 300),
        },
    ]


def grown(method: Callable[..., texcore.Synthesis], exemplar: Array) -> Row:
    results = [method(exemplar, (288, 352), preset=p, rng=1).image for p in ("paper", "tuned")]
    return {"Exemplar": exemplar, "The paper preset": results[0], "The tuned preset": results[1]}


def quilt() -> list[Row]:
    return [grown(texcore.quilt, sample("ihc")[:192, :192])]


def gaussian() -> list[Row]:
    return [grown(texcore.gaussian, sample("gravel")[128:320, 128:320])]


def variational() -> list[Row]:
    gravel = sample("gravel")[128:288, 128:288]
    ways = {
        "The paper preset": {"preset": "paper"},
        "Tuned, from a quilt": {"start": "quilt"},
        "Tuned, from noise": {},
    }
    results = {
        name: texcore.variational(gravel, (256, 256), rng=1, **how).image
        for name, how in ways.items()
    }
    return [{"Exemplar": gravel, **results}]


def tiles() -> list[Row]:
    crop = sample("ihc")[:170, :170]
    tile = texcore.make_tileable(crop, rng=1).image
    return [
        {
            "A photo, two by two": repeated(crop, 2, 340),
            "After make_tileable": repeated(tile, 2, 340),
        }
    ]


def inpainting() -> list[Row]:
    gravel, (rows, cols) = sample("gravel")[:240, :340], np.ogrid[:240, :340]
    mask = (np.hypot(rows - 110, cols - 120) < 45) | ((rows > 190) & (cols > 260))
    filled = texcore.inpaint(gravel, mask, rng=1).image
    return [{"Two holes": np.where(mask, np.uint8(255), gravel), "Filled": filled}]


def transfer() -> list[Row]:
    """The face is enlarged, so that its features are larger than the stones."""
    gravel, face = fitted(sample("gravel")[:400, :400], 200), sample("astronaut")[15:215, 125:325]
    tried = {
        "The default": {},
        "--shading 0": {"shading": 0},
        "--shading 0 --likeness 0.9": {"shading": 0, "likeness": 0.9},
    }
    results = {
        label: fitted(texcore.transfer(gravel, fitted(face, 400), rng=1, **options).image, 330)
        for label, options in tried.items()
    }
    return [{"Exemplar": gravel, "Target": face}, results]


def segmentation() -> list[Row]:
    rows, cols = np.ogrid[:512, :512]
    collage = np.where(cols + 40 * np.sin(rows / 60) < 256, sample("brick"), sample("grass"))
    tissue = np.pad(sample("ihc")[20:220, :160], [(190, 122), (190, 162), (0, 0)], "symmetric")
    disc = np.hypot(rows - 290, cols - 270) < 130
    collage = np.where(disc[..., None], tissue, collage[..., None])
    labels = texcore.segment(collage, rng=1)
    row = {
        "Collage": collage,
        "Labels": label_picture(labels),
        "Boundaries": with_boundaries(collage, labels),
    }
    return [{label: fitted(picture, 256) for label, picture in row.items()}]


def composite() -> list[Row]:
    tissue = sample("ihc")[::2, ::2]
    model = texcore.CompositeModel.fit(tissue, rng=1)
    drawn = model.synthesize((256, 256), rng=1)
    quilted = model.synthesize((256, 256), fill="quilt", exemplar=tissue, rng=1)
    layout = model.label_image(drawn.labels)
    return [
        {"Exemplar": tissue, "Its labels": model.label_image()},
        {"A new layout": layout, "The Gibbs fill": drawn.image, "The quilted fill": quilted.image},
    ]


def analysis() -> list[Row]:
    gravel = sample("gravel")[128:288, 128:288]
    rows: list[Row] = []
    for name, options in ("quilt", {}), ("variational", {"start": "noise"}):
        result = getattr(texcore, name)(gravel, (256, 256), rng=1, **options)
        found = texcore.analyze(gravel, result)
        title = "A quilt" if name == "quilt" else "Variational, from noise"
        rows.append(
            {
                "Exemplar": gravel,
                "Position map": found.position_map(),
                title: result.image,
                "Its synthesis map": found.synthesis_map(),
                "Its usage map": found.usage_map(),
            }
        )
    return rows


def canvas() -> list[Row]:
    exemplar = sample("ihc")[:192:2, :192:2]
    endless = texcore.Canvas(exemplar, rng=7)
    first, second = (20, 20, 150, 200), (90, 150, 150, 200)
    wide = boxed(endless.region(0, 0, 260, 370), (*first, BLUE), (*second, YELLOW))
    return [
        {
            "Exemplar": exemplar,
            "Two windows, which agree where they overlap": wide,
            "A window 10^15 pixels away": endless.region(0, 10**15, 260, 260),
        }
    ]


def choosing() -> list[Row]:
    rows: list[Row] = []
    for name in "brick", "gravel", "ihc":
        exemplar = fitted(sample(name)[:256, :256], 128)
        row = {"Exemplar": exemplar} | {
            method.title: method.load()(exemplar, (176, 176), rng=1, **method.options).image
            for method in registry.growing().values()
        }
        rows.append(list(row.values()) if rows else row)
    return rows


def methods() -> list[Row]:
    pebbles = game_texture("stktex_generic_gravelA.png")
    exemplar, shape = fitted(pebbles[:400, :400], 160), (240, 240)
    bricks = fitted(game_texture("stk_generic_brickRoad_a.png")[:440, :440], 160)
    face, tissue = sample("astronaut")[15:215, 125:325], sample("ihc")[::2, ::2]
    portrait = texcore.transfer(fitted(pebbles, 256), fitted(face, 480), rng=1).image
    rock = fitted(game_texture("stk_karstRock_a.png")[:512, :512], 160)
    columns = {
        "Image quilting": (bricks, texcore.quilt(bricks, shape, rng=1).image),
        "Texture transfer": (np.hstack([fitted(pebbles, 116), fitted(face, 116)]), portrait),
        "Locally Gaussian": (rock, texcore.gaussian(rock, shape, rng=1).image),
        "Variational": (exemplar, texcore.variational(exemplar, shape, rng=1).image),
        "Composite": (fitted(tissue, 160), texcore.composite(tissue, (384, 384), rng=1).image),
    }
    inputs = {
        name: np.pad(given, [(0, 0), (0, 240 - given.shape[1]), (0, 0)], constant_values=255)
        for name, (given, _) in columns.items()
    }
    return [inputs, [fitted(result, 240) for _, result in columns.values()]]


def landscape() -> list[Row]:
    photo = fitted(mountains(), 360)
    shape = len(photo), 720
    ignored = texcore.quilt(photo, shape, trend="none", rng=1).image
    followed = texcore.quilt(photo, shape, rng=1).image
    return [
        {"Exemplar": photo, "With --trend none": ignored[:, :360]},
        {"By default, the quilt follows the trend": followed},
    ]


def painted_layout() -> list[Row]:
    exemplar = fitted(game_texture("rockTograss.jpg"), 320)
    model = texcore.CompositeModel.fit(exemplar, subtextures=2, rng=1)
    painting = Image.new("L", (512, 512))
    ImageDraw.Draw(painting).text((256, 256), "&", 1, font_size=560, anchor="mm", stroke_width=16)
    layout = label_picture(np.minimum(np.asarray(painting), 1))
    result = model.synthesize(layout=layout, fill="quilt", exemplar=exemplar, rng=1)
    return [
        {
            "Exemplar": fitted(exemplar, 180),
            "Its labels": fitted(model.label_image(), 180),
            "A painting in those colours": fitted(layout, 288),
            "Result": fitted(result.image, 288),
        }
    ]


PICTURES = (
    *(methods, patches, quilt, gaussian, variational, composite, painted_layout, segmentation),
    *(choosing, landscape, tiles, inpainting, transfer, analysis, canvas),
)
