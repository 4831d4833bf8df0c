"""
The quilting paper
==================

Raad and Galerne's Figure 9: how the patch size changes a quilt, and how much it copies.

Usage: python paper_quilting.py [EXEMPLAR]
"""

import sys

import matplotlib.pyplot as plt
import skimage.data

import texcore

exemplar = texcore.imread(sys.argv[1]) if sys.argv[1:] else skimage.data.gravel()[:160, :160]
results = {
    size: texcore.quilt(exemplar, patch_size=size, preset="paper", rng=1)
    for size in (10, 20, 40, 80)
}
pictures = {"Exemplar": exemplar}
pictures |= {f"Patches of {size}": result.image for size, result in results.items()}
pictures["Position map"] = results[10].position_map()
pictures |= {f"Their sources, {size}": result.synthesis_map() for size, result in results.items()}

# The panels share their axes, so every picture is drawn at the same scale.
figure, axes = plt.subplots(
    2, len(pictures) // 2, figsize=(12, 6.6), sharex=True, sharey=True, layout="constrained"
)
for axis, (title, picture) in zip(axes.flat, pictures.items(), strict=True):
    axis.imshow(picture, cmap="gray", interpolation="nearest")
    axis.set_title(title, loc="left")
    axis.set_axis_off()
figure.savefig("paper_quilting.png")
