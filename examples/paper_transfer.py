"""
The transfer paper
==================

Efros and Freeman's Figure 6: a texture is quilted, and then transferred to a picture.

Usage: python paper_transfer.py [EXEMPLAR TARGET]
"""

import sys

import matplotlib.pyplot as plt
import skimage.data

import texcore

exemplar, target = skimage.data.gravel()[:400:2, :400:2], skimage.data.astronaut()[:256, 100:356]
if sys.argv[1:]:
    exemplar, target = map(texcore.imread, sys.argv[1:])
pictures = {
    "Exemplar": exemplar,
    "Quilted": texcore.quilt(exemplar, preset="paper", rng=1).image,
    "Target": target,
    "Transferred": texcore.transfer(exemplar, target, patch_size=18, preset="paper", rng=1).image,
}

figure, axes = plt.subplots(1, len(pictures), figsize=(12, 3.3), layout="constrained")
for axis, (title, picture) in zip(axes.flat, pictures.items(), strict=True):
    axis.imshow(picture, cmap="gray", interpolation="nearest")
    axis.set(title=title, xticks=[], yticks=[])
figure.savefig("paper_transfer.png")
