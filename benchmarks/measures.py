"""Measures of pictures, which owe nothing to texcore's own code. Images are 8-bit sRGB.

Each can be gamed alone: a flat grey tile has no blotch, and one stamped cell is very regular.
"""

from __future__ import annotations

import numpy as np
from PIL import Image as Picture
from scipy import ndimage, signal
from skimage.color import rgb2lab
from skimage.feature import match_template

from harness import Image


def blotch(tile: Image) -> float:
    """The CIELAB size of the waves of up to two cycles across a tile. Scans have about 2."""
    lab = rgb2lab(_thumbnail(tile, 256))
    power = np.sum(np.abs(np.fft.fft2(lab, axes=(0, 1))) ** 2, axis=2) / lab[..., 0].size ** 2
    cycles = np.hypot(*_offsets(power.shape))
    return float(np.sqrt(power[(cycles > 0) & (cycles < 2.3)].sum()))


def regularity(tile: Image) -> float:
    """How well a pattern matches itself a quarter of the tile away or more, on the worse axis."""
    match = _wrapped_match(_between(_thumbnail(tile, 256), 0.7, 8))
    far = [
        offset >= side / 4 for offset, side in zip(_offsets(match.shape), match.shape, strict=True)
    ]
    return float(min(match[is_far].max() for is_far in far))


def stamping(tile: Image) -> float:
    """The share of the finest grain that occurs again under one shift."""
    match = _wrapped_match(_between(tile, 0, 1))
    down, across = _offsets(match.shape)
    return float(match[(down >= len(match) / 20) | (across >= match.shape[1] / 20)].max())


def grain(photo: Image, tile: Image) -> float:
    """The finest detail of the tile over that of the photo. Under 1 is blur."""
    after, before = (np.abs(_between(image, 0, 2)).mean() for image in (tile, photo))
    return float(after / before)


def repetition(floor: Image) -> float:
    """How plainly a square floor of 8 repeats shows a grid from afar. A repeated tile gives 1."""
    band = _between(_thumbnail(floor, 384), 1.5, 16, "reflect")
    ones = np.ones_like(band)
    match = signal.correlate(band, band, "same") / signal.correlate(ones, ones, "same")
    distance = np.hypot(*(np.indices(band.shape) - len(band) // 2))
    return float(match[distance > 24].max() / np.mean(band**2))


def patch_distance(exemplar: Image, output: Image) -> float:
    """How differently 7x7 patches are distributed at three scales, in percent of their spread.

    It is a sliced Wasserstein distance. Blur, wrong colours and uneven use all raise it.
    """
    rng, distances = np.random.default_rng(1), []
    for factor in 1, 2, 4:
        axes, ranked = rng.normal(size=(147, 96)), []
        for image in exemplar, output:
            small = np.asarray(Picture.fromarray(image).convert("RGB").reduce(factor), float)
            patches = np.lib.stride_tricks.sliding_window_view(small, (7, 7, 3))[:, :, 0]
            drawn = patches[*(rng.integers(side, size=16_000) for side in patches.shape[:2])]
            ranked.append(np.sort(drawn.reshape(-1, 147) @ axes, axis=0)[80:-80])
        distances.append(np.mean(np.abs(ranked[0] - ranked[1]) / ranked[0].std(axis=0)))
    return 100 * float(np.mean(distances))


def copying(exemplar: Image, output: Image) -> float:
    """The percentage of 32x32 blocks that some part of the exemplar matches by more than 0.9."""
    ours, theirs = (np.atleast_3d(image).mean(axis=2) for image in (output, exemplar))
    corners = np.ndindex(*(side // 32 for side in ours.shape))
    blocks = (ours[32 * y : 32 * y + 32, 32 * x : 32 * x + 32] for y, x in corners)
    return 100 * float(np.mean([match_template(theirs, block).max() > 0.9 for block in blocks]))


def likeness(target: Image, output: Image) -> float:
    """The correlation of two pictures' brightness, seen from afar."""
    greys = [ndimage.gaussian_filter(np.atleast_3d(x).mean(axis=2), 6) for x in (target, output)]
    return float(np.corrcoef(greys[0].ravel(), greys[1].ravel())[0, 1])


def _thumbnail(image: Image, side: int) -> Image:
    picture = Picture.fromarray(image).convert("RGB")
    picture.thumbnail((side, side), Picture.Resampling.BOX, reducing_gap=None)
    return np.asarray(picture)


def _between(image: Image, fine: float, coarse: float, mode: str = "wrap") -> Image:
    grey = np.atleast_3d(image).mean(axis=2)
    return np.subtract(*(ndimage.gaussian_filter(grey, s, mode=mode) for s in (fine, coarse)))


def _wrapped_match(plane: Image) -> Image:
    return np.fft.ifft2(np.abs(np.fft.fft2(plane)) ** 2).real / np.sum(plane**2)


def _offsets(shape: tuple[int, ...]) -> list[Image]:
    """Each index's distance from zero, round the wrap, down and across."""
    return [np.minimum(i, side - i) for i, side in zip(np.indices(shape), shape, strict=True)]
