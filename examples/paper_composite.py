"""
The composite paper
===================

Zalesny and others' Figures 4, 6, 10 and 14: what soft bins, shifts and subtextures each gain, and
a landscape that is grown wider. The last two start from pictures that are drawn here, unless you
give your own.

Usage: python paper_composite.py [EXEMPLAR [LANDSCAPE]]
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
import skimage.data
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter
from skimage.filters import threshold_otsu

import texcore

SIDE = 96
rng = np.random.default_rng(1)


def waves(down: float, across: float) -> NDArray[np.float64]:
    """Noise of unit variance, blurred by so many pixels in each direction."""
    smooth = gaussian_filter(rng.standard_normal((SIDE, SIDE, 1)), (down, across, 0))
    return np.asarray(smooth / smooth.std())


def drawn_pattern() -> NDArray[np.uint8]:
    """Bright patches whose grain runs across, among dark ones whose grain runs down."""
    pattern = np.where(waves(5, 5) > 0, 180 + 22 * waves(0, 3), 75 + 22 * waves(3, 0))
    return pattern[..., 0].clip(0, 255).astype(np.uint8)


def drawn_landscape() -> NDArray[np.uint8]:
    """A cloudy sky over a ridge of gravel and a meadow."""
    rows = np.linspace(0, 1, SIDE)[:, None, None]
    clouds = np.clip(0.25 * waves(2, 7) + rows / 2, 0, 1)
    sky = clouds * 250 + (1 - clouds) * (90, 145, 220)
    rock = skimage.data.gravel()[::3, ::3][:SIDE, :SIDE, None] * (0.95, 0.85, 0.8)
    meadow = skimage.data.grass()[::3, ::3][:SIDE, :SIDE, None] * (0.7, 1, 0.35)
    ground = np.where(rows < 0.7 + 0.03 * waves(0, 9)[:1], rock, meadow)
    return np.where(rows < 0.4 + 0.06 * waves(0, 7)[:1], sky, ground).astype(np.uint8)


tissue = skimage.data.immunohistochemistry()[:384:2, :384:2]
exemplar = texcore.imread(sys.argv[1]) if sys.argv[1:] else tissue
paper = {"preset": "paper", "rng": 1}
segmentations = {
    "Figures 4 and 6: exemplar": exemplar,
    "Segmented": texcore.segment(exemplar, **paper),
    "With hard bins": texcore.segment(exemplar, soft_bins=False, **paper),
    "With no shifted matching": texcore.segment(exemplar, shifts=False, **paper),
}

# Figure 14 takes a texture's bright and dark parts as its subtextures. Segmentation looks for
# broad regions, so a threshold finds these. Both models get the same number of cliques.
texture = exemplar if sys.argv[1:] else drawn_pattern()
brightness = gaussian_filter(np.atleast_3d(texture).mean(axis=2), 1)
bright = (brightness > threshold_otsu(brightness)).astype(np.uint8)
budget = {"shape": texture.shape[:2], "cliques": 59, "clique_length": 10, **paper}
single = texcore.composite(texture, subtextures=1, sweeps=500, **budget)
double = texcore.composite(texture, labels=bright, subtextures=2, sweeps=100, **budget)
budgets = {
    "Figure 14: exemplar": texture,
    "Bright and dark": bright,
    "One texture, 500 sweeps": single.image,
    "Two subtextures, 100 sweeps": double.image,
}

landscape = texcore.imread(sys.argv[2]) if sys.argv[2:] else drawn_landscape()
wider = texcore.composite(landscape, (len(landscape), landscape.shape[1] * 3 // 2), rng=1)
landscapes = {"Figure 10: exemplar": landscape, "New layout": wider.labels, "Filled": wider.image}

figure = plt.figure(figsize=(12, 10), layout="constrained")
for row, pictures in zip(figure.subfigures(3), (segmentations, budgets, landscapes), strict=True):
    # A row's panels share their axes, so its pictures are drawn at the same scale.
    axes = row.subplots(1, len(pictures), sharex=True, sharey=True)
    for axis, (title, picture) in zip(axes, pictures.items(), strict=True):
        axis.imshow(picture, cmap="gray", interpolation="nearest")
        axis.set_title(title, loc="left")
        axis.set_axis_off()
figure.savefig("paper_composite.png")
