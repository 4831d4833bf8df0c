"""Regenerates docs/images from scikit-image's sample photos: python docs/make_pictures.py"""

from __future__ import annotations

from pathlib import Path

import numpy as np
from PIL import Image
from scipy.ndimage import gaussian_filter

import texcore
from texcore.files.samples import sample
from texcore.imaging.label_images import label_picture, with_boundaries
from texcore.imaging.pixels import Array

FOLDER = Path(__file__).parent / "images"
GAP = 8


def save(name: str, *rows: list[Array]) -> None:
    """Pictures side by side on white, a list for each row."""
    width = max(sum(image.shape[1] + GAP for image in row) for row in rows) - GAP
    tops = np.cumsum([0] + [max(len(image) for image in row) + GAP for row in rows])
    sheet = Image.new("RGB", (width, int(tops[-1]) - GAP), "white")
    for row, top in zip(rows, tops, strict=False):
        left = 0
        for image in row:
            sheet.paste(Image.fromarray(image), (left, int(top)))
            left += image.shape[1] + GAP
    sheet.save(FOLDER / f"{name}.jpg", quality=75)


def tiles(photo: Array) -> list[Array]:
    tile = texcore.make_tileable(photo, rng=1).image
    return [np.tile(np.atleast_3d(image), (2, 2, 1)).squeeze() for image in (photo, tile)]


def materials(albedo: Array) -> list[Array]:
    """The samples include no scanned material, so brightness stands in for height."""
    height = gaussian_filter(albedo, 2)
    down, across = np.gradient(gaussian_filter(albedo / 12, 2))
    vectors = np.dstack([-across, down, np.ones_like(down)])
    vectors /= np.linalg.norm(vectors, axis=2, keepdims=True)
    normal = np.rint(127.5 + 127.5 * vectors).astype(np.uint8)
    result = texcore.quilt(albedo, (3 * len(albedo) + 2 * GAP, 240), augment="all", rng=1)
    given = [np.dstack([albedo] * 3), np.dstack([height] * 3), normal]
    gap = np.full((GAP, *normal.shape[1:]), 255, np.uint8)
    column = np.vstack([given[0], gap, given[1], gap, given[2]])
    return [column, result.image, result.apply(height), result.apply(normal, normal="opengl")]


def inpainting(photo: Array) -> list[Array]:
    rows, cols = np.ogrid[: photo.shape[0], : photo.shape[1]]
    mask = (np.hypot(rows - 110, cols - 120) < 45) | ((rows > 190) & (cols > 260))
    return [np.where(mask, np.uint8(255), photo), texcore.inpaint(photo, mask, rng=1).image]


def transfer(texture: Array) -> list[Array]:
    face = sample("astronaut")[:256, 100:356]
    return [texture, face, texcore.transfer(texture, face, rng=1).image]


def segmentation() -> list[Array]:
    rows, cols = np.ogrid[:512, :512]
    collage = np.where(cols + 40 * np.sin(rows / 60) < 256, sample("brick"), sample("grass"))
    collage = np.where(np.hypot(rows - 290, cols - 270) < 130, sample("gravel"), collage)
    labels = texcore.segment(collage, rng=1)
    parts = texcore.segment(collage, within=labels == 0, rng=1)
    pictures = collage, label_picture(labels), with_boundaries(collage, parts)
    return [np.asarray(Image.fromarray(picture).reduce(2)) for picture in pictures]


def composite(photo: Array) -> list[list[Array]]:
    model = texcore.CompositeModel.fit(photo, rng=1)
    drawn = model.synthesize((256, 256), rng=1)
    quilted = model.synthesize((256, 256), fill="quilt", exemplar=photo, rng=1)
    layout = model.label_image(drawn.labels)
    return [[photo, model.label_image()], [layout, drawn.image, quilted.image]]


def main() -> None:
    gravel = sample("gravel")
    small = gravel[128:320, 128:320]
    save("quilt", [small, texcore.quilt(small, (320, 680), rng=1).image])
    grass = sample("grass")[:192, :192]
    save("gaussian", [grass, texcore.gaussian(grass, (320, 680), rng=1).image])
    save("variational", [small, texcore.variational(small, (320, 680), rng=1).image])
    save("composite", *composite(sample("ihc")[:384:2, :384:2]))
    save("tiles", tiles(sample("ihc")[:170, :170]))
    save("materials", materials(gravel[:96, :96]))
    save("inpainting", inpainting(gravel[:240, :340]))
    save("segmentation", segmentation())
    save("transfer", transfer(gravel[:256, :256]))


if __name__ == "__main__":
    main()
