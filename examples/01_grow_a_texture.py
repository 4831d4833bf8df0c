"""
Grow a texture
==============

Grow a large texture from a small photo, and repeat the result."""

import numpy as np
import skimage.data

import texcore

photo = skimage.data.gravel()[:192, :192]  # or texcore.imread("photo.png")

# Shapes are (height, width). Without rng, a seed is drawn and kept in result.options.
result = texcore.quilt(photo, (480, 640), rng=7)
result.save("gravel.png")

# result.options holds every value that was used, so it can repeat the run.
print("patch size:", result.options["patch_size"])
assert np.array_equal(texcore.quilt(photo, **result.options).image, result.image)
