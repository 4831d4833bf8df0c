"""
The variational paper
=====================

Tartavel, Gousseau and Peyre's Figure 2: their method beside the two that it combines.

Usage: python paper_variational.py [EXEMPLAR]
"""

import sys

import matplotlib.pyplot as plt
import skimage.data

import texcore

exemplar = texcore.imread(sys.argv[1]) if sys.argv[1:] else skimage.data.gravel()[:96, :96]
model = texcore.VariationalModel.fit(exemplar, preset="paper", rng=1)
pictures = {
    "Exemplar": exemplar,
    "Random phase": texcore.random_phase(exemplar, preset="paper", rng=1).image,
    "Peyre": model.synthesize(weights=(1, 0, 1), quotas=False, alternate=True, rng=1).image,
    "Variational": model.synthesize(rng=1).image,
}

# The panels share their axes, so every picture is drawn at the same scale.
figure, axes = plt.subplots(
    1, len(pictures), figsize=(12, 3.3), sharex=True, sharey=True, layout="constrained"
)
for axis, (title, picture) in zip(axes.flat, pictures.items(), strict=True):
    axis.imshow(picture, cmap="gray", interpolation="nearest")
    axis.set_title(title, loc="left")
    axis.set_axis_off()
figure.savefig("paper_variational.png")
