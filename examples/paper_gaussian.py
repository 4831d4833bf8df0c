"""
The Gaussian paper
==================

Raad, Desolneux and Morel's Figures 4 and 6: quilting and each model, from one seed patch.

Usage: python paper_gaussian.py [EXEMPLAR]
"""

import sys

import matplotlib.pyplot as plt
import skimage.data

import texcore

exemplar = texcore.imread(sys.argv[1]) if sys.argv[1:] else skimage.data.gravel()[:160, :160]
shared = {"seed_patch": (16, 16), "preset": "paper", "rng": 1}
pictures = {
    "Exemplar": exemplar,
    "Quilting": texcore.quilt(exemplar, patch_size=40, overlap=20, **shared).image,
    "LG": texcore.gaussian(exemplar, **shared).image,
    "CLG": texcore.gaussian(exemplar, model="clg", **shared).image,
    "RCLG": texcore.gaussian(exemplar, model="rclg", **shared).image,
    "MSLG": texcore.gaussian(exemplar, scales=2, **shared).image,
}

height, width = pictures["LG"].shape[:2]
figure, axes = plt.subplots(2, len(pictures) // 2, figsize=(12, 8.4), layout="constrained")
for axis, (title, picture) in zip(axes.flat, pictures.items(), strict=True):
    axis.imshow(picture, cmap="gray", interpolation="nearest")
    axis.set(title=title, xlim=(-0.5, width - 0.5), ylim=(height - 0.5, -0.5))  # one scale for all
    axis.set_axis_off()
figure.savefig("paper_gaussian.png")
