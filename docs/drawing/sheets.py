"""Putting labelled pictures side by side."""

from __future__ import annotations

import numpy as np
from PIL import Image, ImageDraw

from texcore.runtime.types import Array

GAP, _LABEL_HEIGHT = 8, 22
Row = dict[str, Array] | list[Array]  # a dict's keys are the labels


def fitted(image: Array, width: int) -> Array:
    size = width, round(width * len(image) / image.shape[1])
    return np.asarray(Image.fromarray(image).resize(size, Image.Resampling.LANCZOS))


def repeated(tile: Array, count: int, width: int) -> Array:
    return np.tile(np.atleast_3d(fitted(tile, width // count)), (count, count, 1)).squeeze()


def sheet(*rows: Row) -> Image.Image:
    page, right, top = Image.new("RGB", (4000, 4000), "white"), 0, 0
    for row in rows:
        pairs = list(row.items()) if isinstance(row, dict) else [("", image) for image in row]
        left, below = 0, top + _LABEL_HEIGHT * isinstance(row, dict)
        for label, image in pairs:
            ImageDraw.Draw(page).text((left + 1, top + 2), label, fill="black", font_size=15)
            page.paste(Image.fromarray(image), (left, below))
            left += image.shape[1] + GAP
        right, top = max(right, left), below + max(len(image) for _, image in pairs) + GAP
    return page.crop((0, 0, right - GAP, top - GAP))
