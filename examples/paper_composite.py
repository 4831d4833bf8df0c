"""
The composite paper
===================

Zalesny and others' Figures 4, 6 and 14: what soft bins, shifts and subtextures each gain.

Usage: python paper_composite.py [EXEMPLAR]
"""

import sys

import matplotlib.pyplot as plt
import skimage.data

import texcore

sample = skimage.data.immunohistochemistry()[:384:2, :384:2]
exemplar = texcore.imread(sys.argv[1]) if sys.argv[1:] else sample
paper = {"preset": "paper", "rng": 1}
budget = {"shape": exemplar.shape[:2], "cliques": 59, "clique_length": 10, **paper}
pictures = {
    "Segmented": texcore.segment(exemplar, **paper),
    "With hard bins": texcore.segment(exemplar, soft_bins=False, **paper),
    "With no shifted matching": texcore.segment(exemplar, shifts=False, **paper),
    "Exemplar": exemplar,
    "One texture, 59 cliques": texcore.composite(exemplar, subtextures=1, **budget).image,
    "Two subtextures, 59 cliques": texcore.composite(exemplar, subtextures=2, **budget).image,
}

figure, axes = plt.subplots(2, 3, figsize=(10, 7), layout="constrained")
for axis, (title, picture) in zip(axes.flat, pictures.items(), strict=True):
    axis.imshow(picture, cmap="gray", interpolation="nearest")
    axis.set(title=title, xticks=[], yticks=[])
figure.savefig("paper_composite.png")
