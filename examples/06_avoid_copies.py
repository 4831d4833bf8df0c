"""
Avoid copies
============

Grow textures of new pixels, and measure how new they are."""

import skimage.data

import texcore

photo = skimage.data.grass()[:96, :96]
results = {
    "quilt": texcore.quilt(photo, rng=1),
    "gaussian": texcore.gaussian(photo, rng=1),
    "variational": texcore.variational(photo, rng=1),
}

for name, result in results.items():
    result.save(f"{name}.png")
    # The distance to the nearest exemplar patch is near 0 for a copy, even a blended one.
    print(f"{name:12} {texcore.analyze(photo, result).nearest_distance:5.1f}")
