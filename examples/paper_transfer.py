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

exemplar, target = skimage.data.gravel()[:400:2, :400:2], skimage.data.astronaut()[15:215, 125:325]
shape = 600, 600  # the face's features must be larger than the stones
if sys.argv[1:]:
    exemplar, target = map(texcore.imread, sys.argv[1:])
    shape = target.shape[:2]
drawn = texcore.transfer(exemplar, target, shape, patch_size=18, preset="paper", rng=1)
pictures = {
    "Exemplar": exemplar,
    "Quilted": texcore.quilt(exemplar, shape, preset="paper", rng=1).image,
    "Target": target,
    "Transferred": drawn.image,
}

figure, axes = plt.subplots(1, len(pictures), figsize=(12, 3.3), layout="constrained")
for axis, (title, picture) in zip(axes.flat, pictures.items(), strict=True):
    axis.imshow(picture, cmap="gray")
    axis.set(title=title, xticks=[], yticks=[])
axes[0].set(xlim=axes[1].get_xlim(), ylim=axes[1].get_ylim(), frame_on=False)  # at one scale
figure.savefig("paper_transfer.png")
