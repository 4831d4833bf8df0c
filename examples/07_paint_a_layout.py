"""
Paint a layout
==============

Arrange a photo's subtextures in a layout of your own."""

import numpy as np
import skimage.data

import texcore

photo = np.hstack([skimage.data.grass()[:160, :128], skimage.data.gravel()[:160, :128]])
labels = np.zeros(photo.shape, int)
labels[:, 128:] = 1  # grass is 0, and gravel is 1

# A winding path of gravel through the grass. The layout sets the output's size.
rows, cols = np.ogrid[:256, :256]
path = (np.abs(cols - 128 - 50 * np.sin(rows / 40)) < 40).astype(int)

# The quilted fill keeps stones whole. The default, "gibbs", suits fine grain.
texcore.composite(photo, labels=labels, layout=path, fill="quilt", rng=1).save("path.png")
