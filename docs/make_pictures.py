"""Regenerates docs/images from scikit-image's sample photos: python docs/make_pictures.py"""

from __future__ import annotations

from pathlib import Path

import numpy as np
from PIL import Image

import texcore
from texcore.files.samples import sample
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
    sheet.save(FOLDER / f"{name}.jpg", quality=85)


def main() -> None:
    gravel = sample("gravel")[128:320, 128:320]
    save("quilt", [gravel, texcore.quilt(gravel, (320, 680), rng=1).image])


if __name__ == "__main__":
    main()
