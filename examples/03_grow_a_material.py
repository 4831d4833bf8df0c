"""
Grow a material
===============

Grow a colour map and a height map that stay aligned."""

import numpy as np
import skimage.data
import skimage.filters

import texcore

albedo = skimage.data.gravel()[:192, :192]
height = skimage.filters.gaussian(albedo, 2).astype(np.float32)  # a stand-in for a scan

# Patches must match in height too, which counts half as much as colour.
result = texcore.quilt(albedo, (384, 384), maps=[texcore.Map(height, weight=0.5)], rng=1)
result.save("ground.png")

# Any map of the exemplar can be arranged in the same way. It keeps its own type.
texcore.imwrite("ground_height.exr", result.apply(height))
